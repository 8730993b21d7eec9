package host

import (
	"context"
	"net/netip"
	"testing"
)

// HeldBytes is how much of a result a client holds back.
const HeldBytes = maxBufferedBytes

// SetAddresses stands in for DNS until the test ends.
func SetAddresses(t *testing.T, addresses func() []netip.Addr) {
	before := lookUp
	lookUp = func(context.Context, string, string) ([]netip.Addr, error) { return addresses(), nil }
	t.Cleanup(func() { lookUp = before })
}
