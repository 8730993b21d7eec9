package plugin

import (
	"context"
	"sync/atomic"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

var errStopping = status.Error(codes.Unavailable, "the sidecar is stopping")

// endIdleStreams ends each long-lived stream once the shutdown has begun and the stream
// is between two questions. Hosts keep such streams open, and a graceful stop would
// otherwise always run into its timeout.
//
// Only returning from the call interrupts a Recv. So the handler gets a goroutine of
// its own, which costs nothing per message.
func endIdleStreams(stopping context.Context) grpc.StreamServerInterceptor {
	return func(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handler grpc.StreamHandler) error {
		if info.FullMethod != lcrv1.ReachabilityService_Ask_FullMethodName && info.FullMethod != lcrv1.ReachabilityService_Stream_FullMethodName {
			return handler(service, stream)
		}
		tracked := &idleTrackingStream{ServerStream: stream, stopping: stopping}
		handled := make(chan error, 1)
		go func() { handled <- handler(service, tracked) }()
		select {
		case err := <-handled:
			return err
		case <-stopping.Done():
		}
		if tracked.idle.Swap(false) {
			return errStopping
		}
		return <-handled
	}
}

// An idleTrackingStream knows when its handler waits for a new question.
type idleTrackingStream struct {
	grpc.ServerStream
	stopping context.Context
	// inQuestion means that a question has begun, and its answer has not.
	inQuestion atomic.Bool
	// idle is set while the handler waits for a new question. The shutdown and an arriving
	// question race to clear it. The first one wins: the stream ends, or the question is answered.
	idle atomic.Bool
}

func (s *idleTrackingStream) RecvMsg(message any) error {
	if s.inQuestion.Swap(true) {
		return s.ServerStream.RecvMsg(message)
	}
	s.idle.Store(true)
	if s.stopping.Err() != nil {
		return errStopping
	}
	err := s.ServerStream.RecvMsg(message)
	if !s.idle.Swap(false) {
		return errStopping
	}
	return err
}

func (s *idleTrackingStream) SendMsg(message any) error {
	s.inQuestion.Store(false)
	return s.ServerStream.SendMsg(message)
}
