package sparql

import (
	"encoding/csv"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/w3ctest"
)

const (
	form   = "application/x-www-form-urlencoded"
	direct = "application/sparql-query"
)

func TestRequests(t *testing.T) {
	endpoint := serve(t, start(t, "turtle", chain(), adapter.Options{Limits: adapter.Limits{RequestBytes: 1000, Results: 100}}))
	const query = "ASK { :c0 :next+ :c2; :label 7 }"
	encoded := "query=" + url.QueryEscape(query)
	for _, c := range []struct {
		method, parameters, contentType, body string
		status                                int
		want                                  string
	}{
		{"GET", encoded, "", "", 200, "true"},
		{"GET", strings.ReplaceAll(encoded, "%3B", ";") + "&queryLn=SPARQL&infer=true&default-graph-uri=", "", "", 200, "true"},
		{"POST", "", form + "; charset=UTF-8", encoded, 200, "true"},
		{"POST", "timeout=5", direct, "\uFEFF" + query + "\r\n", 200, "true"},
		{"GET", "", "", "", 400, "no query"},
		{"GET", "query=%zz", "", "", 400, "not URL-encoded"},
		{"GET", encoded + "&" + encoded, "", "", 400, "more than one"},
		{"POST", encoded, direct, query, 400, "more than one"},
		{"GET", encoded + "&default-graph-uri=urn:g", "", "", 400, "default-graph-uri is not supported"},
		{"POST", "", form, encoded + "&named-graph-uri=urn:g", 400, "named-graph-uri is not supported"},
		{"POST", "", form, "update=CLEAR+ALL", 400, "/v1/changes"},
		{"POST", "", "application/sparql-update", "CLEAR ALL", 400, "/v1/changes"},
		{"POST", "", "text/plain", query, 415, direct},
		{"POST", "", direct + "; charset=UTF-16", query, 415, "UTF-8"},
		{"POST", "", direct, query + strings.Repeat(" ", 1000), 413, "Limits.RequestBytes"},
		{"POST", "", direct, "ASK {\n ?s ?p }", 400, "line 2, column 8: expected"},
		{"POST", "", direct, "ASK { MINUS {} }", 400, "line 1, column 7: MINUS is not supported"},
		{"POST", "", direct, "SELECT * { ?s :next+ ?o } ORDER BY ?o", 413, "Limits.Results"},
		{"POST", "", direct, "ASK { :c0 :next{2} :c2 }", 200, "true"},
		{"POST", "", direct, "ASK { :c0 :next{2,1} :c2 }", 400, "line 1, column 19: a path cannot repeat at least 2 times and at most 1"},
		{"POST", "", direct, "SELECT * { ?s :next{1001} ?o }", 413, "more than 1000 steps"},
		{"PUT", "", direct, query, 405, "GET, POST"},
	} {
		got := send(t, c.method, endpoint+"?"+c.parameters, c.contentType, tsv, c.body)
		if got.status != c.status || !strings.Contains(got.body, c.want) || (c.status != 200) != (got.header.Get("Content-Type") == "application/json") {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

func TestNegotiation(t *testing.T) {
	endpoint := serve(t, start(t, "turtle", chain(), adapter.Options{}))
	const json, xml = "application/sparql-results+json", "application/sparql-results+xml"
	for accept, want := range map[string]string{
		"": json, "*/*": json, "application/json": "application/json", "TEXT/CSV": "text/csv", "text/*": tsv, "*/*, text/csv": "text/csv",
		json + ";q=0.8, " + xml:                                xml,
		json + ";q=0, */*":                                     xml,
		"text/csv; charset=utf-8; q=0.5, text/*;q=0.1":         "text/csv",
		"application/x-binary-rdf-results-table, " + xml:       xml,
		"text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2": json,
		"text/turtle": "", "*/*;q=0": "",
	} {
		got := send(t, "POST", endpoint, direct, accept, "ASK {}")
		if want == "" && got.status != http.StatusNotAcceptable || want != "" && got.header.Get("Content-Type") != want+"; charset=utf-8" {
			t.Errorf("Accept: %s: got %+v, want %s", accept, got, want)
		}
	}
}

func TestVersions(t *testing.T) {
	service := start(t, "turtle", chain(), adapter.Options{Writable: true})
	endpoint := serve(t, service)
	version, err := service.Change(t.Context(), adapter.Change{Add: []adapter.Edge{{From: ":c40", Label: ":next", To: ":c0"}}})
	if err != nil {
		t.Fatal(err)
	}
	if got := send(t, "POST", endpoint+"?at_least="+url.QueryEscape(version), direct, tsv, "ASK { :c9 :next+ :c9 }"); got.body != "true\n" || got.header.Get("Lcr-Version") != version {
		t.Errorf("got %+v, want true at %s", got, version)
	}
	foreign := send(t, "POST", serve(t, start(t, "turtle", chain(), adapter.Options{})), direct, tsv, "ASK {}").header.Get("Lcr-Version")
	if got := send(t, "POST", endpoint+"?at_least="+url.QueryEscape(foreign), direct, tsv, "ASK {}"); got.status != http.StatusConflict {
		t.Errorf("with another sidecar's version: got %+v", got)
	}
}

func TestAFailureAfterTheFirstBytesIsNoResult(t *testing.T) {
	endpoint := serve(t, start(t, "turtle", chain(), adapter.Options{Limits: adapter.Limits{Results: 5000}}))
	const query = "SELECT DISTINCT * { ?a :next+ ?b . ?c :next+ ?d }"
	for _, accept := range []string{"application/sparql-results+json", "application/sparql-results+xml", "text/csv", tsv} {
		if got := send(t, "POST", endpoint, direct, accept, query); got.status != http.StatusOK || got.err == nil {
			t.Errorf("%s: got the status %d and the error %v, want a body that is cut", accept, got.status, got.err)
		}
		// HTTP/1.0 cannot tell a cut from the end.
		address, _ := url.Parse(endpoint)
		connection, err := net.Dial("tcp", address.Host)
		if err != nil {
			t.Fatal(err)
		}
		_, _ = fmt.Fprintf(connection, "GET /sparql?query=%s HTTP/1.0\r\nHost: localhost\r\nAccept: %s\r\n\r\n", url.QueryEscape(query), accept)
		whole, _ := io.ReadAll(connection)
		_ = connection.Close()
		_, body, _ := strings.Cut(string(whole), "\r\n\r\n")
		reader := csv.NewReader(strings.NewReader(body))
		if accept == tsv {
			reader.Comma = '\t'
		}
		if _, err = reader.ReadAll(); strings.HasPrefix(accept, "application/") {
			_, err = w3ctest.ParseResults([]byte(body))
		}
		if len(body) < 1<<16 || err == nil || !strings.Contains(body[len(body)-200:], "Limits.Results") {
			t.Errorf("%s: got %d bytes that parse with %v and end in %q", accept, len(body), err, body[max(0, len(body)-200):])
		}
	}
}

func TestTheDeadlineEndsAnyQuery(t *testing.T) {
	endpoint := serve(t, start(t, "turtle", chain(), adapter.Options{Limits: adapter.Limits{Time: 50 * time.Millisecond}}))
	many := func(pattern string) (text string) {
		for i := range 60 {
			text += strings.ReplaceAll(pattern, "#", fmt.Sprint(i)) + " "
		}
		return text
	}
	for _, pattern := range []string{
		"?a# :next ?b# .", "?a# ?p# ?b# .", "?a# :next+ ?b# .", ":c0 :next* ?b# .", ":c0 (:next/:next)* ?b# .", "VALUES ?a# { 1 2 }", "{} UNION {}",
		"{ SELECT ?a# { ?a# :next [] } LIMIT 5 }", "OPTIONAL { ?a# :next ?b# }",
	} {
		got := send(t, "POST", endpoint, direct, tsv, "SELECT (COUNT(*) AS ?n) { "+many(pattern)+" }")
		if got.status != http.StatusGatewayTimeout || !strings.Contains(got.body, "Limits.Time") {
			t.Errorf("%s: got %+v", pattern, got)
		}
	}
}
