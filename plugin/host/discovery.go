package host

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/manual"

	"github.com/lcr-adapter/lcr-adapter/adapter/access"
)

const (
	// lookupInterval is how often names are looked up. gRPC's own resolver would do so only
	// after a failure, and so never find a replica that was added.
	lookupInterval = 5 * time.Second
	// minLookupInterval limits the rate of the lookups that failed connections trigger.
	minLookupInterval = 250 * time.Millisecond
)

var lookUp = net.DefaultResolver.LookupNetIP

// A target is one entry of [Remote.Address].
type target struct {
	// name is empty if there is nothing to look up.
	name, port string
	addresses  []resolver.Address
	// replicas counts a host that has both an IPv4 and an IPv6 address only once.
	replicas int
}

func parseTargets(list string) (targets []target, err error) {
	if whole, _ := access.ParseAddress(list); whole.IsSocket {
		return []target{{addresses: []resolver.Address{{Addr: list, ServerName: "localhost"}}, replicas: 1}}, nil
	}
	var seen []string
	for address := range strings.SplitSeq(list, ",") {
		address = strings.TrimSpace(address)
		parsed, err := access.ParseAddress(address)
		if err != nil || parsed.IsSocket || !parsed.CanDial() {
			return nil, fmt.Errorf("invalid address %q: want HOST:PORT, several of them with commas between, or one unix:PATH", address)
		}
		if slices.Contains(seen, address) {
			continue
		}
		seen = append(seen, address)
		if _, err := netip.ParseAddr(parsed.Host); err == nil || parsed.Host == "" {
			targets = append(targets, target{addresses: []resolver.Address{{Addr: address, ServerName: address}}, replicas: 1})
		} else {
			targets = append(targets, target{name: parsed.Host, port: parsed.Port})
		}
	}
	return targets, nil
}

// resolve keeps the previous addresses if the name has none now.
func (t *target) resolve(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, lookupInterval)
	defer cancel()
	ips, err := lookUp(ctx, "ip", t.name)
	if err != nil {
		return err
	}
	t.addresses = nil
	var ipv4Count int
	for _, ip := range ips {
		// The certificate is checked against the server name.
		address := resolver.Address{Addr: net.JoinHostPort(ip.Unmap().String(), t.port), ServerName: net.JoinHostPort(t.name, t.port)}
		if slices.ContainsFunc(t.addresses, address.Equal) {
			continue
		}
		t.addresses = append(t.addresses, address)
		if ip.Unmap().Is4() {
			ipv4Count++
		}
	}
	t.replicas = max(ipv4Count, len(t.addresses)-ipv4Count)
	return nil
}

// A discovery looks up the replicas' addresses, and passes them to gRPC's channels.
type discovery struct {
	targets    []target
	resolvers  []*manual.Resolver
	resolveNow chan struct{}
	replicas   atomic.Int64
}

// newResolver returns the resolver for one channel. Call it before the first update.
func (d *discovery) newResolver() *manual.Resolver {
	r := manual.NewBuilderWithScheme("lcr")
	r.ResolveNowCallback = func(resolver.ResolveNowOptions) {
		select {
		case d.resolveNow <- struct{}{}:
		default:
		}
	}
	d.resolvers = append(d.resolvers, r)
	return r
}

// update fails only if no address is known at all.
func (d *discovery) update(ctx context.Context) (err error) {
	var addresses []resolver.Address
	var replicas int
	for i := range d.targets {
		t := &d.targets[i]
		if t.name != "" {
			err = errors.Join(err, t.resolve(ctx))
		}
		addresses, replicas = append(addresses, t.addresses...), replicas+t.replicas
	}
	if len(addresses) == 0 {
		return err
	}
	d.replicas.Store(int64(replicas))
	for _, r := range d.resolvers {
		r.UpdateState(resolver.State{Addresses: addresses})
	}
	return nil
}

// keepUpdating returns when the context ends, or at once if there are no names.
func (d *discovery) keepUpdating(ctx context.Context) {
	if !slices.ContainsFunc(d.targets, func(t target) bool { return t.name != "" }) {
		return
	}
	for sleep(ctx, minLookupInterval) {
		select {
		case <-d.resolveNow:
		case <-time.After(lookupInterval):
		case <-ctx.Done():
			return
		}
		_ = d.update(ctx) // It cannot fail: the addresses from the first update are kept.
	}
}

// sleep returns false if the context has ended.
func sleep(ctx context.Context, pause time.Duration) bool {
	select {
	case <-time.After(pause):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}
