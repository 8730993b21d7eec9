package plugin

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

// Access says who may use a listener. Give the same to [Listen] and [Serve].
type Access struct {
	// Token, unless empty, must come as "authorization: Bearer TOKEN" with every
	// call but those of the health service.
	Token string
	// TLS, unless nil, is required of every connection.
	TLS *tls.Config
	// Insecure allows a TCP address beyond loopback without a token.
	Insecure bool
}

func (a Access) serverOptions() []grpc.ServerOption {
	var options []grpc.ServerOption
	if a.TLS != nil {
		options = append(options, grpc.Creds(credentials.NewTLS(a.TLS)))
	}
	if a.Token != "" {
		guard := tokenGuard(sha256.Sum256([]byte(a.Token)))
		options = append(options, grpc.ChainUnaryInterceptor(guard.unary), grpc.ChainStreamInterceptor(guard.stream))
	}
	return options
}

// A tokenGuard is the token's digest, so that not even its length shows in the
// time that a comparison takes.
type tokenGuard [sha256.Size]byte

func (g tokenGuard) check(ctx context.Context, method string) error {
	if strings.HasPrefix(method, "/"+grpc_health_v1.Health_ServiceDesc.ServiceName+"/") {
		return nil
	}
	values := metadata.ValueFromIncomingContext(ctx, "authorization")
	if len(values) == 0 {
		return status.Error(codes.Unauthenticated, "the sidecar needs a token, and none was sent")
	}
	scheme, token, _ := strings.Cut(values[0], " ")
	if len(values) > 1 || !strings.EqualFold(scheme, "Bearer") {
		return status.Error(codes.Unauthenticated, `send the token once, as "authorization: Bearer TOKEN"`)
	}
	if digest := sha256.Sum256([]byte(token)); subtle.ConstantTimeCompare(digest[:], g[:]) != 1 {
		return status.Error(codes.Unauthenticated, "the token is wrong")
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
