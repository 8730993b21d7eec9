package host

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"slices"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/codes"
	_ "google.golang.org/grpc/health" // lets a channel watch its replicas' health
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter/access"
)

const balanceAmongReady = `{
	"loadBalancingConfig": [{"round_robin": {}}],
	"healthCheckConfig": {"serviceName": "lcr.v1.ReachabilityService"}
}`

// Remote says where a running sidecar is, or its replicas.
type Remote struct {
	// Address is "HOST:PORT" or "unix:PATH". For replicas, give several HOST:PORT with
	// commas between, or a HOST that has several addresses.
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
// restarted, and closing it leaves the sidecar running. With replicas, one must be up.
func Attach(ctx context.Context, remote Remote) (*Client, error) {
	client, err := remote.dial(ctx)
	if status.Code(err) == codes.Unimplemented {
		err = fmt.Errorf("the server there does not speak lcr.v1: %w", err)
	}
	if err != nil {
		return nil, fmt.Errorf("attach to %s: %w", remote.Address, err)
	}
	return client, nil
}

func (r Remote) dial(ctx context.Context) (*Client, error) {
	credentials, err := r.credentials()
	if err != nil {
		return nil, err
	}
	targets, err := parseTargets(r.Address)
	if err != nil {
		return nil, err
	}
	all := &replicas{discovery: &discovery{targets: targets, resolveNow: make(chan struct{}, 1)}}
	open := func(option grpc.DialOption) (*grpc.ClientConn, error) {
		return grpc.NewClient("lcr:///sidecar", slices.Concat(credentials, transportOptions(), []grpc.DialOption{grpc.WithResolvers(all.discovery.newResolver()), option})...)
	}
	if all.first, err = open(grpc.WithStreamInterceptor(all.refuseChanges)); err != nil {
		return nil, err
	}
	if all.ready, err = open(grpc.WithDefaultServiceConfig(balanceAmongReady)); err != nil {
		return nil, errors.Join(err, all.first.Close())
	}
	background, stopDiscovery := context.WithCancel(context.Background())
	var discovering sync.WaitGroup
	client := newClient(newRPCClient(all.first), 0, func() error {
		stopDiscovery()
		discovering.Wait()
		return errors.Join(all.first.Close(), all.ready.Close())
	})
	client.replicas = all
	if err := all.discovery.update(ctx); err != nil {
		return nil, errors.Join(status.Error(codes.Unavailable, err.Error()), client.Close())
	}
	discovering.Go(func() { all.discovery.keepUpdating(background) })
	// There is no handshake, so a first call checks that the server is a sidecar.
	if _, err := client.Status(ctx); err != nil {
		_ = client.Close()
		return nil, err
	}
	return client, nil
}

func transportOptions() []grpc.DialOption {
	return []grpc.DialOption{
		grpc.WithContextDialer(func(ctx context.Context, address string) (net.Conn, error) {
			parsed, _ := access.ParseAddress(address) // Discovery has checked it.
			return parsed.Dial(ctx)
		}),
		// With the default backoff, reconnecting to a restarted sidecar could take two minutes.
		grpc.WithConnectParams(grpc.ConnectParams{
			Backoff:           backoff.Config{BaseDelay: 100 * time.Millisecond, Multiplier: 1.6, Jitter: 0.2, MaxDelay: time.Second},
			MinConnectTimeout: 5 * time.Second,
		}),
		// Pings detect a machine that has failed without closing its connections.
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 10 * time.Second, Timeout: 5 * time.Second, PermitWithoutStream: true}),
		// One name, such as a long literal, can be larger than the default.
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)),
	}
}
