package wire

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// PluginName is the name under which a go-plugin host asks for the [Plugin].
const PluginName = "reachability"

// Handshake is what a host and its child check of each other.
var Handshake = goplugin.HandshakeConfig{
	ProtocolVersion:  1,
	MagicCookieKey:   "LCR_ADAPTER_PLUGIN",
	MagicCookieValue: "reachability",
}

// A Plugin connects the gRPC service to go-plugin, in both the child and the host.
type Plugin struct {
	goplugin.NetRPCUnsupportedPlugin
	// Register adds the child's services to its server. The host leaves it nil.
	Register func(*grpc.Server)
}

// GRPCServer runs in the child.
func (p *Plugin) GRPCServer(_ *goplugin.GRPCBroker, server *grpc.Server) error {
	p.Register(server)
	return nil
}

// GRPCClient runs in the host.
func (*Plugin) GRPCClient(_ context.Context, _ *goplugin.GRPCBroker, connection *grpc.ClientConn) (any, error) {
	return lcrv1.NewReachabilityServiceClient(connection), nil
}

const (
	// maxSocketPath is the limit on macOS. The limit on Linux is a little higher.
	maxSocketPath = 103
	// SocketFolderPrefix starts the name of a folder that exists only to hold one
	// child's socket, and that whichever side ends last may remove.
	SocketFolderPrefix = "lcr-plugin-"
	// longestSocketName is the longest name that go-plugin gives a socket.
	longestSocketName = "plugin4294967295"
)

// CheckSocketFolder fails if go-plugin could not announce a socket in the folder.
func CheckSocketFolder(folder string) error {
	if len(filepath.Join(folder, longestSocketName)) > maxSocketPath {
		return fmt.Errorf("the path %s is too long to hold a socket: use one of at most %d bytes",
			folder, maxSocketPath-len(longestSocketName)-1)
	}
	if strings.ContainsAny(folder, "|\n") {
		return fmt.Errorf("the path %q holds a character that the handshake cannot carry", folder)
	}
	return nil
}

// NewSocketFolder makes a folder that only this user can enter, because go-plugin
// does not restrict the socket itself.
func NewSocketFolder() (string, error) {
	parent, err := filepath.Abs(os.TempDir())
	if err != nil || CheckSocketFolder(filepath.Join(parent, SocketFolderPrefix+"4294967295")) != nil {
		parent = "/tmp"
	}
	folder, err := os.MkdirTemp(parent, SocketFolderPrefix)
	if err != nil {
		return "", fmt.Errorf("make a folder for the socket: %w", err)
	}
	return folder, nil
}
