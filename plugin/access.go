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
