package httpapi

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"runtime/debug"
	"strings"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

const jsonType = "application/json"

// A Refusal is an error with the HTTP status that [WriteError] sends for it.
type Refusal struct {
	Status  int
	Message string
}

func (r Refusal) Error() string { return r.Message }

func refusal(status int, format string, args ...any) error {
	return Refusal{status, fmt.Sprintf(format, args...)}
}

// statusClientGone is nginx's status for a request whose client has hung up. Only the metrics see it.
const statusClientGone = 499

// The first match in statuses counts. ErrLoadFailed is first because it may wrap any of the
// others, which are then not the caller's fault.
var statuses = []struct {
	cause  error
	status int
}{
	{adapter.ErrLoadFailed, http.StatusServiceUnavailable},
	{adapter.ErrNotReady, http.StatusServiceUnavailable},
	{adapter.ErrClosed, http.StatusServiceUnavailable},
	{adapter.ErrBusy, http.StatusTooManyRequests},
	{adapter.ErrTooLarge, http.StatusRequestEntityTooLarge},
	{adapter.ErrReadOnly, http.StatusForbidden},
	{adapter.ErrStorage, http.StatusInsufficientStorage},
	{adapter.ErrForeign, http.StatusConflict},
	{adapter.ErrBehind, http.StatusGatewayTimeout},
	{adapter.ErrNotLoaded, http.StatusUnprocessableEntity},
	{adapter.ErrInvalid, http.StatusBadRequest},
	{context.DeadlineExceeded, http.StatusGatewayTimeout},
	{context.Canceled, statusClientGone},
}

func toRefusal(err error) Refusal {
	if own, ok := errors.AsType[Refusal](err); ok {
		return own
	}
	if large, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return Refusal{http.StatusRequestEntityTooLarge, fmt.Sprintf("too large: the request is over the limit of %d bytes (%s)", large.Limit, option.Name("Limits.RequestBytes"))}
	}
	for _, known := range statuses {
		if errors.Is(err, known.cause) {
			return Refusal{known.status, err.Error()}
		}
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return Refusal{http.StatusRequestTimeout, fmt.Sprintf("the request did not arrive within the time limit (%s)", option.Name("Limits.Time"))}
	}
	return Refusal{http.StatusInternalServerError, err.Error()}
}

// WriteError replies {"error": "..."}, with the status that fits an error of an
// [adapter.Service] or of reading a request's body.
func WriteError(w http.ResponseWriter, err error) {
	refused := toRefusal(err)
	switch refused.Status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		w.Header().Set("Retry-After", "1")
	}
	writeJSON(w, refused.Status, map[string]string{"error": shorten(refused.Message)})
}

// shorten drops the middle of a message that quotes much of the request.
func shorten(message string) string {
	const kept = 2000
	if len(message) <= 2*kept {
		return message
	}
	return strings.ToValidUTF8(message[:kept]+" ... "+message[len(message)-kept:], "")
}

func writeJSON(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", jsonType)
	w.WriteHeader(status)
	encoder := json.NewEncoder(w)
	// This keeps <IRIs> readable. It is safe: with nosniff, a browser never treats JSON as HTML.
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(body) // Only the connection can fail here, and the client then sees incomplete JSON.
}

func jsonHandler(answer func(*http.Request) (any, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if body, err := answer(r); err != nil {
			WriteError(w, err)
		} else {
			writeJSON(w, http.StatusOK, body)
		}
	})
}

// A statusRecorder remembers the status that has been sent.
type statusRecorder struct {
	http.ResponseWriter
	status int
}

func (r *statusRecorder) WriteHeader(status int) {
	r.status = cmp.Or(r.status, status)
	r.ResponseWriter.WriteHeader(status)
}

func (r *statusRecorder) Write(content []byte) (int, error) {
	r.status = cmp.Or(r.status, http.StatusOK)
	return r.ResponseWriter.Write(content)
}

// Unwrap serves [http.ResponseController].
func (r *statusRecorder) Unwrap() http.ResponseWriter { return r.ResponseWriter }

// finishRequest must be deferred. It recovers from a panic, and counts and logs the request.
// It logs no header, query string or body, since those could hold a secret.
func (a *api) finishRequest(reply *statusRecorder, r *http.Request, started time.Time) {
	cause := recover()
	aborted := cause == any(http.ErrAbortHandler)
	if cause != nil && !aborted {
		slog.Error("a request panicked", "path", r.URL.Path, "cause", cause, "stack", string(debug.Stack()))
		aborted = reply.status != 0
		if !aborted {
			WriteError(reply, errors.New("internal error: the sidecar's log has the details"))
		}
	}
	status := cmp.Or(reply.status, http.StatusOK)
	if aborted {
		status = http.StatusInternalServerError
		// This closes the connection, so that a partial reply does not look complete.
		defer panic(http.ErrAbortHandler)
	}
	a.metrics.countReply(status)
	if ctx := r.Context(); slog.Default().Enabled(ctx, slog.LevelDebug) {
		slog.DebugContext(ctx, "request", "method", r.Method, "path", r.URL.Path, "status", status, "seconds", secondsSince(started))
	}
}

// secondsSince rounds to microseconds. For one request, finer digits are only noise.
func secondsSince(start time.Time) float64 { return float64(time.Since(start).Microseconds()) / 1e6 }
