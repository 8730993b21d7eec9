package httpapi

import (
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"
)

func (a *api) guarded(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := a.check(r); err != nil {
			WriteError(w, err)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// check asks for the token. Without one, what must be kept out is the user's own
// browser, sent here by a page from elsewhere.
func (a *api) check(r *http.Request) error {
	if err := a.config.Access.Check(r.Header.Values("Authorization")); err != nil {
		return refusal(http.StatusUnauthorized, "%v", err)
	}
	if a.config.Access.Token != "" {
		return nil
	}
	if name := hostName(r.Host); !a.onSocket && !a.isOwnName(name) {
		return refusal(http.StatusForbidden, "the sidecar has no token, so it does not answer under the name %.200q: set a token, or add the name with --allow-host", name)
	}
	if isFromElsewhere(r) {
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

// isOwnName is false for any name that a stranger could point at this machine through
// DNS, which would give the stranger's page the sidecar's origin. A name without a dot,
// such as a container's, cannot be registered.
func (a *api) isOwnName(name string) bool {
	_, err := netip.ParseAddr(name)
	return err == nil || name == "localhost" || a.config.Access.Insecure && !strings.Contains(name, ".") ||
		slices.ContainsFunc(a.config.Hosts, func(own string) bool { return hostName(own) == name })
}

func isFromElsewhere(r *http.Request) bool {
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" && site != "same-origin" && site != "none" {
		return true
	}
	return slices.ContainsFunc(r.Header.Values("Origin"), func(text string) bool {
		origin, err := url.Parse(text)
		return err != nil || origin.Host == "" || !strings.EqualFold(origin.Host, r.Host)
	})
}

// limited brings the whole exchange under the service's limits, so that a client that
// stops sending or receiving does not keep its place.
func (a *api) limited(next http.Handler) http.Handler {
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
		// Setting a deadline fails only on a connection that has none. The server lifts the
		// first at the end of the body, and the second at the end of the reply.
		connection := http.NewResponseController(w)
		deadline, limited := ctx.Deadline()
		if r.ContentLength != 0 {
			_ = connection.SetReadDeadline(deadline)
		}
		if limited {
			_ = connection.SetWriteDeadline(deadline.Add(replyTime))
		}
		if r = r.WithContext(ctx); limits.RequestBytes > 0 {
			r.Body = http.MaxBytesReader(w, r.Body, limits.RequestBytes)
		}
		next.ServeHTTP(w, r)
	})
}

// seconds rounds to microseconds, below which a figure for one request means nothing.
func seconds(since time.Time) float64 { return float64(time.Since(since).Microseconds()) / 1e6 }
