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

// defaultPatience is how long a question without a deadline waits for any replica to be new enough.
const defaultPatience = 30 * time.Second

// An attempt sends a question to one sidecar, and returns the version that answered.
type attempt func(rpc rpcClient, query adapter.Query) (version string, err error)

// A permanentError is never retried, whatever its code.
type permanentError struct{ error }

func unwrapPermanent(err error) error {
	if permanent, ok := errors.AsType[permanentError](err); ok {
		return unwrapPermanent(permanent.error)
	}
	return err
}

// replicas are the one or more sidecars of an attached client.
type replicas struct {
	discovery *discovery
	// ready balances round-robin over the replicas that report ready. It connects on first use.
	ready *grpc.ClientConn
	// first goes to the first replica that accepts a connection. When none is ready, that one can say why.
	first    *grpc.ClientConn
	versions versionTracker
}

func (r *replicas) count() int { return int(r.discovery.replicas.Load()) }

func (r *replicas) pick() rpcClient {
	if r.count() > 1 && r.ready.GetState() != connectivity.TransientFailure {
		return newRPCClient(r.ready)
	}
	return newRPCClient(r.first)
}

func (r *replicas) refuseChanges(ctx context.Context, description *grpc.StreamDesc, connection *grpc.ClientConn, method string, open grpc.Streamer, options ...grpc.CallOption) (grpc.ClientStream, error) {
	if method == lcrv1.ReachabilityService_Change_FullMethodName && max(r.count(), len(r.discovery.targets)) > 1 {
		return nil, status.Error(codes.FailedPrecondition, "the address names several replicas, and a change would reach only one: attach to the sidecar that takes changes")
	}
	return open(ctx, description, connection, method, options...)
}

// ask gets an answer that is no older than any before it.
func (r *replicas) ask(ctx context.Context, query adapter.Query, try attempt) error {
	for asked := query.AtLeast; ; {
		required := r.versions.require(asked)
		query.AtLeast = required.token
		version, err := r.retry(ctx, query, try)
		if err == nil {
			r.versions.recordAnswer(required, version)
		}
		if !isForeign(err) || asked != "" || required.token == "" {
			return err
		}
		// The replicas now follow another source than the one whose version was remembered.
		r.versions.forget(required.newest.Source)
	}
}

// retry repeats an attempt while another replica may succeed: at first without waiting,
// and then with exponential backoff. If a replica is behind, the pause is spent there,
// as the query's Patience.
func (r *replicas) retry(ctx context.Context, query adapter.Query, try attempt) (string, error) {
	started, patience := time.Now(), query.Patience
	for round, failures := 0, 0; ; round++ {
		// Other goroutines advance the round-robin too, so this one may get the same replica several times.
		count := r.count()
		roundsWithoutPause, pause := 4*count, time.Duration(0)
		if round >= roundsWithoutPause {
			pause = min(5*time.Millisecond<<min(2*(round-roundsWithoutPause), 12), maxPause(query.AtLeast))
		}
		query.Patience = patience
		if count > 1 && query.AtLeast != "" {
			query.Patience = new(pause)
			if patience != nil {
				query.Patience = new(max(0, min(pause, *patience-time.Since(started))))
			}
		}
		version, err := try(r.pick(), query)
		switch code := status.Code(err); {
		case err == nil || errors.As(err, new(permanentError)):
			return version, err
		case count == 1:
			// Retry once, since a long-lived stream may lead to a sidecar that has been restarted.
			if code != codes.Unavailable || round > 0 {
				return "", err
			}
		case code == codes.Aborted:
			failures = 0 // This replica works, and is only behind.
			if round >= roundsWithoutPause && isOutOfPatience(ctx, patience, time.Since(started)) {
				return "", err
			}
		case code == codes.Unavailable || code == codes.Unimplemented || isForeign(err):
			// During an upgrade, only some replicas may know a new call.
			failures++
			if failures > roundsWithoutPause+4 {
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

// maxPause is short, since another replica may catch up meanwhile. It is longer for versions
// with epochs: a replica in another epoch must poll its source twice within one wait.
func maxPause(atLeast string) time.Duration {
	if parseVersion(atLeast).Epoch == "" {
		return time.Second
	}
	return 10 * time.Second
}

func isOutOfPatience(ctx context.Context, patience *time.Duration, waited time.Duration) bool {
	if patience != nil {
		return waited >= *patience
	}
	_, bounded := ctx.Deadline()
	return !bounded && waited >= defaultPatience
}

func isForeign(err error) bool {
	return status.Code(err) == codes.FailedPrecondition && strings.HasPrefix(status.Convert(err).Message(), adapter.ErrForeign.Error())
}
