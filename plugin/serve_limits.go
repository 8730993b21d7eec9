package plugin

import (
	"context"
	"log/slog"
	"runtime/debug"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// recoveryOptions must come last, since other interceptors give the handler a goroutine of its own.
func recoveryOptions() []grpc.ServerOption {
	return []grpc.ServerOption{
		grpc.ChainUnaryInterceptor(func(ctx context.Context, request any, info *grpc.UnaryServerInfo, handler grpc.UnaryHandler) (_ any, err error) {
			defer survive(info.FullMethod, &err)
			return handler(ctx, request)
		}),
		grpc.ChainStreamInterceptor(func(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handler grpc.StreamHandler) (err error) {
			defer survive(info.FullMethod, &err)
			return handler(service, stream)
		}),
	}
}

func survive(method string, err *error) {
	if cause := recover(); cause != nil {
		slog.Error("a request panicked", "method", method, "cause", cause, "stack", string(debug.Stack()))
		*err = status.Error(codes.Internal, "internal error: the sidecar's log has the details")
	}
}

// lastWord is how long a call that is over its time gets to say so itself.
const lastWord = time.Second

// limitStreams brings the whole of a streamed call under the service's limits, so that
// a client that stops sending or receiving does not keep its place.
func limitStreams(service *adapter.Service) grpc.StreamServerInterceptor {
	return func(server any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handler grpc.StreamHandler) error {
		switch info.FullMethod {
		case lcrv1.ReachabilityService_Reach_FullMethodName, lcrv1.ReachabilityService_Count_FullMethodName,
			lcrv1.ReachabilityService_Between_FullMethodName, lcrv1.ReachabilityService_Witness_FullMethodName,
			lcrv1.ReachabilityService_Change_FullMethodName:
		default:
			return handler(server, stream)
		}
		ctx, done, err := service.Admit(stream.Context())
		if err != nil {
			return toStatus(err)
		}
		defer done()
		// Only returning from the call interrupts a Send or a Recv.
		handled := make(chan error, 1)
		go func() { handled <- handler(server, admittedStream{stream, ctx}) }()
		select {
		case err := <-handled:
			return err
		case <-ctx.Done():
		}
		select {
		case err := <-handled:
			return err
		case <-time.After(lastWord):
			return status.Errorf(codes.DeadlineExceeded, "the call did not end within the limit of %v (--max-time)", service.Limits().Time)
		}
	}
}

type admittedStream struct {
	grpc.ServerStream
	ctx context.Context
}

func (s admittedStream) Context() context.Context { return s.ctx }
