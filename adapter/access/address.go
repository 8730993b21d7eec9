package access

import (
	"context"
	"errors"
	"net"
	"strings"
)

// ErrBadAddress means that an address is not of a form that [Listen] takes.
var ErrBadAddress = errors.New("want HOST:PORT or unix:PATH")

// An Address is a Unix socket with a Path, or else a TCP Host and Port.
type Address struct {
	IsSocket         bool
	Path, Host, Port string
}

// ParseAddress reads "HOST:PORT", "unix:PATH" or "unix://PATH". Any part may be empty.
func ParseAddress(text string) (Address, error) {
	if path, isSocket := strings.CutPrefix(text, "unix:"); isSocket {
		return Address{IsSocket: true, Path: strings.TrimPrefix(path, "//")}, nil
	}
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		return Address{}, ErrBadAddress
	}
	return Address{Host: host, Port: port}, nil
}

// FormatAddress writes a listener's address in the form that [ParseAddress] reads.
func FormatAddress(address net.Addr) string {
	if address.Network() == "unix" {
		return "unix:" + address.String()
	}
	return address.String()
}

// CanDial reports whether the address has a path or a port. A URL has neither.
func (a Address) CanDial() bool {
	return a.Path != "" || a.Port != "" && !strings.Contains(a.Port, "/")
}

// Dial connects to the address.
func (a Address) Dial(ctx context.Context) (net.Conn, error) {
	if a.IsSocket {
		return new(net.Dialer).DialContext(ctx, "unix", a.Path)
	}
	return new(net.Dialer).DialContext(ctx, "tcp", net.JoinHostPort(a.Host, a.Port))
}
