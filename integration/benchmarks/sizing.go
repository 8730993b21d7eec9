package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/servertest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

// A footprint is the memory and disk that one graph needs, in bytes. The last three are zero without Linux's /proc.
type footprint struct {
	status                    adapter.Status
	snapshot                  snapshotCost
	resident, reload, rebuild float64
}

func sizing(h *harness) (*table, error) {
	t := newTable(2, "Graph", "Index", "Edges", "Edges a node", "Graph", "Names", "Indexes", "Snapshot", "Resident", "Peak: `load`", "Peak: reload", "Peak: rebuild")
	// The footprint of a tiny graph is subtracted, since it would hide the cost of a small one.
	base, err := h.measureFootprint("examples/access.ttl", "auto")
	if err != nil {
		return nil, err
	}
	for _, row := range []struct {
		graph input
		index string
		flags []string
	}{
		{input{real: "wn18rr"}, "auto", nil},
		{input{real: "codex-m"}, "auto", nil},
		{input{real: "fb15k237"}, "auto", nil},
		{generated("pa", 125e3, 6, 8), "auto", nil},
		{generated("pa", 1e6, 6, 8), "auto", nil},
		{generated("er", 1e6, 6, 8), "auto", nil},
		{input{triples: 2e6}, "views", nil},
		{input{triples: 2e6}, "views", []string{"--no-literals"}},
		{input{triples: 20e6}, "views", nil},
	} {
		data, err := h.graphFile(row.graph)
		if errors.Is(err, errNoRealGraphs) {
			continue
		} else if err != nil {
			return nil, err
		}
		f, err := h.measureFootprint(data, row.index, row.flags...)
		if err == nil && row.graph.model != "" {
			err = h.measureRebuild(&f)
		}
		if err != nil {
			return nil, err
		}
		name := strings.TrimSuffix(row.graph.String(), ", drawn")
		for _, flag := range row.flags {
			name += ", `" + flag + "`"
		}
		t.add(append([]string{name, row.index}, f.cells(base)...)...)
	}
	return t, os.Remove(h.snapshotFile())
}

func (f footprint) cells(base footprint) []string {
	s, edges := f.status, float64(f.status.Edges)
	cells := []string{number(edges), number(edges / float64(s.Nodes))}
	for _, size := range []float64{
		float64(s.GraphBytes), float64(s.NameBytes), float64(s.LandmarkBytes + s.ViewBytes), f.snapshot.bytes,
		f.resident - base.resident, f.snapshot.peakBytes - base.snapshot.peakBytes, f.reload - base.reload, f.rebuild - base.resident,
	} {
		if size <= 0 {
			cells = append(cells, "")
		} else {
			cells = append(cells, number(size/edges))
		}
	}
	return cells
}

// measureFootprint writes a snapshot, serves it, and reloads it.
func (h *harness) measureFootprint(data, index string, flags ...string) (f footprint, err error) {
	f.snapshot, err = h.writeSnapshot(data, index, flags...)
	if err != nil {
		return f, err
	}
	server, err := sidecartest.Launch(h.ctx, h.binary, nil, "--data", h.snapshotFile())
	if err != nil {
		return f, err
	}
	defer server.Kill()
	f.status, err = h.awaitStatus(server, func(adapter.Status) bool { return true })
	if err != nil {
		return f, err
	}
	f.resident = processBytes(server, "VmRSS")
	if err := server.Process.Signal(syscall.SIGHUP); err != nil {
		return f, err
	}
	_, err = h.awaitStatus(server, func(s adapter.Status) bool { return s.Loads > f.status.Loads })
	f.reload = processBytes(server, "VmHWM")
	return f, err
}

// measureRebuild adds random edges to a generated graph until the overlay is large enough to force a rebuild.
func (h *harness) measureRebuild(f *footprint) error {
	const batch, overlayShare = 10_000, 8
	server, err := sidecartest.Launch(h.ctx, h.binary, nil, "--data", h.snapshotFile(), "--writable")
	if err != nil {
		return err
	}
	defer server.Kill()
	random := rand.New(rand.NewPCG(1, 1))
	node := func() string { return fmt.Sprintf("urn:v:%d", random.IntN(f.status.Nodes)) }
	// A few of the edges are there already.
	for range f.status.Edges/overlayShare/batch + 2 {
		edges := make([][3]string, batch)
		for i := range edges {
			edges[i] = [3]string{node(), "urn:p:1", node()}
		}
		if err := postJSON(h.ctx, http.DefaultClient, server.URL("/v1/changes"), map[string]any{"add": edges}, new(any)); err != nil {
			return err
		}
	}
	_, err = h.awaitStatus(server, func(s adapter.Status) bool { return s.Rebuilds > 0 })
	f.rebuild = processBytes(server, "VmHWM")
	return err
}

// awaitStatus waits for a server that is indexed and meets the condition.
func (h *harness) awaitStatus(server *sidecartest.Server, meets func(adapter.Status) bool) (status adapter.Status, err error) {
	err = servertest.Await(h.ctx, 5*time.Minute, func(ctx context.Context) (bool, error) {
		reply, err := servertest.Send(ctx, http.DefaultClient, http.MethodGet, server.URL("/v1/status"), "", "*/*", nil)
		if err == nil {
			err = json.Unmarshal(reply, &status)
		}
		return status.Phase == adapter.Ready && meets(status), err
	})
	if err != nil {
		return status, fmt.Errorf("%w\n%s", err, server.Log())
	}
	return status, nil
}

func processBytes(server *sidecartest.Server, field string) float64 {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", server.Process.Pid)) // Without it the figure is zero.
	_, rest, _ := strings.Cut(string(text), field+":")
	var kilobytes float64
	_, _ = fmt.Sscan(rest, &kilobytes)
	return 1024 * kilobytes
}
