package plugin

import (
	"context"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/reflection/grpc_reflection_v1"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// firstReply sends an empty message to a method of any kind.
func (f *fixture) firstReply(t *testing.T, method string, authorization []string) error {
	ctx, cancel := context.WithCancel(metadata.NewOutgoingContext(t.Context(), metadata.MD{"authorization": authorization}))
	defer cancel()
	stream, err := f.connection.NewStream(ctx, &grpc.StreamDesc{ClientStreams: true, ServerStreams: true}, method)
	must(t, err)
	// Receiving tells why either of these failed.
	_, _ = stream.SendMsg(&emptypb.Empty{}), stream.CloseSend()
	return stream.RecvMsg(&emptypb.Empty{})
}

func TestEveryMethodButHealthNeedsTheToken(t *testing.T) {
	f := newGuardedFixture(t, strings.NewReader(oneEdge), access.Policy{Token: "sesame"})
	methods := []string{
		grpc_reflection_v1.ServerReflection_ServerReflectionInfo_FullMethodName,
		"/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
	}
	service := &lcrv1.ReachabilityService_ServiceDesc
	for _, method := range service.Methods {
		methods = append(methods, "/"+service.ServiceName+"/"+method.MethodName)
	}
	for _, stream := range service.Streams {
		methods = append(methods, "/"+service.ServiceName+"/"+stream.StreamName)
	}
	refused := [][]string{nil, {""}, {"Bearer"}, {"sesame"}, {"Basic sesame"}, {"Bearer sesam"}, {"Bearer sesame1"}, {"Bearer SESAME"}, {"Bearer sesame", "Bearer other"}}
	for _, method := range methods {
		for _, authorization := range refused {
			if err := f.firstReply(t, method, authorization); status.Code(err) != codes.Unauthenticated || strings.Contains(err.Error(), "sesam") {
				t.Errorf("%s with %q: got %v", method, authorization, err)
			}
		}
		for _, authorization := range []string{"Bearer sesame", "bearer sesame"} {
			if err := f.firstReply(t, method, []string{authorization}); status.Code(err) == codes.Unauthenticated {
				t.Errorf("%s with %q: got %v", method, authorization, err)
			}
		}
	}
	must(t, f.firstReply(t, grpc_health_v1.Health_Check_FullMethodName, nil))
	must(t, f.firstReply(t, grpc_health_v1.Health_Watch_FullMethodName, nil))
}
