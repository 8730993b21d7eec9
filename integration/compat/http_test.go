package compat

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

// serveExample serves the release's example graph, to which its description's examples refer.
func serveExample(t *testing.T, binary string, flags ...string) server {
	t.Helper()
	return serve(t, binary, append(flags, "--data", filepath.Join(releaseTree(t), "examples/access.ttl"), "--precompute", "ex:memberOf*")...)
}

func (s server) description() *openapi3.T {
	s.t.Helper()
	description, err := openapi3.NewLoader().LoadFromData(encode(s.t, s.call("/v1/openapi.json", nil)))
	must(s.t, err)
	return description
}

func TestHTTP(t *testing.T) {
	released := serveExample(t, releaseBinary(t), "--writable")
	current := serveExample(t, sidecartest.Binary(t), "--writable")
	description := released.description()
	t.Run("description", func(t *testing.T) {
		requireKept(t, describedFacts(description), describedFacts(current.description()), "POST /v1/reach reply 200 .nodes[] may be [string]")
	})
	t.Run("replies", func(t *testing.T) {
		requireKept(t, released.replyFacts(description), current.replyFacts(description), "POST /v1/count with max_hops .count = 4")
	})
}

// The libraries name their options' fields, which the binary must turn into its flags.
func TestLimitErrorsNameTheirFlags(t *testing.T) {
	releaseTree(t)
	const asJSON, asQuery = "application/json", "application/sparql-query"
	for _, test := range []struct{ flag, value, path, contentType, body string }{
		{"--max-request", "100", "/v1/count", asJSON, `{"path": "ex:memberOf*", "from": "ex:alice"` + strings.Repeat(" ", 100) + "}"},
		{"--max-batch", "1", "/v1/count", asJSON, `{"path": "ex:memberOf*", "from": ["ex:alice", "ex:bob"]}`},
		{"--max-results", "1", "/v1/reach", asJSON, `{"path": "ex:memberOf*", "from": "ex:alice"}`},
		{"--max-results", "1", "/sparql", asQuery, "SELECT * { ?s ?p ?o } ORDER BY ?o"},
		{"--max-time", "200ms", "/sparql", asQuery, "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?o ?p . ?q ?r ?s FILTER(?a = ?s || ?d = ?p) }"},
	} {
		s := serveExample(t, sidecartest.Binary(t), test.flag, test.value)
		if _, reply := s.send(http.MethodPost, test.path, []byte(test.body), "Content-Type", test.contentType); !strings.Contains(reply, test.flag) {
			t.Errorf("past %s, %s replies %s", test.flag, test.path, reply)
		}
	}
}

func TestHTTPCheckNoticesBreaks(t *testing.T) {
	released := serveExample(t, releaseBinary(t), "--writable")
	description := released.description()
	t.Run("description", func(t *testing.T) {
		changed := released.description()
		request := changed.Paths.Value("/v1/reach").Post.RequestBody.Value.Content.Get("application/json").Schema.Value
		delete(request.Properties, "limit")
		request.Required = append(request.Required, "from")
		requireBreaks(t, describedFacts(description).lostIn(describedFacts(changed)),
			"POST /v1/reach request .from is optional",
			"POST /v1/reach request .limit is optional",
			"POST /v1/reach request .limit may be [integer]")
	})
	t.Run("replies", func(t *testing.T) {
		readOnly := serveExample(t, releaseBinary(t))
		if lost := released.replyFacts(description).lostIn(readOnly.replyFacts(description)); !slices.Contains(lost, "POST /v1/changes gives 200 application/json") {
			t.Errorf("a server that refuses changes loses only %q", lost)
		}
	})
}

// describedFacts lists the routes of an OpenAPI description, with all their fields.
func describedFacts(description *openapi3.T) (found facts) {
	for path, item := range description.Paths.Map() {
		for method, operation := range item.Operations() {
			route := method + " " + path
			found.add("%s is a route", route)
			for _, parameter := range operation.Parameters {
				found.addSchema(route+" parameter "+parameter.Value.Name, parameter.Value.Schema.Value, true)
			}
			if operation.RequestBody != nil {
				for _, content := range operation.RequestBody.Value.Content {
					found.addSchema(route+" request ", content.Schema.Value, true)
				}
			}
			for status, response := range operation.Responses.Map() {
				for mediaType, content := range response.Value.Content {
					if content.Schema == nil {
						found.add("%s reply %s may be %s", route, status, mediaType)
					} else {
						found.addSchema(route+" reply "+status+" ", content.Schema.Value, false)
					}
				}
			}
		}
	}
	return found
}

// addSchema lists what clients rely on: the fields that a request may leave out, and those that a reply always has.
func (f *facts) addSchema(place string, schema *openapi3.Schema, isRequest bool) {
	for _, alternative := range schema.OneOf {
		f.addSchema(place, alternative.Value, isRequest)
	}
	if schema.Type != nil {
		f.add("%s may be %v", place, schema.Type.Slice())
	}
	for _, value := range schema.Enum {
		f.add("%s may be %q", place, value)
	}
	if schema.Default != nil {
		f.add("%s has the default %v", place, schema.Default)
	}
	if schema.Items != nil {
		f.addSchema(place+"[]", schema.Items.Value, isRequest)
	}
	for name, field := range schema.Properties {
		f.addSchema(place+"."+name, field.Value, isRequest)
		switch required := slices.Contains(schema.Required, name); {
		case isRequest && !required:
			f.add("%s.%s is optional", place, name)
		case !isRequest && required:
			f.add("%s.%s is always there", place, name)
		}
	}
}

// replyFacts sends a description's examples, alone and with each further field, and lists the replies.
func (s server) replyFacts(description *openapi3.T) (found facts) {
	s.t.Helper()
	samples := object{
		"max_hops": 3, "avoid": []string{"ex:product", "ex:nobody"}, "timeout": "1m", "limit": 100,
		"at_least": s.call("/v1/status", nil)["version"], "remove": [][]string{{"ex:bob", "ex:memberOf", "ex:finance"}},
	}
	// The order is fixed, since one route changes the graph.
	for _, path := range slices.Sorted(maps.Keys(description.Paths.Map())) {
		for method, operation := range description.Paths.Value(path).Operations() {
			if operation.RequestBody == nil {
				found.addReply(s, method+" "+path, method, path, nil)
				found.addReply(s, "HEAD "+path, http.MethodHead, path, nil)
				continue
			}
			content := operation.RequestBody.Value.Content.Get("application/json")
			example := content.Example.(object)
			post := func(name string, body object) {
				found.addReply(s, name, method, path, encode(s.t, body), "Content-Type", "application/json")
			}
			post(method+" "+path, example)
			post(method+" "+path+" with an unknown field", object{"unknown": true})
			for _, field := range slices.Sorted(maps.Keys(samples)) {
				if content.Schema.Value.Properties[field] != nil {
					body := maps.Clone(example)
					body[field] = samples[field]
					post(method+" "+path+" with "+field, body)
				}
			}
		}
	}

	// The description leaves out the console, the SPARQL endpoint and the names of the metrics.
	const query = "ASK { <http://example.org/alice> <http://example.org/memberOf>+ <http://example.org/staff> }"
	found.addReply(s, "GET /", http.MethodGet, "/", nil)
	found.addReply(s, "GET /v1/nodes with q and limit", http.MethodGet, "/v1/nodes?q=road&limit=5", nil)
	for _, accept := range []string{"*/*", "application/sparql-results+json", "application/sparql-results+xml", "text/csv", "text/tab-separated-values"} {
		found.addReply(s, "GET /sparql for "+accept, http.MethodGet, "/sparql?query="+url.QueryEscape(query), nil, "Accept", accept)
	}
	found.addReply(s, "POST /sparql", http.MethodPost, "/sparql", []byte(query), "Content-Type", "application/sparql-query")
	found.addReply(s, "POST /sparql as a form", http.MethodPost, "/sparql", []byte("query="+url.QueryEscape(query)), "Content-Type", "application/x-www-form-urlencoded")
	_, metrics := s.send(http.MethodGet, "/metrics", nil)
	for _, metric := range ownMetric.FindAllString(metrics, -1) {
		found.add("/metrics has %s", metric)
	}
	return found
}

var ownMetric = regexp.MustCompile(`TYPE lcr_\w+ \w+`)

func (f *facts) addReply(s server, name, method, path string, body []byte, headers ...string) {
	s.t.Helper()
	response, content := s.send(method, path, body, headers...)
	mediaType, _, _ := strings.Cut(response.Header.Get("Content-Type"), ";")
	f.add("%s gives %d %s", name, response.StatusCode, mediaType)
	var reply object
	if path == "/v1/openapi.json" || json.Unmarshal([]byte(content), &reply) != nil {
		return
	}
	for field, value := range reply {
		if path == "/v1/status" || slices.Contains([]string{"version", "seconds", "tier", "error"}, field) {
			// These values differ from run to run, or may change with a release.
			f.add("%s .%s is a %T", name, field, value)
		} else {
			f.add("%s .%s = %s", name, field, unordered(field, value))
		}
	}
}

// unordered formats a field of a reply, sorted if it is a list whose order the API leaves open.
func unordered(field string, value any) string {
	list, isList := value.([]any)
	if !isList || field == "reachable" {
		return fmt.Sprint(value)
	}
	texts := make([]string, len(list))
	for i, element := range list {
		texts[i] = fmt.Sprint(element)
	}
	slices.Sort(texts)
	return fmt.Sprint(texts)
}
