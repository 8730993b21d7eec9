package plugin

import (
	"context"
	"log/slog"
	"runtime/debug"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// interceptAll wraps both unary and streaming calls.
func interceptAll(wrap func(ctx context.Context, method string, handle func() error) error) []grpc.ServerOption {
	return []grpc.ServerOption{
		grpc.ChainUnaryInterceptor(func(ctx context.Context, request any, info *grpc.UnaryServerInfo, handler grpc.UnaryHandler) (response any, err error) {
			err = wrap(ctx, info.FullMethod, func() (err error) {
				response, err = handler(ctx, request)
				return err
			})
			return response, err
		}),
		grpc.ChainStreamInterceptor(func(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handler grpc.StreamHandler) error {
			return wrap(stream.Context(), info.FullMethod, func() error { return handler(service, stream) })
		}),
	}
}

// recoverPanic must be the last interceptor, since others run the handler in a new goroutine.
func recoverPanic(_ context.Context, method string, handle func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			slog.Error("a request panicked", "method", method, "cause", cause, "stack", string(debug.Stack()))
			err = status.Error(codes.Internal, "internal error: the sidecar's log has the details")
		}
	}()
	return handle()
}

// deadlineGrace is how long a handler that is past its deadline gets to return its own error.
const deadlineGrace = time.Second

// limitStreams applies the service's limits to a streamed call from its first message to
// its last, so that a stalled client does not count as a running request for ever.
func limitStreams(service *adapter.Service) grpc.StreamServerInterceptor {
	return func(server any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handler grpc.StreamHandler) error {
		switch info.FullMethod {
		case lcrv1.ReachabilityService_Reach_FullMethodName, lcrv1.ReachabilityService_Count_FullMethodName,
			lcrv1.ReachabilityService_Between_FullMethodName, lcrv1.ReachabilityService_Witness_FullMethodName,
			lcrv1.ReachabilityService_Tree_FullMethodName, lcrv1.ReachabilityService_Subgraph_FullMethodName,
			lcrv1.ReachabilityService_Paths_FullMethodName, lcrv1.ReachabilityService_Change_FullMethodName:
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
		case <-time.After(deadlineGrace):
			return status.Errorf(codes.DeadlineExceeded, "the call did not end within the limit of %v (%s)", service.Limits().Time, option.Name("Limits.Time"))
		}
	}
}

type admittedStream struct {
	grpc.ServerStream
	ctx context.Context
}

func (s admittedStream) Context() context.Context { return s.ctx }

// accessOptions require TLS, and the token on every call except health checks, as the policy says.
func accessOptions(policy access.Policy) []grpc.ServerOption {
	var options []grpc.ServerOption
	if policy.TLS != nil {
		options = append(options, grpc.Creds(credentials.NewTLS(policy.TLS)))
	}
	if policy.Token != "" {
		options = append(options, interceptAll(func(ctx context.Context, method string, handle func() error) error {
			if strings.HasPrefix(method, "/"+grpc_health_v1.Health_ServiceDesc.ServiceName+"/") {
				return handle()
			}
			if err := policy.Check(metadata.ValueFromIncomingContext(ctx, "authorization")); err != nil {
				return status.Error(codes.Unauthenticated, err.Error())
			}
			return handle()
		})...)
	}
	return options
}
