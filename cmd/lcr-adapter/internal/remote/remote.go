// Package remote asks a running sidecar, over HTTP or gRPC, as if it were a local service.
package remote

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// Questions are those of an [adapter.Service]. A malformed one gives an error that
// matches [adapter.ErrInvalid].
type Questions interface {
	Reachable(context.Context, adapter.Query, []adapter.Pair) ([]bool, adapter.Receipt, error)
	Witness(context.Context, adapter.Query, adapter.Pair) (adapter.Witness, adapter.Receipt, error)
	Count(context.Context, adapter.Query, adapter.Set) (int, adapter.Receipt, error)
	Reach(ctx context.Context, query adapter.Query, set adapter.Set, limit int, yield func([]string) error) (adapter.Summary, error)
	Between(ctx context.Context, query adapter.Query, sources, targets []string, limit int, yield func([]adapter.Pair) error) (adapter.Summary, error)
}

// A Client must be closed.
type Client interface {
	Questions
	// WaitReady returns once the sidecar has loaded its graph.
	WaitReady(context.Context) error
	Close() error
}

// Dial takes HOST:PORT or unix:PATH of either listener, and finds out which it is. A
// scheme before HOST:PORT says so instead: http, https, grpc or grpcs.
func Dial(ctx context.Context, sidecar host.Remote) (Client, error) {
	scheme, address, hasScheme := strings.Cut(sidecar.Address, "://")
	if !hasScheme || scheme == "unix" {
		scheme, address = "", sidecar.Address
	}
	sidecar.Address = strings.TrimSuffix(address, "/")
	sidecar.TLS = scheme == "https" || scheme == "grpcs" || scheme == "" && sidecar.CAFile != ""
	switch {
	case strings.Contains(address, "@"):
		return nil, fmt.Errorf("%w address: it must not hold a user or a password; set LCR_TOKEN", adapter.ErrInvalid)
	case sidecar.CAFile != "" && !sidecar.TLS:
		return nil, fmt.Errorf("%w address: a CA file is given, but %s:// has no TLS", adapter.ErrInvalid, scheme)
	case scheme == "http", scheme == "https":
		return dialHTTP(ctx, sidecar)
	case scheme == "grpc", scheme == "grpcs":
		return dialGRPC(ctx, sidecar)
	case scheme != "":
		return nil, fmt.Errorf("%w address: the scheme %q is none of http, https, grpc and grpcs", adapter.ErrInvalid, scheme)
	}
	// A list of addresses is one of replicas, which gRPC balances over.
	if !strings.Contains(address, ",") {
		if client, err := dialHTTP(ctx, sidecar); err == nil || errors.Is(err, errWantsTLS) {
			return client, err
		}
	}
	client, err := dialGRPC(ctx, sidecar)
	if err != nil && !sidecar.TLS && strings.Contains(err.Error(), "server preface") {
		err = fmt.Errorf("%w; if the sidecar has TLS, use grpcs:// or https://", err)
	}
	return client, err
}

// A refusal has the sidecar's own words, and matches the error that they stand for.
type refusal struct {
	message string
	cause   error
}

func (r refusal) Error() string { return r.message }

func (r refusal) Unwrap() error { return r.cause }
