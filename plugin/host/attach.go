package host

import (
	"context"
	"fmt"
	"math"
	"net"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// Remote says where a running sidecar is.
type Remote struct {
	// Address is "HOST:PORT" or "unix:PATH".
	Address string
	// Token is the sidecar's bearer token, if it has one.
	Token string
	// TLS says that the sidecar speaks TLS. On a Unix socket its certificate must
	// name localhost.
	TLS bool
	// CAFile holds PEM certificates to trust instead of the system's. It needs TLS.
	CAFile string
}

// Attach connects to a running sidecar, and fails at once if none is there. The
// context bounds only that. The client reconnects by itself when the sidecar is
// restarted, and closing it leaves the sidecar running.
func Attach(ctx context.Context, remote Remote) (*Client, error) {
	connection, err := remote.dial()
	if err != nil {
		return nil, fmt.Errorf("attach to %s: %w", remote.Address, err)
	}
	client := newClient(lcrv1.NewReachabilityServiceClient(connection), 0, connection.Close)
	// No handshake has checked the other side, so a first call does.
	if _, err := client.Status(ctx); err != nil {
		_ = client.Close()
		if status.Code(err) == codes.Unimplemented {
			return nil, fmt.Errorf("attach to %s: the server there does not speak lcr.v1: %w", remote.Address, err)
		}
		return nil, fmt.Errorf("attach to %s: %w", remote.Address, err)
	}
	return client, nil
}

func (r Remote) dial() (*grpc.ClientConn, error) {
	options, err := r.credentials()
	if err != nil {
		return nil, err
	}
	network, location := wire.SplitAddress(r.Address)
	// The certificate is checked against the authority.
	authority := location
	if network == "unix" {
		authority = "localhost"
	}
	return grpc.NewClient("passthrough:///sidecar", append(options,
		grpc.WithAuthority(authority),
		grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, location)
		}),
		// One name, such as a long literal, can be larger than the default.
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)),
	)...)
}
