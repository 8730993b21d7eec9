package service

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

// A writer links its own node to members. Each change adds or removes a member under two
// labels at once, so half of a change shows as a difference between them.
type writer struct {
	node    string
	random  *rand.Rand
	version string
	// sure is what has been acknowledged, and unsure that with the change in flight.
	sure, unsure map[string]bool
}

var labels = []string{"<urn:p>", "<urn:q>"}

func (w *writer) write(send func(adapter.Change) (string, error)) error {
	var change adapter.Change
	w.unsure = maps.Clone(w.sure)
	for _, i := range w.random.Perm(60)[:1+w.random.IntN(8)] {
		member, list := fmt.Sprintf("<urn:member:%d>", i), &change.Add
		if w.unsure[member] = true; w.sure[member] {
			delete(w.unsure, member)
			list = &change.Remove
		}
		for _, label := range labels {
			*list = append(*list, adapter.Edge{From: w.node, Label: label, To: member})
		}
	}
	version, err := send(change)
	if err == nil {
		w.sure, w.version = w.unsure, version
	}
	return err
}

func (w *writer) check(t *testing.T, s *sidecartest.Server) {
	t.Helper()
	for _, label := range labels {
		r, err := post(t.Context(), s, "reach", object{"path": label, "from": w.node, "at_least": w.version, "timeout": "10s"})
		must(t, err)
		found := map[string]bool{}
		for _, member := range r.Nodes {
			found[string(member)] = true
		}
		if !maps.Equal(found, w.sure) && !maps.Equal(found, w.unsure) {
			t.Fatalf("%s has over %s the members\n%v\nwant\n%v\nor\n%v", w.node, label, found, w.sure, w.unsure)
		}
		w.sure, w.unsure, w.version = found, found, r.Version
	}
}

func newWriters(seed uint64) (writers []*writer) {
	for i := range uint64(3) {
		writers = append(writers, &writer{node: fmt.Sprintf("<urn:writer:%d>", i), random: rand.New(rand.NewPCG(seed, i)), sure: map[string]bool{}})
	}
	return writers
}

func chain(length int) string {
	var triples strings.Builder
	for i := range length {
		fmt.Fprintf(&triples, "<urn:n:%d> <urn:next> <urn:n:%d> .\n", i, i+1)
	}
	return triples.String()
}

func TestTwoHundredKillsLoseNoAcknowledgedChange(t *testing.T) {
	const directories, rounds = 4, 50
	var inCheckpoint, acknowledged atomic.Int64
	t.Run("directory", func(t *testing.T) {
		for seed := range uint64(directories) {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				t.Parallel()
				folder, random, writers := t.TempDir(), rand.New(rand.NewPCG(seed, 7)), newWriters(seed)
				data, state := save(t, folder, "graph.nt", chain(500)), filepath.Join(folder, "state")
				for round := 0; ; round++ {
					s := sidecartest.Start(t, nil, "--data", data, "--state", state, "--writable")
					for _, w := range writers {
						w.check(t, s)
					}
					if round == rounds {
						return
					}
					acknowledged.Add(writeUntilKilled(t, s, writers, func() { awaitMoment(s, state, random) }))
					if isCheckpointing(state) {
						inCheckpoint.Add(1)
					}
				}
			})
		}
	})
	t.Logf("%d changes were acknowledged, and %d kills left a half-written file of a checkpoint", acknowledged.Load(), inCheckpoint.Load())
	if acknowledged.Load() == 0 || inCheckpoint.Load() == 0 {
		t.Error("the kills missed what they were meant for")
	}
}

func writeUntilKilled(t *testing.T, s *sidecartest.Server, writers []*writer, wait func()) int64 {
	ctx, cancel := context.WithCancel(t.Context())
	overGRPC := attach(t, s)
	var acknowledged atomic.Int64
	var killed atomic.Bool
	var work sync.WaitGroup
	for i, w := range writers {
		send := func(change adapter.Change) (string, error) { return postChange(ctx, s, change) }
		if i == 0 {
			send = func(change adapter.Change) (string, error) { return overGRPC.Change(ctx, change) }
		}
		work.Go(func() {
			err := w.write(send)
			for ; err == nil; err = w.write(send) {
				acknowledged.Add(1)
			}
			if !killed.Load() {
				t.Errorf("before the kill: %v", err)
			}
		})
	}
	wait()
	killed.Store(true)
	s.Kill()
	cancel()
	work.Wait()
	_ = overGRPC.Close()
	return acknowledged.Load()
}

// awaitMoment returns among plain writes, or in one of the two checkpoints that a reload causes.
func awaitMoment(s *sidecartest.Server, state string, random *rand.Rand) {
	time.Sleep(time.Duration(random.IntN(60_000)) * time.Microsecond)
	if random.IntN(3) == 0 {
		return
	}
	_ = s.Process.Signal(syscall.SIGHUP)
	for deadline := time.Now().Add(200 * time.Millisecond); !isCheckpointing(state) && time.Now().Before(deadline); {
		time.Sleep(100 * time.Microsecond)
	}
	time.Sleep(time.Duration(random.IntN(1+random.IntN(20_000))) * time.Microsecond)
}

func isCheckpointing(state string) bool {
	entries, _ := os.ReadDir(state)
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool { return strings.HasSuffix(entry.Name(), ".tmp") })
}

// A limit on the size of files makes the kernel cut a write short, as a full disk does.
func TestAWriteThatTheKernelCutsShortIsRefusedAndLeavesNoTrace(t *testing.T) {
	folder := t.TempDir()
	flags := []string{"--state", filepath.Join(folder, "state"), "--writable"}
	limited := save(t, folder, "limited", fmt.Sprintf("#!/bin/sh\nulimit -f 128\nexec '%s' \"$@\"\n", sidecartest.Binary(t)))
	must(t, os.Chmod(limited, 0o700))
	s, err := sidecartest.Launch(t.Context(), limited, nil, flags...)
	must(t, err)
	defer s.Kill()
	w, send := newWriters(1)[0], func(change adapter.Change) (string, error) { return postChange(t.Context(), s, change) }
	must(t, w.write(send))

	huge := adapter.Edge{From: w.node, Label: labels[0], To: "<urn:" + strings.Repeat("x", 200_000) + ">"}
	if _, err := send(adapter.Change{Add: []adapter.Edge{huge}}); err == nil || !strings.HasPrefix(err.Error(), "507 the state directory cannot be written") {
		t.Fatalf("got %v", err)
	}
	w.check(t, s)
	must(t, w.write(send))
	s.Kill()
	w.check(t, sidecartest.Start(t, nil, flags...))
}
