package httpapi

import (
	"reflect"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// A field is one member of a request's JSON object.
type field struct {
	name string
	// value points to where the member is decoded.
	value any
	// want completes the error message "NAME must be".
	want string
}

// queryFields is the JSON form of a query, for both the server and its clients.
// A new query option needs a line here, and a property in openapi.json.
func queryFields(query *adapter.Query) []field {
	return []field{
		{"path", &query.Path, "a string"},
		{"max_hops", &query.MaxHops, "a whole number"},
		{"avoid", &query.Avoid, "a list of nodes"},
		{"at_least", &query.AtLeast, "a string"},
	}
}

// EncodeQuery returns the JSON members for the options that a query sets. A client adds
// those of its route, such as "pairs". Patience has no JSON form, and is left out.
func EncodeQuery(query adapter.Query) map[string]any {
	members := map[string]any{}
	for _, f := range queryFields(&query) {
		if value := reflect.ValueOf(f.value).Elem(); !value.IsZero() {
			members[f.name] = value.Interface()
		}
	}
	return members
}
