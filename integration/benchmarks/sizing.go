package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

// A footprint is what one graph takes, in bytes. The last three are zero without Linux's /proc.
type footprint struct {
	status                    adapter.Status
	snapshot, load            float64
	resident, reload, rebuild float64
}

func sizing(l *lab) (*table, error) {
	t := newTable(2, "Graph", "Index", "Edges", "Edges a node", "Graph", "Names", "Indexes", "Snapshot", "Resident", "Peak: `load`", "Peak: reload", "Peak: rebuild")
	snapshot := filepath.Join(l.folder, "graph.lcr")
	// What the process takes for next to no graph would hide the cost of a small one.
	base, err := l.measureFootprint("examples/access.ttl", snapshot, "auto")
	if err != nil {
		return nil, err
	}
	shared := func(name string) dump { return dump{graph: input{real: name}} }
	for _, row := range []struct {
		dump  dump
		index string
		flags []string
	}{
		{shared("wn18rr"), "auto", nil},
		{shared("codex-m"), "auto", nil},
		{shared("fb15k237"), "auto", nil},
		{dump{graph: generated("pa", 125e3, 6, 8)}, "auto", nil},
		{dump{graph: generated("pa", 1e6, 6, 8)}, "auto", nil},
		{dump{graph: generated("er", 1e6, 6, 8)}, "auto", nil},
		{dump{triples: 2e6}, "views", nil},
		{dump{triples: 2e6}, "views", []string{"--no-literals"}},
		{dump{triples: 20e6}, "views", nil},
	} {
		data, err := l.write(row.dump)
		if errors.Is(err, errNoRealGraphs) {
			continue
		} else if err != nil {
			return nil, err
		}
		f, err := l.measureFootprint(data, snapshot, row.index, row.flags...)
		if err == nil && row.dump.graph.model != "" {
			err = l.measureRebuild(&f, snapshot)
		}
		if err != nil {
			return nil, err
		}
		name := strings.TrimSuffix(row.dump.String(), ", drawn")
		for _, flag := range row.flags {
			name += ", `" + flag + "`"
		}
		t.add(append([]string{name, row.index}, f.cells(base)...)...)
	}
	return t, os.Remove(snapshot)
}

func (f footprint) cells(base footprint) []string {
	s, edges := f.status, float64(f.status.Edges)
	cells := []string{number(edges), number(edges / float64(s.Nodes))}
	for _, size := range []float64{
		float64(s.GraphBytes), float64(s.NameBytes), float64(s.LandmarkBytes + s.ViewBytes), f.snapshot,
		f.resident - base.resident, f.load - base.load, f.reload - base.reload, f.rebuild - base.resident,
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
func (l *lab) measureFootprint(data, snapshot, index string, flags ...string) (f footprint, err error) {
	load := l.command(l.binary(), append([]string{"load", "--index", index, "--data", data, "-o", snapshot}, flags...)...)
	if err := load.Run(); err != nil {
		return f, err
	}
	f.load = peakBytes(load)
	if f.snapshot, err = fileBytes(snapshot); err != nil {
		return f, err
	}
	server, err := sidecartest.Launch(l.ctx, l.binary(), nil, "--data", snapshot)
	if err != nil {
		return f, err
	}
	defer server.Kill()
	if f.status, err = awaitStatus(server, func(adapter.Status) bool { return true }); err != nil {
		return f, err
	}
	f.resident = processBytes(server, "VmRSS")
	if err := server.Process.Signal(syscall.SIGHUP); err != nil {
		return f, err
	}
	_, err = awaitStatus(server, func(s adapter.Status) bool { return s.Loads > f.status.Loads })
	f.reload = processBytes(server, "VmHWM")
	return f, err
}

// measureRebuild adds random edges to a generated graph until the overlay is as large as it gets.
func (l *lab) measureRebuild(f *footprint, snapshot string) error {
	const batch, overlayShare = 10_000, 8
	server, err := sidecartest.Launch(l.ctx, l.binary(), nil, "--data", snapshot, "--writable")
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
		body, _ := json.Marshal(map[string]any{"add": edges}) // Strings cannot fail.
		reply, err := http.Post(server.URL("/v1/changes"), "application/json", bytes.NewReader(body))
		if err != nil {
			return err
		}
		if err := reply.Body.Close(); err != nil || reply.StatusCode != http.StatusOK {
			return errors.Join(fmt.Errorf("change the graph: %s", reply.Status), err)
		}
	}
	_, err = awaitStatus(server, func(s adapter.Status) bool { return s.Rebuilds > 0 })
	f.rebuild = processBytes(server, "VmHWM")
	return err
}

// awaitStatus waits for a server that is indexed and meets the condition.
func awaitStatus(server *sidecartest.Server, meets func(adapter.Status) bool) (status adapter.Status, err error) {
	for deadline := time.Now().Add(5 * time.Minute); time.Now().Before(deadline); time.Sleep(100 * time.Millisecond) {
		reply, err := http.Get(server.URL("/v1/status"))
		if err == nil {
			err = errors.Join(json.NewDecoder(reply.Body).Decode(&status), reply.Body.Close())
		}
		if err != nil || status.Phase == adapter.Ready && meets(status) {
			return status, err
		}
	}
	return status, fmt.Errorf("the sidecar did not get there:\n%s", server.Log())
}

func processBytes(server *sidecartest.Server, field string) float64 {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", server.Process.Pid)) // Without it the figure is zero.
	_, rest, _ := strings.Cut(string(text), field+":")
	var kilobytes float64
	_, _ = fmt.Sscan(rest, &kilobytes)
	return 1024 * kilobytes
}
