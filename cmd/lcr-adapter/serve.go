package main

import (
	"context"
	"net"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/adapter/httpapi"
	"github.com/lcr-adapter/lcr-adapter/plugin"
)

type serveFlags struct {
	service    sidecarFlags
	http, grpc string
	hosts      []string
	access     accessFlags
	limits     limitFlags
}

func newServeCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve (--data FILE | --neo4j URI) [flags]",
		Short: "Run the sidecar as an HTTP and gRPC server",
		Long: `Serve answers over HTTP and gRPC until it gets SIGTERM or Ctrl-C, and then lets
running requests finish. SIGHUP reloads --data.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.http, "http", "127.0.0.1:7420", "`address` for HTTP: HOST:PORT, unix:PATH or off")
	flags.StringVar(&f.grpc, "grpc", "127.0.0.1:7421", "`address` for gRPC: HOST:PORT, unix:PATH or off")
	f.access.register(cmd)
	flags.StringSliceVar(&f.hosts, "allow-host", nil, "host `names` under which HTTP is served without a token (comma-separated, repeatable)")
	f.limits.register(flags)
	f.service.register(cmd)
	return cmd
}

func (f *serveFlags) run(cmd *cobra.Command) error {
	source, options, err := f.service.parse(cmd)
	if err != nil {
		return err
	}
	if err := f.limits.apply(&options); err != nil {
		return err
	}
	policy, err := f.access.parse()
	if err != nil {
		return err
	}
	if f.http == "off" && f.grpc == "off" {
		return usageError("--http and --grpc cannot both be off")
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGTERM)
	defer stop()
	// A second SIGTERM does not wait for the drain.
	context.AfterFunc(ctx, stop)
	// Losing whoever reads the log is no reason to stop serving.
	signal.Ignore(syscall.SIGPIPE)

	forGRPC, err := listen("grpc", f.grpc, policy)
	if err != nil {
		return err
	}
	forHTTP, err := listen("http", f.http, policy)
	if err != nil {
		if forGRPC != nil {
			_ = forGRPC.Close() // This removes a socket's file, and there is an error to report already.
		}
		return err
	}
	service := startLogged(cmd, f.service.log, source, options)
	defer service.Close()

	group, serving := errgroup.WithContext(ctx)
	if forGRPC != nil {
		service.announce("grpc", forGRPC, policy)
		group.Go(func() error { return plugin.Serve(serving, forGRPC, service.Service, policy) })
	}
	if forHTTP != nil {
		service.announce("http", forHTTP, policy)
		config := httpapi.Config{Access: policy, Hosts: f.hosts, SPARQL: sparqlEndpoint(service.Service)}
		group.Go(func() error { return httpapi.Serve(serving, forHTTP, service.Service, config) })
	}
	group.Go(func() error {
		// Without a graph there is nothing to serve.
		if err := service.WaitReady(serving); err != nil && serving.Err() == nil {
			return err
		}
		if <-serving.Done(); ctx.Err() != nil {
			service.log.Info("stopping")
		}
		return nil
	})
	return group.Wait()
}

func (s *loggedService) announce(protocol string, listener net.Listener, policy access.Policy) {
	address := listener.Addr().String()
	if listener.Addr().Network() == "unix" {
		address = "unix:" + address
	}
	s.log.Info("listening", protocol, address)
	if tcp, ok := listener.Addr().(*net.TCPAddr); ok && !tcp.IP.IsLoopback() && policy.Token != "" && policy.TLS == nil {
		s.log.Warn("the token crosses the network unencrypted: add --tls-cert and --tls-key", protocol, address)
	}
}
