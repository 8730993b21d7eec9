package wire

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	goplugin "github.com/hashicorp/go-plugin"
)

// PluginName is the name under which a go-plugin host asks for the service.
const PluginName = "reachability"

// Handshake is what a host and its child check of each other.
var Handshake = goplugin.HandshakeConfig{
	ProtocolVersion:  1,
	MagicCookieKey:   "LCR_ADAPTER_PLUGIN",
	MagicCookieValue: "reachability",
}

const (
	// MaxSocketPath is the longest path of a Unix socket on macOS, and a little
	// less than on Linux.
	MaxSocketPath = 103
	// SocketFolderPrefix starts the name of a folder that exists only to hold one
	// child's socket, and that whichever side ends last may remove.
	SocketFolderPrefix = "lcr-plugin-"
	// longestSocketName is the longest name that go-plugin gives a socket.
	longestSocketName = "plugin4294967295"
)

// CheckSocketFolder fails if go-plugin could not announce a socket in the folder.
func CheckSocketFolder(folder string) error {
	if len(filepath.Join(folder, longestSocketName)) > MaxSocketPath {
		return fmt.Errorf("the path %s is too long to hold a socket: use one of at most %d bytes",
			folder, MaxSocketPath-len(longestSocketName)-1)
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

// SplitAddress reads "unix:PATH", "unix://PATH" or "HOST:PORT".
func SplitAddress(address string) (network, location string) {
	if path, isSocket := strings.CutPrefix(address, "unix:"); isSocket {
		return "unix", strings.TrimPrefix(path, "//")
	}
	return "tcp", address
}
