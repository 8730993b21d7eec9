package wire

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// fill gives every field a value of its own, so that a forgotten or crossed one shows.
func fill(value reflect.Value, next *int) {
	*next++
	switch value.Kind() {
	case reflect.Struct:
		for i := range value.NumField() {
			fill(value.Field(i), next)
		}
	case reflect.Slice:
		value.Set(reflect.MakeSlice(value.Type(), 1, 1))
		fill(value.Index(0), next)
	case reflect.String:
		value.SetString(strings.Repeat("x", *next))
	case reflect.Bool:
		value.SetBool(true)
	default:
		value.Set(reflect.ValueOf(*next).Convert(value.Type()))
	}
}

func TestStatusCrossesWhole(t *testing.T) {
	var status adapter.Status
	fill(reflect.ValueOf(&status).Elem(), new(int))
	for status.Phase = range phases {
		if got := DecodeStatus(EncodeStatus(status)); !reflect.DeepEqual(got, status) {
			t.Errorf("got %+v, want %+v", got, status)
		}
	}
}

func TestAStatusFromAnotherReleaseMayLackAnything(t *testing.T) {
	if got := DecodeStatus(&lcrv1.StatusResponse{Phase: 99}); !reflect.DeepEqual(got, adapter.Status{}) {
		t.Errorf("got %+v", got)
	}
}

func TestAnyStatusFitsAMessage(t *testing.T) {
	view := adapter.View{Forward: []string{strings.Repeat("x", 1000)}}
	status := adapter.Status{Error: strings.Repeat("é\xff", 2<<20), Views: slices.Repeat([]adapter.View{view}, 10_000)}
	if encoded, err := proto.Marshal(EncodeStatus(status)); err != nil || len(encoded) > 4<<20 {
		t.Errorf("%d bytes, %v", len(encoded), err)
	}
}
