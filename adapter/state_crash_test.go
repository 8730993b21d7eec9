package adapter_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// An edgeSet is a graph, with each edge as "from label to".
type edgeSet map[string]bool

func edgesOf(t *testing.T, service *adapter.Service, atLeast string) edgeSet {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
	defer cancel()
	edges := edgeSet{}
	_, err := service.Read(ctx, "test", atLeast, func(_ context.Context, m *adapter.Moment) error {
		d := m.Dataset()
		for from := range core.Vertex(d.Graph().Vertices()) {
			for label, run := range d.Graph().Out(from) {
				for _, to := range run {
					edges[d.Name(from)+" "+d.LabelName(label)+" "+d.Name(to)] = true
				}
			}
		}
		return nil
	})
	must(t, err)
	return edges
}

func (s edgeSet) String() string { return strings.Join(slices.Sorted(maps.Keys(s)), ", ") }

// edges reads "from label to, ...". With step, each label is a path of one step, as a change wants it.
func edges(list string, step string) (parsed []adapter.Edge) {
	for text := range strings.SplitSeq(list, ",") {
		if parts := strings.Fields(text); len(parts) == 3 {
			parsed = append(parsed, adapter.Edge{From: parts[0], Label: parts[1] + step, To: parts[2]})
		}
	}
	return parsed
}

func change(add, remove string) adapter.Change {
	return adapter.Change{Add: edges(add, "1"), Remove: edges(remove, "1")}
}

func (s edgeSet) after(c adapter.Change) edgeSet {
	next := maps.Clone(s)
	for i, edge := range slices.Concat(c.Remove, c.Add) {
		text := edge.From + " " + edge.Label[:1] + " " + edge.To
		if next[text] = true; i < len(c.Remove) {
			delete(next, text)
		}
	}
	return next
}

func randomChange(random *rand.Rand, prefix string, nodes int) adapter.Change {
	some := func(most int) (list string) {
		for range random.IntN(most + 1) {
			list += fmt.Sprintf("%s%d %c %s%d,", prefix, random.IntN(nodes), 'a'+random.IntN(2), prefix, random.IntN(nodes))
		}
		return list
	}
	return change(some(4), some(8))
}

// A ledger is what one writer knows of the edges between its own nodes.
type ledger struct {
	prefix  string
	version string
	// possible holds the acknowledged edges, and then those after each failure since.
	possible []edgeSet
}

func (l *ledger) record(next edgeSet, version string, err error) {
	if l.possible = append(l.possible, next); err == nil {
		l.possible, l.version = []edgeSet{next}, version
	}
}

func (l *ledger) settle(t *testing.T, service *adapter.Service) {
	t.Helper()
	own := edgesOf(t, service, l.version)
	maps.DeleteFunc(own, func(edge string, _ bool) bool { return !strings.HasPrefix(edge, l.prefix) })
	if !slices.ContainsFunc(l.possible, func(s edgeSet) bool { return maps.Equal(s, own) }) {
		t.Fatalf("after a restart the edges are\n%v\nwant one of\n%q", own, l.possible)
	}
	// What questions have seen must last, acknowledged or not.
	l.record(own, service.Status().Version, nil)
}

func onFiles(files *crashFS, source adapter.Source) *adapter.Service {
	state := &adapter.State{Dir: "state", Notation: letters}
	state.UseFiles(files)
	return adapter.Start(source, adapter.Options{State: state, Writable: true, Engine: core.Options{Index: core.Search}})
}

func TestNoAcknowledgedChangeIsLostAndNoneIsHalfMade(t *testing.T) {
	for name, harm := range map[string]func(*crashFS, *rand.Rand){
		"power cuts":    func(*crashFS, *rand.Rand) {},
		"failing calls": func(files *crashFS, random *rand.Rand) { files.failEvery = 4 + random.IntN(30) },
		"a full disk":   func(files *crashFS, random *rand.Rand) { files.capacity = files.used() + 1 + random.IntN(4000) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for seed := range uint64(12) {
				crashAgainAndAgain(t, seed, harm)
			}
		})
	}
}

func crashAgainAndAgain(t *testing.T, seed uint64, harm func(*crashFS, *rand.Rand)) {
	random, files := rand.New(rand.NewPCG(seed, 1)), newCrashFS(seed)
	edition := 0
	source := sourceFunc(func(ctx context.Context, into *adapter.Loader) error {
		return edgeSource(edges(fmt.Sprint("source a edition", edition), "")...)(ctx, into)
	})
	loaded := &ledger{prefix: "source", possible: []edgeSet{{"source a edition0": true}}}
	writers := []*ledger{{prefix: "x", possible: []edgeSet{{}}}, {prefix: "y", possible: []edgeSet{{}}}, {prefix: "z", possible: []edgeSet{{}}}}
	for round := range 25 {
		// The start itself may be cut short, the very first one too.
		files.lifetime = random.IntN(25)
		service := onFiles(files, source)
		_ = service.WaitReady(t.Context())
		files = files.restart(random.IntN(2) == 0)
		service.Close()

		service = onFiles(files, source)
		if err := service.WaitReady(t.Context()); err != nil {
			t.Fatalf("seed %d, round %d: %v", seed, round, err)
		}
		for _, l := range append(writers, loaded) {
			l.settle(t, service)
		}
		files.set(func() { files.lifetime = 1 + random.IntN(150); harm(files, random) })
		var work sync.WaitGroup
		for _, l := range writers {
			random := rand.New(rand.NewPCG(random.Uint64(), 2))
			work.Go(func() {
				for i := 0; i < 40 && !files.isDead(); i++ {
					c := randomChange(random, l.prefix, 4)
					version, err := service.Change(t.Context(), c)
					if l.record(l.possible[0].after(c), version, err); err != nil && !errors.Is(err, adapter.ErrStorage) {
						t.Errorf("seed %d, round %d: %v", seed, round, err)
					}
				}
			})
		}
		for range random.IntN(4) {
			if random.IntN(2) == 0 {
				_ = service.Checkpoint()
				continue
			}
			edition++
			err := service.Reload(t.Context())
			loaded.record(edgeSet{fmt.Sprint("source a edition", edition): true}, loaded.version, err)
		}
		work.Wait()
		// Pages that a failed sync has dropped are seen, but no later sync writes them.
		files = files.restart(files.failEvery > 0 || random.IntN(3) > 0)
		service.Close()
	}
}

func TestAFullDiskRefusesChangesUntilThereIsRoom(t *testing.T) {
	files := newCrashFS(1)
	service := onFiles(files, edgeSource(edges("x a y", "")...))
	defer service.Close()
	must(t, service.WaitIndexed(t.Context()))
	must(t, service.Checkpoint())
	files.set(func() { files.capacity = 1 })
	if _, err := service.Change(t.Context(), change("y a z", "")); !errors.Is(err, adapter.ErrStorage) || !errors.Is(err, syscall.ENOSPC) {
		t.Fatalf("got %v", err)
	}
	if got, status := edgesOf(t, service, ""), service.Status(); got.String() != "x a y" || !strings.Contains(status.StateError, "no space") || service.Ready() != nil {
		t.Errorf("the edges are %v, and the status is %+v", got, status)
	}
	files.set(func() { files.capacity = 0 })
	version, err := service.Change(t.Context(), change("y b z", ""))
	must(t, err)
	eventually(t, "the complaint is taken back", func() bool { return service.Status().StateError == "" })

	restarted := onFiles(files.restart(true), nil)
	defer restarted.Close()
	if got := edgesOf(t, restarted, version); got.String() != "x a y, y b z" {
		t.Errorf("the edges are %v", got)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("it never came to pass that %s", what)
		}
	}
}
