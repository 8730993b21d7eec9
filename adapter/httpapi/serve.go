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
	// Hosts are the names, beside addresses and localhost, under which a sidecar
	// without a token may be asked.
	Hosts []string
	// SPARQL, unless nil, serves /sparql, behind the same guards and limits as the other routes.
	SPARQL http.Handler
}

const (
	headerTime = 10 * time.Second
	idleTime   = 2 * time.Minute
	// headerBytes leaves room for a SPARQL query in a URL.
	headerBytes = 256 << 10
	// replyTime is how long a reply may take to send once its request's time is up,
	// and how long running requests get to finish when there is no time limit.
	replyTime = 5 * time.Second
)

// Serve closes the listener when it returns. When the context ends it takes no new
// requests, lets running ones finish, and returns nil.
func Serve(ctx context.Context, listener net.Listener, service *adapter.Service, config Config) error {
	server := &http.Server{
		Handler:           newHandler(service, config, listener.Addr().Network() == "unix"),
		ReadHeaderTimeout: headerTime,
		// This bounds the body of a request that is refused. One that is admitted gets its own time.
		ReadTimeout:    2 * headerTime,
		IdleTimeout:    idleTime,
		MaxHeaderBytes: headerBytes,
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
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), service.Limits().Time+replyTime)
	defer cancel()
	if server.Shutdown(draining) != nil {
		_ = server.Close() // Its only error is that of the listener, which is closed already.
	}
	if err := <-served; !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
