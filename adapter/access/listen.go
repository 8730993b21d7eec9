package access

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"syscall"
)

// ErrBeyondLoopback means that other machines could use an address without a token.
var ErrBeyondLoopback = errors.New("other machines could connect, and there is no token")

// Listen opens "HOST:PORT" or "unix:PATH". Only the user who made a socket can
// connect to it. An address beyond loopback needs a token, or Insecure.
func Listen(address string, policy Policy) (listener net.Listener, err error) {
	parsed, err := ParseAddress(address)
	if parsed.IsSocket {
		listener, err = listenUnix(parsed.Path)
	} else if err == nil {
		listener, err = listenTCP(address, policy)
	}
	if err != nil {
		return nil, fmt.Errorf("listen on %s: %w", address, err)
	}
	return listener, nil
}

func listenTCP(address string, policy Policy) (net.Listener, error) {
	// Resolve only once, so that the address that is checked is also the one that is bound.
	resolved, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, err
	}
	if !resolved.IP.IsLoopback() && policy.Token == "" && !policy.Insecure {
		return nil, ErrBeyondLoopback
	}
	return net.ListenTCP("tcp", resolved)
}

// maxSocketPath is the limit on macOS. The limit on Linux is a little higher.
const maxSocketPath = 103

func listenUnix(path string) (net.Listener, error) {
	switch {
	// Linux reads a leading @ as an abstract socket, which has no permissions.
	case path == "" || path[0] == '@':
		return nil, ErrBadAddress
	case len(path) > maxSocketPath:
		return nil, fmt.Errorf("the path of a socket may have at most %d bytes", maxSocketPath)
	}
	if isAbandonedSocket(path) {
		if err := os.Remove(path); err != nil {
			return nil, err
		}
	}
	listener, err := net.Listen("unix", path)
	if err != nil {
		return nil, err
	}
	if err := os.Chmod(path, 0o600); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return listener, nil
}

// isAbandonedSocket reports whether path is a socket with no listener, as a killed sidecar leaves.
func isAbandonedSocket(path string) bool {
	if info, err := os.Lstat(path); err != nil || info.Mode().Type() != fs.ModeSocket {
		return false
	}
	connection, err := net.Dial("unix", path)
	if err == nil {
		_ = connection.Close()
	}
	return errors.Is(err, syscall.ECONNREFUSED)
}
