package memory

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// sizeOf loads a graph without a limit.
func sizeOf(t *testing.T, file string) int64 {
	s := sidecar{sidecartest.Start(t, nil, "--data", file, "--index", "search")}
	defer s.Kill()
	status := s.status(t)
	return status.GraphBytes + status.NameBytes
}

// folderOnDisk avoids TMPDIR, which may be a tmpfs, where what a process writes counts as its memory.
func folderOnDisk(t *testing.T) string {
	folder, err := os.MkdirTemp("/var/tmp", "lcr-state")
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(folder)) })
	return folder
}

func TestTwiceTheGraphsSizeIsEnough(t *testing.T) {
	for _, g := range []shape{chain, star, manyLabels} {
		t.Run(g.name, func(t *testing.T) {
			if effort() > 1 && g.more > 0 {
				g.more = 7
			} else if effort() > 1 {
				g.nodes *= 4
			}
			file := g.write(t)
			l := containerLimit(t, 2*sizeOf(t, file))
			s := l.serve(t, "--data", file, "--writable", "--state", folderOnDisk(t), "--max-time", "5m")
			strain(t, s, g)
			l.checkPeak(t, s)
			status := s.status(t)
			if status.MemoryLimitBytes == 0 || status.MemoryLimitBytes > l.bytes || status.MemoryBytes != status.MemoryLimitBytes/4 {
				t.Errorf("the limit is %d, and the budget %d", status.MemoryLimitBytes, status.MemoryBytes)
			}
			if !strings.Contains(s.Log(), "the indexes are cut down: not enough memory") {
				t.Error("the log does not say that the indexes are cut down")
			}

			// GOMEMLIMIT alone fails no load.
			if !l.enforced {
				return
			}
			must(t, s.Process.Signal(syscall.SIGHUP))
			status = s.await(t, func(status adapter.Status) bool { return status.ReloadError != "" })
			if !strings.Contains(status.ReloadError, "does not fit under the memory limit") {
				t.Errorf("a reload fails with %q", status.ReloadError)
			}
			must(t, asker{s, g, nil, rand.New(rand.NewPCG(1, 1))}.countNodes())
		})
	}
}

// strain asks every kind of question on several connections at once, and makes changes. It goes
// on until the graph has been rebuilt, and every kind has been answered.
func strain(t *testing.T, s sidecar, g shape) {
	const clientsOfEachKind = 4
	least := int64(effort())
	grpc, err := host.Attach(t.Context(), host.Remote{Address: s.GRPC})
	must(t, err)
	defer func() { must(t, grpc.Close()) }()

	var over atomic.Bool
	var clients sync.WaitGroup
	type tally struct{ answered, refused atomic.Int64 }
	tallies, seed := map[string]*tally{}, uint64(0)
	repeat := func(kind string, count int, ask func(asker) error) {
		own := new(tally)
		tallies[kind] = own
		for range count {
			seed++
			a := asker{s, g, grpc, rand.New(rand.NewPCG(3, seed))}
			clients.Go(func() {
				for !over.Load() {
					switch err := ask(a); {
					case err == nil:
						own.answered.Add(1)
					case refusedForMemory(err):
						own.refused.Add(1)
						time.Sleep(20 * time.Millisecond)
					default:
						t.Errorf("%s: %v", kind, err)
						over.Store(true)
					}
				}
			})
		}
	}
	for kind, ask := range questions {
		repeat(kind, clientsOfEachKind, ask)
	}
	round := 0
	repeat("change", 1, func(a asker) error {
		round++
		return a.change(round)
	})
	start := time.Now()
	defer func() {
		over.Store(true)
		clients.Wait()
		for kind, own := range tallies {
			t.Logf("%s: %d answered and %d refused in %.0f s", kind, own.answered.Load(), own.refused.Load(), time.Since(start).Seconds())
		}
	}()
	status := s.await(t, func(status adapter.Status) bool {
		enough := status.Rebuilds >= least && time.Since(start) > time.Duration(effort())*3*time.Second
		for _, own := range tallies {
			enough = enough && own.answered.Load() >= least
		}
		return enough || over.Load()
	})
	t.Logf("%d rebuilds of %d MiB of edges, beside %d MiB of names; %s", status.Rebuilds, status.GraphBytes/mebibyte, status.NameBytes/mebibyte, status.MemoryShortage)
}

// Without a limit this build takes several times as much.
func TestBuildsKeepToGOMEMLIMIT(t *testing.T) {
	file := filepath.Join(t.TempDir(), "graph.nt")
	vertices, bytes := 150_000, int64(120*mebibyte)
	if effort() > 1 {
		vertices, bytes = 1_000_000, 350*mebibyte
	}
	graph, err := exec.CommandContext(t.Context(), sidecartest.Binary(t), "generate", "--model", "er", "--vertices", fmt.Sprint(vertices), "--labels", "12", "--skew", "uniform").Output()
	must(t, errors.Join(err, os.WriteFile(file, graph, 0o600)))
	for _, flags := range [][]string{nil, {"--memory", "8GiB", "--index", "li+"}} {
		t.Run(strings.Join(flags, " "), func(t *testing.T) {
			l := runtimeLimit(t, bytes)
			s := l.serve(t, append(flags, "--data", file)...)
			status := s.await(t, isReady)
			l.checkPeak(t, s)
			t.Logf("%d landmarks over %d labels in %d MiB: %s", status.Landmarks, status.IndexedLabels, status.LandmarkBytes/mebibyte, status.Stopped)
			budget := bytes / 4
			if flags != nil {
				budget = 8 << 30
			}
			if status.MemoryLimitBytes != bytes || status.MemoryBytes != budget || status.Error != "" || !strings.Contains(status.Stopped, "memory") {
				t.Errorf("the status is %+v", status)
			}
		})
	}
}

func TestALoadThatCannotFitSaysSo(t *testing.T) {
	l := containerLimit(t, 64*mebibyte)
	if !l.enforced {
		t.Skip("GOMEMLIMIT alone fails no load")
	}
	load := exec.CommandContext(t.Context(), l.binary, "load", "--data", chain.write(t), "-o", filepath.Join(t.TempDir(), "graph.lcr"))
	load.Env = append(os.Environ(), l.env...)
	output, err := load.CombinedOutput()
	if load.ProcessState.ExitCode() != 1 || !strings.Contains(string(output), "the graph does not fit under the memory limit") {
		t.Errorf("%v: %s", err, output)
	}
}
