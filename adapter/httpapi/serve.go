package httpapi

import (
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/access"
)

// Config says who may ask, and what else is served.
type Config struct {
	Access access.Policy
	// Hosts are the Host headers that a sidecar without a token accepts, in addition
	// to IP addresses and localhost.
	Hosts []string
	// SPARQL, unless nil, serves /sparql, with the same access checks and limits as the other routes.
	SPARQL http.Handler
}

const (
	headerTimeout = 10 * time.Second
	idleTimeout   = 2 * time.Minute
	// maxHeaderBytes leaves room for a SPARQL query in a URL.
	maxHeaderBytes = 256 << 10
	// replyTimeout is how long a reply may take to send once its request's time is up,
	// and how long running requests get to finish when there is no time limit.
	replyTimeout = 5 * time.Second
)

// Serve answers on the listener, and closes it. When the context ends it takes no new
// requests, lets running ones finish, and returns nil.
func Serve(ctx context.Context, listener net.Listener, service *adapter.Service, config Config) error {
	server := &http.Server{
		Handler:           newHandler(service, config, listener.Addr().Network() == "unix"),
		ReadHeaderTimeout: headerTimeout,
		// This applies to the body of a refused request. applyLimits sets the deadline of any other.
		ReadTimeout:    2 * headerTimeout,
		IdleTimeout:    idleTimeout,
		MaxHeaderBytes: maxHeaderBytes,
		ErrorLog:       slog.NewLogLogger(slog.Default().Handler(), slog.LevelDebug),
	}
	if config.Access.TLS != nil {
		listener = tls.NewListener(listener, config.Access.TLS)
	}
	served := make(chan error, 1)
	go func() { served <- server.Serve(listener) }()
	select {
	case err := <-served:
		return errors.Join(err, server.Close())
	case <-ctx.Done():
	}
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), service.Limits().Time+replyTimeout)
	defer cancel()
	if server.Shutdown(draining) != nil {
		_ = server.Close() // Its only error is that of the listener, which is closed already.
	}
	if err := <-served; !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
