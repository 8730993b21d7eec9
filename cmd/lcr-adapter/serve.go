package main

import (
	"errors"
	"net"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/plugin"
)

type serveFlags struct {
	service sidecarFlags
	address string
	access  accessFlags
}

func newServeCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve (--data FILE | --neo4j URI) [flags]",
		Short: "Run the sidecar as a gRPC server",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.address, "grpc", "127.0.0.1:7421", "`address` to listen on: HOST:PORT or unix:PATH")
	f.access.register(cmd)
	f.service.register(cmd)
	return cmd
}

func (f *serveFlags) run(cmd *cobra.Command) error {
	source, options, err := f.service.parse(cmd)
	if err != nil {
		return err
	}
	access, err := f.access.parse()
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGTERM)
	defer stop()
	// Losing whoever reads the log is no reason to stop serving.
	signal.Ignore(syscall.SIGPIPE)

	listener, err := plugin.Listen(f.address, access)
	switch {
	case errors.Is(err, plugin.ErrBeyondLoopback):
		return usageError("%w: use a loopback address, set LCR_TOKEN or --token-file, or add --insecure", err)
	case errors.Is(err, plugin.ErrBadAddress):
		return usageError("%w", err)
	case err != nil:
		return err
	}
	service := startLogged(cmd, source, options)
	defer service.Close()
	address := listener.Addr().String()
	if listener.Addr().Network() == "unix" {
		address = "unix:" + address
	}
	service.log.Info("listening", "grpc", address)
	if tcp, ok := listener.Addr().(*net.TCPAddr); ok && !tcp.IP.IsLoopback() && access.Token != "" && access.TLS == nil {
		service.log.Warn("the token crosses the network unencrypted: add --tls-cert and --tls-key")
	}
	return plugin.Serve(ctx, listener, service.Service, access)
}
