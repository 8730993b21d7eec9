package plugin

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"golang.org/x/sys/unix"
	"google.golang.org/grpc"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// hostCheckInterval bounds how long a child outlives its host.
const hostCheckInterval = 100 * time.Millisecond

// HasHost reports whether a go-plugin host launched this process.
func HasHost() bool {
	return os.Getenv(wire.Handshake.MagicCookieKey) == wire.Handshake.MagicCookieValue
}

// ServeChild runs this process as a go-plugin child. It completes the handshake at once,
// whether or not the service has loaded, and returns when the host says so, the
// host dies, or the context ends.
//
// Call it once in a process. It takes over standard output, and go-plugin replaces
// os.Stderr with a pipe that few hosts read: log to the file that it was before.
func ServeChild(ctx context.Context, service *adapter.Service) error {
	return serveChild(ctx, service, nil)
}

// serveChild also offers the feed, unless that is nil.
func serveChild(ctx context.Context, service *adapter.Service, feed *feedServer) error {
	if !HasHost() {
		return errors.New("no go-plugin host launched this process")
	}
	parent := os.Getppid()
	// A log line written after the host has died must not end the process before
	// it has removed its socket.
	signal.Ignore(syscall.SIGPIPE)
	stdout, stderr := os.Stdout, os.Stderr
	defer func() { os.Stdout, os.Stderr = stdout, stderr }()

	folder, err := socketFolder()
	if err != nil {
		return err
	}
	if strings.HasPrefix(filepath.Base(folder), wire.SocketFolderPrefix) {
		// A host that was killed cannot remove it. Remove leaves it alone if it holds other files.
		defer func() { _ = os.Remove(folder) }()
	}

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	served := false
	goplugin.Serve(&goplugin.ServeConfig{
		HandshakeConfig: wire.Handshake,
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(slices.Concat(options, transportOptions(), interceptAll(recoverPanic))...)
		},
		Logger: hclog.New(&hclog.LoggerOptions{Name: "go-plugin", Level: hclog.Warn, Output: stderr}),
		Plugins: goplugin.PluginSet{wire.PluginName: &wire.Plugin{Register: func(grpcServer *grpc.Server) {
			served = true
			registerServices(grpcServer, service)
			if feed != nil {
				lcrv1.RegisterFeedServiceServer(grpcServer, feed)
			}
			go func() {
				waitForHostDeath(ctx, parent)
				grpcServer.Stop()
			}()
		}}},
	})
	if !served {
		// go-plugin only logs this, and would let the process exit with status 0.
		return fmt.Errorf("cannot listen on a socket in %s", folder)
	}
	return nil
}

// socketFolder returns the folder that the host chose, or else makes a private one.
func socketFolder() (string, error) {
	if folder := os.Getenv(goplugin.EnvUnixSocketDir); folder != "" {
		if err := wire.CheckSocketFolder(folder); err != nil {
			return "", fmt.Errorf("%s: %w", goplugin.EnvUnixSocketDir, err)
		}
		return folder, nil
	}
	folder, err := wire.NewSocketFolder()
	if err != nil {
		return "", err
	}
	return folder, os.Setenv(goplugin.EnvUnixSocketDir, folder)
}

// waitForHostDeath also returns when the context ends.
//
// The host is dead when this process has a new parent, or when nothing reads its standard
// output. The second test also works with a wrapper script between host and child. End of
// standard input is no sign: a Go host passes on its own, which may be empty from the start.
func waitForHostDeath(ctx context.Context, parent int) {
	for os.Getppid() == parent && stdoutHasReader() {
		select {
		case <-ctx.Done():
			return
		case <-time.After(hostCheckInterval):
		}
	}
}

func stdoutHasReader() bool {
	stdout := []unix.PollFd{{Fd: int32(unix.Stdout), Events: unix.POLLOUT}}
	_, err := unix.Poll(stdout, 0)
	return err != nil || stdout[0].Revents&(unix.POLLERR|unix.POLLHUP) == 0
}
