package plugin

import (
	"cmp"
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
	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

const (
	// drainTimeout is how long running calls get to finish once Serve is told to stop,
	// unless the service's time limit is longer.
	drainTimeout = 5 * time.Second
	// readinessInterval is how often the health service is updated.
	readinessInterval = 100 * time.Millisecond
	// maxMessageBytes is gRPC's default limit.
	maxMessageBytes = 4 << 20
	// maxHeaderBytes is the same as for HTTP. gRPC would take 16 MiB, before the token is checked.
	maxHeaderBytes = 256 << 10
)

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
// When the context ends it takes no new questions, lets running ones finish and
// returns nil. When the load fails there is nothing to serve, so it stops likewise
// and returns the load's error.
func Serve(ctx context.Context, listener net.Listener, service *adapter.Service, policy access.Policy) error {
	stopping, stop := context.WithCancel(ctx)
	defer stop()

	limits := service.Limits()
	grpcServer := grpc.NewServer(slices.Concat(transportOptions(), accessOptions(policy), []grpc.ServerOption{
		grpc.MaxRecvMsgSize(int(min(cmp.Or(limits.RequestBytes, maxMessageBytes), maxMessageBytes))),
		grpc.MaxHeaderListSize(maxHeaderBytes),
		// Pings detect a peer that died in the middle of an answer, so that its request ends.
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: time.Minute}),
		grpc.ChainStreamInterceptor(endIdleStreams(stopping), limitStreams(service)),
	}, interceptAll(recoverPanic))...)
	registerServices(grpcServer, service)
	reflection.Register(grpcServer)
	healthServer := health.NewServer()
	readiness := lcrv1.ReachabilityService_ServiceDesc.ServiceName
	healthServer.SetServingStatus(goplugin.GRPCServiceName, grpc_health_v1.HealthCheckResponse_SERVING)
	healthServer.SetServingStatus(readiness, grpc_health_v1.HealthCheckResponse_NOT_SERVING)
	grpc_health_v1.RegisterHealthServer(grpcServer, healthServer)

	served := make(chan error, 1)
	go func() {
		served <- grpcServer.Serve(listener)
		stop()
	}()

	loadErr := service.WaitReady(stopping)
	if stopping.Err() != nil {
		loadErr = nil
	} else if loadErr == nil {
		reportReadiness(stopping, service, healthServer, readiness)
	}

	stop()
	healthServer.Shutdown()
	forceStop := time.AfterFunc(max(drainTimeout, limits.Time+deadlineGrace), grpcServer.Stop)
	defer forceStop.Stop()
	grpcServer.GracefulStop()
	if err := <-served; err != nil && !errors.Is(err, grpc.ErrServerStopped) {
		return err
	}
	return loadErr
}

func registerServices(grpcServer *grpc.Server, service *adapter.Service) {
	lcrv1.RegisterReachabilityServiceServer(grpcServer, &server{service: service})
	lcrv1.RegisterExportServiceServer(grpcServer, &exportServer{service: service})
}

func reportReadiness(ctx context.Context, service *adapter.Service, healthServer *health.Server, name string) {
	for ctx.Err() == nil {
		status := grpc_health_v1.HealthCheckResponse_SERVING
		if service.Ready() != nil {
			status = grpc_health_v1.HealthCheckResponse_NOT_SERVING
		}
		healthServer.SetServingStatus(name, status)
		select {
		case <-time.After(readinessInterval):
		case <-ctx.Done():
		}
	}
}
