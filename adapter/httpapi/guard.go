package httpapi

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

func (a *api) requireAccess(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := a.checkAccess(r); err != nil {
			WriteError(w, err)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// checkAccess verifies the token. A sidecar without a token instead refuses the requests
// that another site's page could make through the user's browser.
func (a *api) checkAccess(r *http.Request) error {
	if err := a.config.Access.Check(r.Header.Values("Authorization")); err != nil {
		return refusal(http.StatusUnauthorized, "%v", err)
	}
	if a.config.Access.Token != "" {
		return nil
	}
	if name := hostName(r.Host); !a.onSocket && !a.isAllowedHost(name) {
		return refusal(http.StatusForbidden, "the sidecar has no token, so it does not answer under the name %.200q: set a token, or add the name with %s", name, option.Name("Config.Hosts"))
	}
	if isCrossOrigin(r) {
		return refusal(http.StatusForbidden, "the sidecar has no token, so it does not answer a web page from another origin")
	}
	return nil
}

func hostName(host string) string {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	return strings.ToLower(strings.Trim(host, "[]"))
}

// isAllowedHost prevents DNS rebinding: an attacker who points a name at this machine
// would give their page the sidecar's origin. Nobody can register a name without a dot,
// such as a container's.
func (a *api) isAllowedHost(name string) bool {
	_, err := netip.ParseAddr(name)
	return err == nil || name == "localhost" || a.config.Access.Insecure && !strings.Contains(name, ".") ||
		slices.ContainsFunc(a.config.Hosts, func(own string) bool { return hostName(own) == name })
}

func isCrossOrigin(r *http.Request) bool {
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" && site != "same-origin" && site != "none" {
		return true
	}
	return slices.ContainsFunc(r.Header.Values("Origin"), func(text string) bool {
		origin, err := url.Parse(text)
		return err != nil || origin.Host == "" || !strings.EqualFold(origin.Host, r.Host)
	})
}

// bodyMemory is the memory for each byte of a body: the text, its copies while it is decoded, and the lists of names.
const bodyMemory = 8

// A chargedBody sets memory aside as it arrives, because its length is not known.
type chargedBody struct {
	io.ReadCloser
	charge func(bytes int) error
}

func (b chargedBody) Read(into []byte) (int, error) {
	n, err := b.ReadCloser.Read(into)
	if short := b.charge(n); short != nil {
		return 0, short
	}
	return n, err
}

type limitsKey struct{}

// batchLimit takes the context of a request that has passed applyLimits.
func batchLimit(ctx context.Context) int {
	if limits, found := ctx.Value(limitsKey{}).(*adapter.Limits); found {
		return limits.Batch
	}
	return 0
}

// applyLimits applies the service's limits from the reading of the request to the sending
// of the reply, so that a stalled client does not count as a running request for ever.
func (a *api) applyLimits(next http.Handler) http.Handler {
	limits := a.service.Limits()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if limits.RequestBytes > 0 && r.ContentLength > limits.RequestBytes {
			WriteError(w, &http.MaxBytesError{Limit: limits.RequestBytes})
			return
		}
		ctx, done, err := a.service.Admit(r.Context())
		if err != nil {
			WriteError(w, err)
			return
		}
		defer done()
		if r.ContentLength < 0 {
			r.Body = chargedBody{r.Body, func(bytes int) error { return a.service.Charge(ctx, bodyMemory*int64(bytes)) }}
		} else if err := a.service.Charge(ctx, bodyMemory*r.ContentLength); err != nil {
			WriteError(w, err)
			return
		}
		// Setting a deadline fails only if the connection does not support them. The server clears
		// the read deadline at the end of the body, and the write deadline at the end of the reply.
		connection := http.NewResponseController(w)
		deadline, hasDeadline := ctx.Deadline()
		if r.ContentLength != 0 {
			_ = connection.SetReadDeadline(deadline)
		}
		if hasDeadline {
			_ = connection.SetWriteDeadline(deadline.Add(replyTimeout))
		}
		r = r.WithContext(context.WithValue(ctx, limitsKey{}, &limits))
		if limits.RequestBytes > 0 {
			r.Body = http.MaxBytesReader(w, r.Body, limits.RequestBytes)
		}
		next.ServeHTTP(w, r)
	})
}
