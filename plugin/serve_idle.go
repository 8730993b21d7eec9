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

// endIdleStreams ends each long-lived stream once the stop has begun and the stream
// is between two questions. Hosts keep such streams open, and a graceful stop would
// otherwise always take its whole time.
//
// Only returning from the call interrupts a Recv. So the handler gets a goroutine of
// its own, which costs nothing per message.
func endIdleStreams(stopping context.Context) grpc.StreamServerInterceptor {
	return func(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handler grpc.StreamHandler) error {
		if info.FullMethod != lcrv1.ReachabilityService_Ask_FullMethodName && info.FullMethod != lcrv1.ReachabilityService_Stream_FullMethodName {
			return handler(service, stream)
		}
		watched := &watchedStream{ServerStream: stream, stopping: stopping}
		handled := make(chan error, 1)
		go func() { handled <- handler(service, watched) }()
		select {
		case err := <-handled:
			return err
		case <-stopping.Done():
		}
		if watched.idle.Swap(false) {
			return errStopping
		}
		return <-handled
	}
}

// A watchedStream knows when its handler waits for a new question.
type watchedStream struct {
	grpc.ServerStream
	stopping context.Context
	// asked means that a question has begun, and its answer has not.
	asked atomic.Bool
	// Whoever clears idle decides: the stop ends the stream, or a question goes on.
	idle atomic.Bool
}

func (s *watchedStream) RecvMsg(message any) error {
	if s.asked.Swap(true) {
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

func (s *watchedStream) SendMsg(message any) error {
	s.asked.Store(false)
	return s.ServerStream.SendMsg(message)
}
