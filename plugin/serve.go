package plugin

import (
	"context"
	"errors"
	"net"
	"slices"
	"time"

	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/reflection"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// drainTime is how long running calls get to finish once Serve is told to stop.
const drainTime = 5 * time.Second

// transportOptions suit hosts that keep streams open and ask many small questions.
func transportOptions() []grpc.ServerOption {
	return []grpc.ServerOption{
		// The Java host pings every ten seconds to notice a dead peer.
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 5 * time.Second, PermitWithoutStream: true}),
		// Fixed windows turn off the ping by which gRPC would size them after each request.
		grpc.StaticStreamWindowSize(4 << 20),
		grpc.StaticConnWindowSize(16 << 20),
	}
}

// Serve offers the service on the listener, with gRPC's health and reflection
// services, and closes the listener when it returns.
//
// When the context ends it takes no new questions, gives running ones five seconds
// and returns nil. When the load fails there is nothing to serve, so it stops
// likewise and returns the load's error.
func Serve(ctx context.Context, listener net.Listener, service *adapter.Service, access Access) error {
	stopping, stop := context.WithCancel(ctx)
	defer stop()

	grpcServer := grpc.NewServer(slices.Concat(transportOptions(), access.serverOptions(),
		[]grpc.ServerOption{grpc.ChainStreamInterceptor(endIdleStreams(stopping))})...)
	lcrv1.RegisterReachabilityServiceServer(grpcServer, &server{service: service})
	reflection.Register(grpcServer)
	checks := health.NewServer()
	readiness := lcrv1.ReachabilityService_ServiceDesc.ServiceName
	checks.SetServingStatus(goplugin.GRPCServiceName, grpc_health_v1.HealthCheckResponse_SERVING)
	checks.SetServingStatus(readiness, grpc_health_v1.HealthCheckResponse_NOT_SERVING)
	grpc_health_v1.RegisterHealthServer(grpcServer, checks)

	served := make(chan error, 1)
	go func() {
		served <- grpcServer.Serve(listener)
		stop()
	}()

	loadErr := service.WaitReady(stopping)
	if stopping.Err() != nil {
		loadErr = nil
	} else if loadErr == nil {
		checks.SetServingStatus(readiness, grpc_health_v1.HealthCheckResponse_SERVING)
		<-stopping.Done()
	}

	stop()
	checks.Shutdown()
	impatience := time.AfterFunc(drainTime, grpcServer.Stop)
	defer impatience.Stop()
	grpcServer.GracefulStop()
	if err := <-served; err != nil && !errors.Is(err, grpc.ErrServerStopped) {
		return err
	}
	return loadErr
}
