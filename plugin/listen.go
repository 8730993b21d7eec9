package plugin

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"syscall"

	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

var (
	// ErrBadAddress means that an address is not of a form that [Listen] takes.
	ErrBadAddress = errors.New("want HOST:PORT or unix:PATH")
	// ErrBeyondLoopback means that other machines could use an address without a token.
	ErrBeyondLoopback = errors.New("other machines could connect, and there is no token")
)

// Listen opens "HOST:PORT" or "unix:PATH". Only the user who made a socket can
// connect to it. An address beyond loopback needs a token, or Insecure.
func Listen(address string, access Access) (listener net.Listener, err error) {
	if network, location := wire.SplitAddress(address); network == "unix" {
		listener, err = listenUnix(location)
	} else {
		listener, err = listenTCP(location, access)
	}
	if err != nil {
		return nil, fmt.Errorf("listen on %s: %w", address, err)
	}
	return listener, nil
}

func listenTCP(address string, access Access) (net.Listener, error) {
	if _, _, err := net.SplitHostPort(address); err != nil {
		return nil, ErrBadAddress
	}
	// Resolving once makes the address that is checked the one that is bound.
	resolved, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, err
	}
	if !resolved.IP.IsLoopback() && access.Token == "" && !access.Insecure {
		return nil, ErrBeyondLoopback
	}
	return net.ListenTCP("tcp", resolved)
}

func listenUnix(path string) (net.Listener, error) {
	switch {
	// Linux reads a leading @ as an abstract socket, which has no permissions.
	case path == "" || path[0] == '@':
		return nil, ErrBadAddress
	case len(path) > wire.MaxSocketPath:
		return nil, fmt.Errorf("the path of a socket may have at most %d bytes", wire.MaxSocketPath)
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

// isAbandonedSocket recognises what a killed sidecar leaves behind.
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
