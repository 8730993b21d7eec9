package host

import (
	"context"
	"errors"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// usualPatience is how long a question without a deadline waits for any replica to be new enough.
const usualPatience = 30 * time.Second

type rpcClient = lcrv1.ReachabilityServiceClient

// An attempt puts a question to one sidecar, and returns the version that answered.
type attempt func(rpc rpcClient, query adapter.Query) (version string, err error)

// A finalError ends a question, whatever its code.
type finalError struct{ error }

func unwrapFinal(err error) error {
	if final, ok := errors.AsType[finalError](err); ok {
		return unwrapFinal(final.error)
	}
	return err
}

// replicas are the sidecars of an attached client, be they one or many.
type replicas struct {
	directory *directory
	// ready takes turns among those whose health service says so. It connects on first use.
	ready *grpc.ClientConn
	// first is any one that takes a connection, which can then say why it is not ready.
	first *grpc.ClientConn
	floor floor
}

func (r *replicas) count() int { return int(r.directory.replicas.Load()) }

func (r *replicas) pick() rpcClient {
	if r.count() > 1 && r.ready.GetState() != connectivity.TransientFailure {
		return lcrv1.NewReachabilityServiceClient(r.ready)
	}
	return lcrv1.NewReachabilityServiceClient(r.first)
}

func (r *replicas) refuseChanges(ctx context.Context, description *grpc.StreamDesc, connection *grpc.ClientConn, method string, open grpc.Streamer, options ...grpc.CallOption) (grpc.ClientStream, error) {
	if method == lcrv1.ReachabilityService_Change_FullMethodName && max(r.count(), len(r.directory.places)) > 1 {
		return nil, status.Error(codes.FailedPrecondition, "the address names several replicas, and a change would reach only one: attach to the sidecar that takes changes")
	}
	return open(ctx, description, connection, method, options...)
}

// ask gets an answer that is no older than any before it.
func (r *replicas) ask(ctx context.Context, query adapter.Query, try attempt) error {
	for asked := query.AtLeast; ; {
		demand := r.floor.demand(asked)
		query.AtLeast = demand.token
		version, err := r.insist(ctx, query, try)
		if err == nil {
			r.floor.raise(demand, version)
		}
		if !isForeign(err) || asked != "" || demand.token == "" {
			return err
		}
		r.floor.forget(demand.floor.source)
	}
}

// insist asks again while another replica may do better. It goes round them all without
// waiting, and then with pauses that grow.
func (r *replicas) insist(ctx context.Context, query adapter.Query, try attempt) (string, error) {
	started, patience := time.Now(), query.Patience
	for round, refusals := 0, 0; ; round++ {
		// Other goroutines take turns too, so one may meet the same replica several times.
		count := r.count()
		quick, pause := 4*count, time.Duration(0)
		if round >= quick {
			pause = min(5*time.Millisecond<<min(2*(round-quick), 12), longestPause(query.AtLeast))
		}
		if query.Patience = patience; count > 1 && query.AtLeast != "" {
			if query.Patience = new(pause); patience != nil {
				query.Patience = new(max(0, min(pause, *patience-time.Since(started))))
			}
		}
		version, err := try(r.pick(), query)
		switch code := status.Code(err); {
		case err == nil || errors.As(err, new(finalError)):
			return version, err
		case count == 1:
			// A long-lived stream may have outlived its sidecar.
			if code != codes.Unavailable || round > 0 {
				return "", err
			}
		case code == codes.Aborted:
			if refusals = 0; round >= quick && isOver(ctx, patience, time.Since(started)) {
				return "", err
			}
		case code == codes.Unavailable || isForeign(err):
			if refusals++; refusals > quick+4 {
				return "", err
			}
			if !sleep(ctx, min(pause, time.Second)) {
				return "", status.FromContextError(ctx.Err()).Err()
			}
		default:
			return "", err
		}
	}
}

// longestPause is short, since another replica may catch up meanwhile. But one in another
// epoch must hear from its source twice within a single wait, which takes seconds.
func longestPause(atLeast string) time.Duration {
	if parseVersion(atLeast).epoch == "" {
		return time.Second
	}
	return 10 * time.Second
}

func isOver(ctx context.Context, patience *time.Duration, waited time.Duration) bool {
	if patience != nil {
		return waited >= *patience
	}
	_, bounded := ctx.Deadline()
	return !bounded && waited >= usualPatience
}

func isForeign(err error) bool {
	return status.Code(err) == codes.FailedPrecondition && strings.HasPrefix(status.Convert(err).Message(), adapter.ErrForeign.Error())
}
