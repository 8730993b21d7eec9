package daemon

import (
	"context"
	"fmt"
	"net"
	"os/signal"
	"syscall"

	"golang.org/x/sync/errgroup"

	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/adapter/httpapi"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/plugin"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// Off is the address that turns a listener off.
const Off = "off"

// Listeners says where a server listens, and who may connect.
type Listeners struct {
	GRPC, HTTP string
	httpapi.Config
}

// Serve runs the sidecar as a server until the context ends, SIGTERM comes or the first
// load fails. It then lets running requests finish.
func (c Config) Serve(ctx context.Context, on Listeners) error {
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM)
	defer stop()
	// A second SIGTERM ends the process at once.
	context.AfterFunc(ctx, stop)
	// Keep serving if the reader of the log goes away.
	signal.Ignore(syscall.SIGPIPE)

	grpcListener, err := listen(on.GRPC, on.Access)
	if err != nil {
		return fmt.Errorf("%s: %w", option.Name("Listeners.GRPC"), err)
	}
	httpListener, err := listen(on.HTTP, on.Access)
	if err != nil {
		if grpcListener != nil {
			_ = grpcListener.Close() // This removes a socket's file. The other error matters more.
		}
		return fmt.Errorf("%s: %w", option.Name("Listeners.HTTP"), err)
	}
	s := c.start()
	defer s.close()

	group, serving := errgroup.WithContext(ctx)
	if grpcListener != nil {
		c.logListener("grpc", grpcListener.Addr(), on.Access)
		group.Go(func() error { return plugin.Serve(serving, grpcListener, s.service, on.Access) })
	}
	if httpListener != nil {
		c.logListener("http", httpListener.Addr(), on.Access)
		on.SPARQL = sparql.Endpoint(s.service)
		group.Go(func() error { return httpapi.Serve(serving, httpListener, s.service, on.Config) })
	}
	group.Go(func() error {
		// Without a graph there is nothing to serve.
		if err := s.service.WaitReady(serving); err != nil && serving.Err() == nil {
			return err
		}
		<-serving.Done()
		if ctx.Err() != nil {
			c.Log.Info("stopping")
		}
		return nil
	})
	return group.Wait()
}

// listen returns nil for the address Off.
func listen(address string, policy access.Policy) (net.Listener, error) {
	if address == Off {
		return nil, nil
	}
	return access.Listen(address, policy)
}

func (c Config) logListener(protocol string, address net.Addr, policy access.Policy) {
	log := c.Log.With(protocol, access.FormatAddress(address))
	log.Info("listening")
	if tcp, ok := address.(*net.TCPAddr); ok && !tcp.IP.IsLoopback() && policy.Token != "" && policy.TLS == nil {
		log.Warn("the token crosses the network unencrypted: add " + option.Name("Policy.TLS"))
	}
}
