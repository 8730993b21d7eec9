// Package protocol serves the query operation of the SPARQL 1.1 Protocol.
//
// The handler is safe for many goroutines. It leaves access, limits and the recovery
// from panics to package httpapi.
package protocol

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter/httpapi"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/results"
)

// A Request is a query and, optionally, the token of the oldest version that may answer it.
type Request struct{ Query, AtLeast string }

// An Endpoint answers a request. Before it writes, it calls started with the version that it reads.
type Endpoint func(ctx context.Context, request Request, started func(version string), to *results.Writer) error

func (answer Endpoint) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Vary", "Accept")
	parameters := url.Values{}
	request, err := readRequest(r, parameters)
	if err != nil {
		httpapi.WriteError(w, err)
		return
	}
	format, mediaType, err := negotiate(parameters["results"], r.Header.Values("Accept"))
	if err != nil {
		httpapi.WriteError(w, err)
		return
	}
	header.Set("Content-Type", mediaType+"; charset=utf-8")
	body := &body{ResponseWriter: w}
	writer := format.NewWriter(body)
	err = answer(r.Context(), request, func(version string) { header.Set("Lcr-Version", version) }, writer)
	switch {
	case err == nil:
		// An error here means that the connection failed, which the client sees as an unfinished body.
		_ = writer.Close(body.finish)
	case body.started:
		body.abort(err)
	case errors.Is(err, results.ErrCharacter):
		httpapi.WriteError(w, refusal(http.StatusNotAcceptable, "%v", err))
	default:
		httpapi.WriteError(w, err)
	}
}

type body struct {
	http.ResponseWriter
	started bool
}

func (b *body) Write(content []byte) (int, error) {
	b.started = true
	return b.ResponseWriter.Write(content)
}

func (b *body) finish(rest []byte) error {
	if !b.started {
		b.Header().Set("Content-Length", strconv.Itoa(len(rest)))
	}
	_, err := b.Write(rest)
	return err
}

// abort ends a reply whose status has already been sent. A proxy or an HTTP/1.0 client may mistake a closed
// connection for the end of the result, so abort first writes a line that is invalid in every format.
func (b *body) abort(cause error) {
	_, _ = fmt.Fprintf(b, "\n\"<incomplete result: %s\n", strings.ReplaceAll(cause.Error(), `"`, "'"))
	_ = http.NewResponseController(b.ResponseWriter).Flush() // The client may be gone.
	panic(http.ErrAbortHandler)
}

func refusal(status int, format string, arguments ...any) error {
	return httpapi.Refusal{Status: status, Message: fmt.Sprintf(format, arguments...)}
}
