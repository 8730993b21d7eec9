package plugin

import (
	"context"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter/access"
)

func accessOptions(policy access.Policy) []grpc.ServerOption {
	var options []grpc.ServerOption
	if policy.TLS != nil {
		options = append(options, grpc.Creds(credentials.NewTLS(policy.TLS)))
	}
	if policy.Token != "" {
		guard := tokenGuard{policy}
		options = append(options, grpc.ChainUnaryInterceptor(guard.unary), grpc.ChainStreamInterceptor(guard.stream))
	}
	return options
}

type tokenGuard struct{ policy access.Policy }

func (g tokenGuard) check(ctx context.Context, method string) error {
	if strings.HasPrefix(method, "/"+grpc_health_v1.Health_ServiceDesc.ServiceName+"/") {
		return nil
	}
	if err := g.policy.Check(metadata.ValueFromIncomingContext(ctx, "authorization")); err != nil {
		return status.Error(codes.Unauthenticated, err.Error())
	}
	return nil
}

func (g tokenGuard) unary(ctx context.Context, request any, info *grpc.UnaryServerInfo, handler grpc.UnaryHandler) (any, error) {
	if err := g.check(ctx, info.FullMethod); err != nil {
		return nil, err
	}
	return handler(ctx, request)
}

func (g tokenGuard) stream(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handler grpc.StreamHandler) error {
	if err := g.check(stream.Context(), info.FullMethod); err != nil {
		return err
	}
	return handler(service, stream)
}
