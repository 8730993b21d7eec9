package wire

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestEveryQueryOptionSurvivesEncoding(t *testing.T) {
	full := adapter.Query{
		Path: "a*", MaxHops: new(0), AtLeast: "db::1", Patience: new(time.Second),
		Avoid: []string{strings.Repeat("x", ChunkBytes), "y"},
	}
	for field, value := range reflect.ValueOf(full).Fields() {
		if value.IsZero() {
			t.Errorf("the test does not set %s", field.Name)
		}
	}
	for i, query := range []adapter.Query{full, {}} {
		message, err := EncodeQuery(query)
		if err != nil {
			t.Fatal(err)
		}
		parts := SplitQuery(message)
		if len(parts) != len(query.Avoid) {
			t.Errorf("query %d has %d further parts", i, len(parts))
		}
		for _, part := range parts {
			proto.Merge(message, part)
		}
		if !reflect.DeepEqual(DecodeQuery(message), query) {
			t.Errorf("query %d came back different", i)
		}
	}
}

func TestAQueryThatProtobufCannotCarryIsInvalid(t *testing.T) {
	for _, query := range []adapter.Query{{Path: "\xff"}, {AtLeast: "\xff"}, {Avoid: []string{"\xff"}}, {MaxHops: new(-1)}} {
		if _, err := EncodeQuery(query); status.Code(err) != codes.InvalidArgument {
			t.Errorf("%+v gave %v", query, err)
		}
	}
}
