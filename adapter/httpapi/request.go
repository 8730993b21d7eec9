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
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/admission"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

// A request holds the fields of any route. Each route names those that it takes.
type request struct {
	query              adapter.Query
	from, to           []string
	pairs, add, remove rows
	limit              *int
	shortest           bool
	timeout            string
	started            time.Time
	bounds             listBounds
}

func (q *request) fields() []field {
	return append(queryFields(&q.query),
		field{"limit", &q.limit, "a whole number"},
		field{"shortest", &q.shortest, "true or false"},
		field{"timeout", &q.timeout, `a string such as "2s"`},
		field{"from", &q.from, "a node or a list of nodes"},
		field{"to", &q.to, "a node or a list of nodes"},
		field{"pairs", &q.pairs, "a list of [from, to]"},
		field{"add", &q.add, "a list of [from, label, to]"},
		field{"remove", &q.remove, "a list of [from, label, to]"},
	)
}

// listItems says what each list holds.
var listItems = map[string]string{
	"from": "nodes in a list", "to": "nodes in a list", "avoid": "nodes to avoid", "pairs": "pairs", "add": "edges to add", "remove": "edges to remove",
}

// withQuery returns the names of a route's own fields, and those that every question takes.
func withQuery(allowed ...string) []string {
	for _, f := range queryFields(new(adapter.Query)) {
		allowed = append(allowed, f.name)
	}
	return append(allowed, "timeout")
}

func badRequest(format string, args ...any) error {
	return refusal(http.StatusBadRequest, "invalid request: "+format, args...)
}

// postHandler decodes a request that may have the allowed fields, and answers it within its timeout.
func postHandler(answer func(context.Context, *request) (any, error), allowed []string) http.Handler {
	return jsonHandler(func(r *http.Request) (any, error) {
		q, err := readRequest(r, allowed)
		if err != nil {
			return nil, err
		}
		q.started = time.Now()
		if q.timeout == "" {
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

func readRequest(r *http.Request, allowed []string) (*request, error) {
	// A page from another origin needs a CORS preflight to send this type, and the server grants none.
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != jsonType {
		return nil, refusal(http.StatusUnsupportedMediaType, "send the request with the header Content-Type: %s", jsonType)
	}
	body, err := io.ReadAll(r.Body)
	switch {
	case errors.As(err, new(*http.MaxBytesError)), errors.Is(err, adapter.ErrBusy), errors.Is(err, os.ErrDeadlineExceeded), errors.Is(err, context.DeadlineExceeded):
		return nil, err
	case err != nil:
		return nil, badRequest("its body is cut short: %v", err)
	}
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	if !utf8.Valid(body) {
		return nil, badRequest("its body is not UTF-8")
	}
	bounds := listBounds{r.Context(), batchLimit(r.Context())}
	q := &request{bounds: bounds, pairs: rows{width: 2, bounds: bounds}, add: rows{width: 3, bounds: bounds}, remove: rows{width: 3, bounds: bounds}}
	err = q.decode(json.NewDecoder(contextReader{r.Context(), bytes.NewReader(body)}), allowed)
	switch {
	case err != nil && r.Context().Err() != nil:
		return nil, fmt.Errorf("the request was not decoded within the time limit (%s)%.0w", option.Name("Limits.Time"), r.Context().Err())
	case errors.Is(err, adapter.ErrTooLarge):
		return nil, err
	case err != nil:
		// Parse again to locate a syntax error: the decoder's offsets omit what it read as tokens.
		if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(body, new(json.RawMessage))); ok {
			return nil, badRequest("its body is not JSON: %v, at byte %d", syntax, syntax.Offset)
		}
		return nil, err
	}
	if slices.Contains(allowed, "path") && q.query.Path == "" {
		return nil, badRequest(`"path" is missing: give one such as "(a|b)*"`)
	}
	return q, nil
}

// A contextReader fails once its context has ended.
type contextReader struct {
	ctx  context.Context
	text io.Reader
}

func (r contextReader) Read(into []byte) (int, error) {
	const bytesPerCheck = 1 << 20
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.text.Read(into[:min(len(into), bytesPerCheck)])
}

// decode goes field by field, because Unmarshal would let a repeated one replace the first.
func (q *request) decode(decoder *json.Decoder, allowed []string) error {
	malformed := badRequest("its body must be one JSON object")
	if token, _ := decoder.Token(); token != json.Delim('{') {
		return malformed
	}
	var seen []string
	fields := q.fields()
	for decoder.More() {
		token, _ := decoder.Token()
		name, _ := token.(string)
		switch {
		case !slices.Contains(allowed, name):
			return badRequest("unknown field %.200q: this route takes %s", name, strings.Join(allowed, ", "))
		case slices.Contains(seen, name):
			return badRequest("the field %q stands twice", name)
		}
		seen = append(seen, name)
		f := fields[slices.IndexFunc(fields, func(f field) bool { return f.name == name })]
		if list, isList := f.value.(*[]string); isList {
			f.value = &names{list, q.bounds}
		}
		err := decoder.Decode(f.value)
		switch long, isLong := errors.AsType[longList](err); {
		case isLong:
			return (&admission.Gate{Batch: q.bounds.most}).CheckBatch(long.length, listItems[name])
		case errors.As(err, new(*json.UnmarshalTypeError)):
			return badRequest("%q must be %s", name, f.want)
		case err != nil:
			return badRequest("%q must be %s: %v", name, f.want, err)
		}
	}
	end, _ := decoder.Token()
	if _, err := decoder.Token(); end != json.Delim('}') || !errors.Is(err, io.EOF) {
		return malformed
	}
	return nil
}
