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
)

const (
	// lookPause is how often names are looked up. gRPC's own resolver would do so only
	// after a failure, and so never find a replica that was added.
	lookPause = 5 * time.Second
	// shortestPause limits the look-ups that failed connections ask for.
	shortestPause = 250 * time.Millisecond
)

var lookUp = net.DefaultResolver.LookupNetIP

// A place is one entry of [Remote.Address].
type place struct {
	// name is empty if there is nothing to look up.
	name, port string
	found      []resolver.Address
	// replicas counts a host with an IPv4 and an IPv6 address once.
	replicas int
}

func parsePlaces(list string) (places []place, err error) {
	if strings.HasPrefix(list, "unix:") {
		return []place{{found: []resolver.Address{{Addr: list, ServerName: "localhost"}}, replicas: 1}}, nil
	}
	var seen []string
	for address := range strings.SplitSeq(list, ",") {
		address = strings.TrimSpace(address)
		host, port, err := net.SplitHostPort(address)
		if err != nil || host == "unix" || port == "" || strings.Contains(port, "/") {
			return nil, fmt.Errorf("invalid address %q: want HOST:PORT, several of them with commas between, or one unix:PATH", address)
		}
		if slices.Contains(seen, address) {
			continue
		}
		seen = append(seen, address)
		if _, err := netip.ParseAddr(host); err == nil || host == "" {
			places = append(places, place{found: []resolver.Address{{Addr: address, ServerName: address}}, replicas: 1})
		} else {
			places = append(places, place{name: host, port: port})
		}
	}
	return places, nil
}

// look keeps the addresses from before if the name has none now.
func (p *place) look(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, lookPause)
	defer cancel()
	ips, err := lookUp(ctx, "ip", p.name)
	if err != nil {
		return err
	}
	p.found = nil
	var version4 int
	for _, ip := range ips {
		// The certificate is checked against the server name.
		address := resolver.Address{Addr: net.JoinHostPort(ip.Unmap().String(), p.port), ServerName: net.JoinHostPort(p.name, p.port)}
		if slices.ContainsFunc(p.found, address.Equal) {
			continue
		}
		if p.found = append(p.found, address); ip.Unmap().Is4() {
			version4++
		}
	}
	p.replicas = max(version4, len(p.found)-version4)
	return nil
}

// A directory tells gRPC's channels where the replicas are.
type directory struct {
	places    []place
	resolvers []*manual.Resolver
	wanted    chan struct{}
	replicas  atomic.Int64
}

func newDirectory(list string) (*directory, error) {
	places, err := parsePlaces(list)
	return &directory{places: places, wanted: make(chan struct{}, 1)}, err
}

// resolver returns one for one more channel. It cannot be called after update.
func (d *directory) resolver() *manual.Resolver {
	r := manual.NewBuilderWithScheme("lcr")
	r.ResolveNowCallback = func(resolver.ResolveNowOptions) {
		select {
		case d.wanted <- struct{}{}:
		default:
		}
	}
	d.resolvers = append(d.resolvers, r)
	return r
}

// update fails only if no address is known at all.
func (d *directory) update(ctx context.Context) (err error) {
	var addresses []resolver.Address
	var replicas int
	for i := range d.places {
		p := &d.places[i]
		if p.name != "" {
			err = errors.Join(err, p.look(ctx))
		}
		addresses, replicas = append(addresses, p.found...), replicas+p.replicas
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
func (d *directory) keepUpdating(ctx context.Context) {
	if !slices.ContainsFunc(d.places, func(p place) bool { return p.name != "" }) {
		return
	}
	for sleep(ctx, shortestPause) {
		select {
		case <-d.wanted:
		case <-time.After(lookPause):
		case <-ctx.Done():
			return
		}
		_ = d.update(ctx) // The first has found addresses, and they are kept.
	}
}

// sleep reports whether the context outlasted it.
func sleep(ctx context.Context, pause time.Duration) bool {
	select {
	case <-time.After(pause):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}
