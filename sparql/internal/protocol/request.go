package protocol

import (
	"cmp"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strings"
)

const (
	formType  = "application/x-www-form-urlencoded"
	queryType = "application/sparql-query"
)

var errUpdate = refusal(http.StatusBadRequest, "SPARQL Update is not supported: send changes to /v1/changes")

// readRequest ignores parameters that the protocol does not define, because clients add their own.
// It leaves them all in parameters.
func readRequest(r *http.Request, parameters url.Values) (Request, error) {
	err := addParameters(parameters, r.URL.RawQuery)
	if err == nil && r.Method == http.MethodPost {
		err = addBody(parameters, r)
	}
	if err != nil {
		return Request{}, err
	}
	for _, name := range [...]string{"default-graph-uri", "named-graph-uri"} {
		// A web form sends the field even when it is empty.
		if strings.Join(parameters[name], "") != "" {
			return Request{}, refusal(http.StatusBadRequest, "the parameter %s is not supported: the default graph is the union of all graphs, and GRAPH picks one", name)
		}
	}
	switch queries := parameters["query"]; {
	case parameters.Has("update"):
		return Request{}, errUpdate
	case len(queries) == 0:
		return Request{}, refusal(http.StatusBadRequest, "no query: give the parameter query, or POST it as %s", queryType)
	case len(queries) > 1 || len(parameters["at_least"]) > 1:
		return Request{}, refusal(http.StatusBadRequest, "the request has more than one query or at_least")
	default:
		return Request{Query: queries[0], AtLeast: parameters.Get("at_least")}, nil
	}
}

// addParameters keeps a bare ';', which url.ParseQuery refuses and some clients leave in a query.
func addParameters(to url.Values, encoded string) error {
	const maxParameters = 10_000
	if strings.Count(encoded, "&") >= maxParameters {
		return refusal(http.StatusBadRequest, "the request has more parameters than the limit of %d; is the query URL-encoded?", maxParameters)
	}
	for parameter := range strings.SplitSeq(encoded, "&") {
		name, value, _ := strings.Cut(parameter, "=")
		name, nameErr := url.QueryUnescape(name)
		value, valueErr := url.QueryUnescape(value)
		if err := cmp.Or(nameErr, valueErr); err != nil {
			return refusal(http.StatusBadRequest, "the parameters are not URL-encoded: %v", err)
		}
		if name != "" {
			to.Add(name, value)
		}
	}
	return nil
}

func addBody(to url.Values, r *http.Request) error {
	// A header that cannot be read gives no type, which is refused below.
	mediaType, options, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	switch charset := strings.ToLower(options["charset"]); {
	case mediaType == "application/sparql-update":
		return errUpdate
	case mediaType != formType && mediaType != queryType:
		return refusal(http.StatusUnsupportedMediaType, "a POST needs the Content-Type %s or %s", queryType, formType)
	case charset != "" && charset != "utf-8" && charset != "utf8" && charset != "us-ascii":
		return refusal(http.StatusUnsupportedMediaType, "the charset must be UTF-8, not %.40q", charset)
	}
	content, err := io.ReadAll(r.Body)
	if err != nil {
		return err
	}
	if mediaType == formType {
		return addParameters(to, string(content))
	}
	to.Add("query", string(content))
	return nil
}
