package service

import (
	"bytes"
	"encoding/json"
	"maps"
	"net/http"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

// The description forbids fields that it does not name, so it cannot fall behind the server.
func TestTheServerDoesWhatItsDescriptionSays(t *testing.T) {
	t.Parallel()
	s := sidecartest.Start(t, nil, "--data", "../../examples/access.ttl", "--writable", "--state", t.TempDir(), "--precompute", "ex:memberOf*", "--precompute", "ex:memberOf+/ex:canRead")
	awaitLog(t, s, `"indexed"`, 1)
	description, err := openapi3.NewLoader().LoadFromData(get(t, s, "/v1/openapi.json"))
	must(t, err)
	must(t, description.Validate(t.Context()))
	samples := object{
		"path": "(ex:memberOf|ex:typo)*", "max_hops": 0, "avoid": []string{"ex:nobody"}, "at_least": statusOf(t, s).Version, "timeout": "10s", "limit": 1, "shortest": false,
		"from": []string{"ex:carol"}, "to": "ex:staff", "pairs": [][]string{}, "add": [][]string{}, "remove": [][]string{{"ex:bob", "a", "ex:Person"}},
	}
	for path, item := range description.Paths.Map() {
		for method, operation := range item.Operations() {
			exchange := func(body object, valid bool) {
				t.Helper()
				content, err := json.Marshal(body)
				if must(t, err); body == nil {
					content = nil
				}
				request, err := http.NewRequestWithContext(t.Context(), method, s.URL(path), bytes.NewReader(content))
				must(t, err)
				request.Header.Set("Content-Type", "application/json")
				sent := &openapi3filter.RequestValidationInput{
					Request: request, Route: &routers.Route{Spec: description, Path: path, PathItem: item, Method: method, Operation: operation},
					Options: &openapi3filter.Options{AuthenticationFunc: openapi3filter.NoopAuthenticationFunc},
				}
				verdict := openapi3filter.ValidateRequest(t.Context(), sent)
				response, err := client.Do(request)
				must(t, err)
				defer func() { _ = response.Body.Close() }()
				if (verdict == nil) != valid || (response.StatusCode == http.StatusOK) != valid {
					t.Errorf("%s %s %s: the server says %s, and the description %v", method, path, content, response.Status, verdict)
				}
				received := &openapi3filter.ResponseValidationInput{RequestValidationInput: sent, Status: response.StatusCode, Header: response.Header, Body: response.Body}
				if err := openapi3filter.ValidateResponse(t.Context(), received); err != nil {
					t.Errorf("%s %s %s: %v", method, path, content, err)
				}
			}
			if operation.RequestBody == nil {
				exchange(nil, true)
				continue
			}
			described := operation.RequestBody.Value.Content.Get("application/json")
			example, schema := described.Example.(object), described.Schema.Value
			exchange(example, true)
			for field, value := range samples {
				// A set has one of the two ends, which a schema of OpenAPI 3.0 cannot well say.
				if _, shown := example[field]; shown || field != "from" && field != "to" {
					exchange(with(example, field, value), schema.Properties[field] != nil)
					exchange(with(example, field, 0.5), false)
					exchange(with(example, field, true), field == "shortest" && schema.Properties[field] != nil)
				}
			}
			for _, field := range schema.Required {
				exchange(with(example, field, nil), false)
			}
		}
	}
}

// with returns a copy that has the field, or for nil lacks it.
func with(body object, field string, value any) object {
	changed := maps.Clone(body)
	if changed[field] = value; value == nil {
		delete(changed, field)
	}
	return changed
}
