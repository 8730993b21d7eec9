// Package remote asks a running sidecar, over HTTP or gRPC, as if it were a local service.
package remote

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// A Service is an [adapter.Service], or a connection to a running sidecar.
// Pass the errors of its methods through [FromGRPC].
type Service interface {
	Reachable(context.Context, adapter.Query, []adapter.Pair) ([]bool, adapter.Receipt, error)
	Witness(context.Context, adapter.Query, adapter.Pair) (adapter.Witness, adapter.Receipt, error)
	Count(context.Context, adapter.Query, adapter.Set) (int, adapter.Receipt, error)
	Reach(ctx context.Context, query adapter.Query, set adapter.Set, limit int, yield func([]string) error) (adapter.Summary, error)
	Between(ctx context.Context, query adapter.Query, sources, targets []string, limit int, yield func([]adapter.Pair) error) (adapter.Summary, error)
	Tree(ctx context.Context, query adapter.Query, set adapter.Set, limit int, yield func([]adapter.Visit) error) (adapter.Summary, error)
	Subgraph(ctx context.Context, query adapter.Query, ends adapter.Ends, limit int, yield func([]adapter.Edge) error) (adapter.Summary, error)
	Paths(ctx context.Context, query adapter.Query, sources, targets []string, limit int, yield func([]adapter.ShortestPath) error) (adapter.Summary, error)
	Export(ctx context.Context, request adapter.ExportRequest, begin func(adapter.ExportHeader) (io.Writer, error)) error
	// WaitReady returns once the sidecar has loaded its graph.
	WaitReady(context.Context) error
	// WaitIndexed also waits for the first index build.
	WaitIndexed(context.Context) error
	Close()
}

// Dial takes HOST:PORT or unix:PATH of either listener, and finds out which it is. A
// scheme before HOST:PORT selects the protocol instead: http, https, grpc or grpcs.
func Dial(ctx context.Context, sidecar host.Remote) (Service, error) {
	scheme, address, hasScheme := strings.Cut(sidecar.Address, "://")
	if !hasScheme || scheme == "unix" {
		scheme, address = "", sidecar.Address
	}
	service, err := dial(ctx, sidecar, scheme, address)
	if err == nil || ctx.Err() != nil || isExplained(err) {
		return service, err
	}
	switch {
	case !strings.HasPrefix(address, "unix:") && strings.Contains(strings.TrimSuffix(address, "/"), "/"):
		return nil, fmt.Errorf("%w; give the sidecar's address without a route", err)
	case scheme != "":
		return nil, fmt.Errorf("%w; check the scheme and the port, or give only HOST:PORT to try both HTTP and gRPC", err)
	}
	return nil, fmt.Errorf("%w; check that `lcr-adapter serve` runs there: its ports are 7420 and 7421 by default", err)
}

// isExplained reports whether a failure to connect names its cause already. gRPC keeps only the text of a TLS error.
func isExplained(err error) bool {
	return errors.Is(err, adapter.ErrInvalid) || errors.Is(err, errWantsTLS) || errors.Is(err, errMayWantTLS) || errors.As(err, new(*fs.PathError)) ||
		status.Code(err) == codes.Unauthenticated || strings.Contains(err.Error(), "certificate")
}

var errMayWantTLS = errors.New("if the sidecar has TLS, use grpcs:// or https://")

func dial(ctx context.Context, sidecar host.Remote, scheme, address string) (Service, error) {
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
	// A list of addresses means replicas, which only the gRPC client supports.
	if !strings.Contains(address, ",") {
		if client, err := dialHTTP(ctx, sidecar); err == nil || errors.Is(err, errWantsTLS) {
			return client, err
		}
	}
	client, err := dialGRPC(ctx, sidecar)
	if err != nil && !sidecar.TLS && strings.Contains(err.Error(), "server preface") {
		err = fmt.Errorf("%w; %w", err, errMayWantTLS)
	}
	return client, err
}

type grpcClient struct{ *host.Client }

// Close ignores the error, since all answers have been received.
func (c grpcClient) Close() { _ = c.Client.Close() }

func dialGRPC(ctx context.Context, sidecar host.Remote) (Service, error) {
	client, err := host.Attach(ctx, sidecar)
	if err != nil {
		return nil, err
	}
	return grpcClient{client}, nil
}

// FromGRPC turns a gRPC status into the error that a local service would give, so that a
// malformed question matches [adapter.ErrInvalid]. It returns any other error as it is.
func FromGRPC(ctx context.Context, err error) error {
	cause, isStatus := status.FromError(err)
	switch {
	case err == nil || !isStatus:
		return err
	case ctx.Err() != nil:
		return ctx.Err()
	case cause.Code() == codes.InvalidArgument:
		return invalidQuestion(cause.Message())
	}
	return errors.New(cause.Message())
}

// invalidQuestion has the sidecar's message unchanged, and matches [adapter.ErrInvalid].
func invalidQuestion(message string) error { return fmt.Errorf("%s%.0w", message, adapter.ErrInvalid) }
