package httpapi

import (
	"bytes"
	"encoding/json"
	"reflect"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestEveryQueryOptionSurvivesJSON(t *testing.T) {
	full := adapter.Query{Path: "a*", MaxHops: new(0), Avoid: []string{"x", "é"}, AtLeast: "db::1"}
	for field, value := range reflect.ValueOf(full).Fields() {
		if value.IsZero() && field.Name != "Patience" {
			t.Errorf("the test does not set %s", field.Name)
		}
	}
	for _, query := range []adapter.Query{full, {Path: "a"}} {
		body, err := json.Marshal(EncodeQuery(query))
		var decoded request
		if err == nil {
			err = decoded.decode(json.NewDecoder(bytes.NewReader(body)), withQuery())
		}
		if err != nil || !reflect.DeepEqual(decoded.query, query) || bytes.Contains(body, []byte("null")) {
			t.Errorf("%s gave %+v, %v", body, decoded.query, err)
		}
	}
}

// OpenAPI 3.0 cannot extend a schema that forbids unknown properties, so each route lists the options itself.
func TestTheDescriptionHasEveryQueryOptionOnEveryRoute(t *testing.T) {
	var description struct {
		Paths map[string]struct {
			Post struct {
				RequestBody struct {
					Content map[string]struct {
						Schema struct{ Properties map[string]any }
					}
				}
			}
		}
	}
	if err := json.Unmarshal(openAPI, &description); err != nil {
		t.Fatal(err)
	}
	properties := func(route string) map[string]any {
		return description.Paths[route].Post.RequestBody.Content[jsonType].Schema.Properties
	}
	for _, name := range withQuery() {
		want := properties("/v1/reachable")[name]
		for route := range description.Paths {
			if got := properties(route); got["path"] != nil && !reflect.DeepEqual(got[name], want) {
				t.Errorf("%s describes %s as %v, want %v", route, name, got[name], want)
			}
		}
		if want == nil {
			t.Errorf("%s is not described", name)
		}
	}
}
