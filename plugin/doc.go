// Package plugin is the sidecar's side of the RPC boundary. It offers an
// [adapter.Service] as the gRPC service in proto/lcr/v1/reachability.proto, either
// as a hashicorp/go-plugin child ([ServeChild]) or on a listener ([Serve]).
//
// Programs that ask questions import package host instead.
//
// Every call and every stream runs in its own goroutine. The requests of one
// stream are answered in order, one at a time.
package plugin

//go:generate go -C .. tool -modfile=plugin/tools.mod buf lint
//go:generate go -C .. tool -modfile=plugin/tools.mod buf generate
