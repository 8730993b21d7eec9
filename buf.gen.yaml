# Run through `go generate ./plugin`.
version: v2
plugins:
  - local: [go, tool, -modfile=plugin/tools.mod, protoc-gen-go]
    out: .
    opt: module=github.com/lcr-adapter/lcr-adapter
  - local: [go, tool, -modfile=plugin/tools.mod, protoc-gen-go-grpc]
    out: .
    opt: module=github.com/lcr-adapter/lcr-adapter
