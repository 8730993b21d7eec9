package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

const (
	soakClients  = 64
	soakVertices = 100_000
	soakPeriods  = 5
	// Each period has this many reloads, and as many times ten looks at the metrics.
	reloadsInPeriod = 4
)

// soak fails at the first error or wrong answer, and if goroutines are left over.
// LCR_BENCH_SOAK shortens it for a trial.
func soak(l *lab) (*table, error) {
	length, err := time.ParseDuration(cmp.Or(os.Getenv("LCR_BENCH_SOAK"), "10m"))
	if err != nil {
		return nil, fmt.Errorf("LCR_BENCH_SOAK: %w", err)
	}
	flags, err := l.flags(generated("pa", soakVertices, 5, 8))
	if err != nil {
		return nil, err
	}
	server, err := sidecartest.Launch(l.ctx, l.binary(), nil, append(flags, "--writable", "--state", filepath.Join(l.folder, "soak"))...)
	if err != nil {
		return nil, err
	}
	defer server.Kill()
	before, err := idleGoroutines(server)
	if err != nil {
		return nil, err
	}

	t := newTable(1, "Minutes", "Requests", "Changes", "Loads", "Checkpoints", "Live heap MB", "Resident MB", "Goroutines")
	running, stop := context.WithCancel(l.ctx)
	group, running := errgroup.WithContext(running)
	for number := range soakClients {
		group.Go(func() error { return runSoakClient(l.ctx, running, server, number) })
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
		return nil, fmt.Errorf("the sidecar complained:\n%s", log)
	}
	return t, errors.Join(server.Process.Signal(syscall.SIGTERM), server.Wait())
}

func watchSoak(ctx context.Context, server *sidecartest.Server, period time.Duration, t *table) error {
	const looks = 10 * reloadsInPeriod
	ticker := time.NewTicker(period / looks)
	defer ticker.Stop()
	last := map[string]float64{}
	for p := range soakPeriods {
		var now map[string]float64
		means := map[string]float64{}
		for look := range looks {
			select {
			case <-ticker.C:
			case <-ctx.Done():
				return ctx.Err()
			}
			var err error
			if now, err = scrape(server); err == nil && look%10 == 4 {
				err = server.Process.Signal(syscall.SIGHUP)
			}
			if err != nil {
				return err
			}
			for name, value := range now {
				means[name] += value / looks
			}
		}
		rise := func(name string) string { return number(now[name] - last[name]) }
		t.add(number(float64(p)*period.Minutes())+" to "+number(float64(p+1)*period.Minutes()),
			rise("lcr_request_duration_seconds_count"), rise(`lcr_request_duration_seconds_count{question="change",tier="none"}`),
			rise("lcr_loads_total"), rise("lcr_checkpoints_total"),
			// The collector aims at twice what it last found alive.
			megabytes(means["go_memstats_next_gc_bytes"]/2), megabytes(means["process_resident_memory_bytes"]), number(means["go_goroutines"]))
		last = now
	}
	return nil
}

// scrape gives each series by its full name, and under its bare name the sum of all.
func scrape(server *sidecartest.Server) (map[string]float64, error) {
	response, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true}}).Get(server.URL("/metrics"))
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	values, lines := map[string]float64{}, bufio.NewScanner(response.Body)
	for lines.Scan() {
		series, text, _ := strings.Cut(lines.Text(), " ")
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			name, _, _ := strings.Cut(series, "{")
			values[name] += value
			values[series] = value
		}
	}
	return values, lines.Err()
}

// idleGoroutines is the fewest seen while builds and connections have time to end.
func idleGoroutines(server *sidecartest.Server) (fewest float64, err error) {
	for look := 0; look < 100 && err == nil; look++ {
		time.Sleep(100 * time.Millisecond)
		var now map[string]float64
		if now, err = scrape(server); look == 0 || now["go_goroutines"] < fewest {
			fewest = now["go_goroutines"]
		}
	}
	return fewest, err
}
