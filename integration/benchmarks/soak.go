package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/servertest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

const (
	soakClients  = 64
	soakVertices = 100_000
	soakPeriods  = 5
	// Each period has this many reloads, and ten samples of the metrics for each reload.
	reloadsInPeriod = 4
)

// soak fails at the first error or wrong answer, and if goroutines are left over.
// LCR_BENCH_SOAK shortens it for a trial.
func soak(h *harness) (*table, error) {
	length, err := time.ParseDuration(cmp.Or(os.Getenv("LCR_BENCH_SOAK"), "10m"))
	if err != nil {
		return nil, fmt.Errorf("LCR_BENCH_SOAK: %w", err)
	}
	graph, err := h.graphFile(generated("pa", soakVertices, 5, 8))
	if err != nil {
		return nil, err
	}
	server, err := sidecartest.Launch(h.ctx, h.binary, nil, "--data", graph, "--writable", "--state", filepath.Join(h.folder, "soak"))
	if err != nil {
		return nil, err
	}
	defer server.Kill()
	before, err := idleGoroutines(server)
	if err != nil {
		return nil, err
	}

	t := newTable(1, "Minutes", "Requests", "Changes", "Loads", "Checkpoints", "Live heap MB", "Resident MB", "Goroutines")
	running, stop := context.WithCancel(h.ctx)
	group, running := errgroup.WithContext(running)
	for number := range soakClients {
		group.Go(func() error { return runSoakClient(h.ctx, running, server, number) })
	}
	group.Go(func() error {
		defer stop()
		return watchSoak(running, server, length/soakPeriods, t)
	})
	if err := group.Wait(); err != nil {
		return nil, err
	}
	after, err := idleGoroutines(server)
	t.add("Idle, before and after", "", "", "", "", "", "", number(before)+", "+number(after))
	switch log := server.Log(); {
	case err != nil:
		return nil, err
	case after > before:
		return nil, fmt.Errorf("%v goroutines became %v", before, after)
	case strings.Contains(log, `"level":"WARN"`), strings.Contains(log, `"level":"ERROR"`):
		return nil, fmt.Errorf("the sidecar logged a warning or an error:\n%s", log)
	}
	return t, errors.Join(server.Process.Signal(syscall.SIGTERM), server.Wait())
}

func watchSoak(ctx context.Context, server *sidecartest.Server, period time.Duration, t *table) error {
	const samples = 10 * reloadsInPeriod
	ticks := time.Tick(period / samples)
	last := map[string]float64{}
	for p := range soakPeriods {
		var now map[string]float64
		means := map[string]float64{}
		for sample := range samples {
			select {
			case <-ticks:
			case <-ctx.Done():
				return ctx.Err()
			}
			var err error
			now, err = scrape(server)
			if err == nil && sample%10 == 4 {
				err = server.Process.Signal(syscall.SIGHUP)
			}
			if err != nil {
				return err
			}
			for name, value := range now {
				means[name] += value / samples
			}
		}
		rise := func(name string) string { return number(now[name] - last[name]) }
		t.add(number(float64(p)*period.Minutes())+" to "+number(float64(p+1)*period.Minutes()),
			rise("lcr_request_duration_seconds_count"), rise(`lcr_request_duration_seconds_count{question="change",tier="none"}`),
			rise("lcr_loads_total"), rise("lcr_checkpoints_total"),
			// The garbage collector's next target is twice the live heap.
			megabytes(means["go_memstats_next_gc_bytes"]/2), megabytes(means["process_resident_memory_bytes"]), number(means["go_goroutines"]))
		last = now
	}
	return nil
}

// scrape returns each series under its full name, and the sum of a metric's series under its bare name.
func scrape(server *sidecartest.Server) (map[string]float64, error) {
	// An idle connection would count among the server's goroutines.
	client := &http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	metrics, err := servertest.Send(context.Background(), client, http.MethodGet, server.URL("/metrics"), "", "text/plain", nil)
	values := map[string]float64{}
	for line := range strings.Lines(string(metrics)) {
		series, text, _ := strings.Cut(strings.TrimSpace(line), " ")
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			name, _, _ := strings.Cut(series, "{")
			values[name] += value
			values[series] = value
		}
	}
	return values, err
}

// idleGoroutines returns the fewest goroutines in ten seconds, during which builds and connections can end.
func idleGoroutines(server *sidecartest.Server) (float64, error) {
	fewest := math.Inf(1)
	for range 100 {
		time.Sleep(100 * time.Millisecond)
		now, err := scrape(server)
		if err != nil {
			return 0, err
		}
		fewest = min(fewest, now["go_goroutines"])
	}
	return fewest, nil
}
