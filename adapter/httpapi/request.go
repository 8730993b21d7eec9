package httpapi

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// A request holds the fields of any route. Each route names those that it takes.
type request struct {
	query              adapter.Query
	from, to           names
	pairs, add, remove rows
	limit              *int
	timeout            string
	started            time.Time
}

func queryFields(own ...string) []string {
	return append(own, "path", "max_hops", "avoid", "at_least", "timeout")
}

// field returns where a field goes, and what it must be.
func (q *request) field(name string) (into any, want string) {
	switch name {
	case "path":
		return &q.query.Path, "a string"
	case "at_least":
		return &q.query.AtLeast, "a string"
	case "max_hops":
		return &q.query.MaxHops, "a whole number"
	case "limit":
		return &q.limit, "a whole number"
	case "timeout":
		return &q.timeout, `a string such as "2s"`
	case "avoid":
		return (*names)(&q.query.Avoid), "a list of nodes"
	case "from":
		return &q.from, "a node or a list of nodes"
	case "to":
		return &q.to, "a node or a list of nodes"
	case "pairs":
		q.pairs.width = 2
		return &q.pairs, "a list of [from, to]"
	case "add":
		q.add.width = 3
		return &q.add, "a list of [from, label, to]"
	default:
		q.remove.width = 3
		return &q.remove, "a list of [from, label, to]"
	}
}

func badRequest(format string, args ...any) error {
	return refusal(http.StatusBadRequest, "invalid request: "+format, args...)
}

func (a *api) question(answer func(context.Context, *request) (any, error), fields []string) http.Handler {
	return replying(func(r *http.Request) (any, error) {
		q, err := readRequest(r, fields)
		if err != nil {
			return nil, err
		}
		if q.started = time.Now(); q.timeout == "" {
			return answer(r.Context(), q)
		}
		timeout, err := time.ParseDuration(q.timeout)
		if err != nil || timeout <= 0 {
			return nil, badRequest(`"timeout" must be a time above zero, such as "2s" or "500ms"`)
		}
		ctx, cancel := context.WithTimeout(r.Context(), timeout)
		defer cancel()
		body, err := answer(ctx, q)
		if errors.Is(err, context.DeadlineExceeded) && r.Context().Err() == nil {
			err = fmt.Errorf("no complete answer within the request's timeout of %v%.0w", timeout, err)
		}
		return body, err
	})
}

func readRequest(r *http.Request, fields []string) (*request, error) {
	// A page from another origin cannot send this type without asking first, and is never told yes.
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != jsonType {
		return nil, refusal(http.StatusUnsupportedMediaType, "send the request with the header Content-Type: %s", jsonType)
	}
	body, err := io.ReadAll(r.Body)
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, refusal(http.StatusRequestTimeout, "the request did not arrive within the time limit (--max-time)")
	case errors.As(err, new(*http.MaxBytesError)):
		return nil, err
	case err != nil:
		return nil, badRequest("its body is cut short: %v", err)
	}
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	if !utf8.Valid(body) {
		return nil, badRequest("its body is not UTF-8")
	}
	q := new(request)
	if err := q.decode(json.NewDecoder(bytes.NewReader(body)), fields); err != nil {
		// The decoder's own offsets leave out what it has read as tokens.
		if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(body, new(json.RawMessage))); ok {
			return nil, badRequest("its body is not JSON: %v, at byte %d", syntax, syntax.Offset)
		}
		return nil, err
	}
	if slices.Contains(fields, "path") && q.query.Path == "" {
		return nil, badRequest(`"path" is missing: give one such as "(a|b)*"`)
	}
	return q, nil
}

// decode goes field by field, because Unmarshal would let a repeated one replace the first.
func (q *request) decode(decoder *json.Decoder, fields []string) error {
	malformed := badRequest("its body must be one JSON object")
	if token, _ := decoder.Token(); token != json.Delim('{') {
		return malformed
	}
	var seen []string
	for decoder.More() {
		token, _ := decoder.Token()
		name, _ := token.(string)
		switch {
		case !slices.Contains(fields, name):
			return badRequest("unknown field %.200q: this route takes %s", name, strings.Join(fields, ", "))
		case slices.Contains(seen, name):
			return badRequest("the field %q stands twice", name)
		}
		seen = append(seen, name)
		into, want := q.field(name)
		if err := decoder.Decode(into); errors.As(err, new(*json.UnmarshalTypeError)) {
			return badRequest("%q must be %s", name, want)
		} else if err != nil {
			return badRequest("%q must be %s: %v", name, want, err)
		}
	}
	end, _ := decoder.Token()
	if _, err := decoder.Token(); end != json.Delim('}') || !errors.Is(err, io.EOF) {
		return malformed
	}
	return nil
}
