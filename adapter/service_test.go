package adapter_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

var (
	chain = edgeSource(adapter.Edge{From: "x", Label: "a", To: "y"}, adapter.Edge{From: "y", Label: "b", To: "z"})
	xToZ  = []adapter.Pair{{From: "x", To: "z"}}
	anyAB = adapter.Query{Path: "ab*"}
)

// askAll puts each kind of question, and returns their errors.
func askAll(ctx context.Context, service *adapter.Service, query adapter.Query, node string) []error {
	pair, set := adapter.Pair{From: node, To: "z"}, adapter.Set{Nodes: []string{node}}
	errs := make([]error, 5)
	_, _, errs[0] = service.Reachable(ctx, query, []adapter.Pair{pair})
	_, _, errs[1] = service.Witness(ctx, query, pair)
	_, _, errs[2] = service.Count(ctx, query, set)
	_, errs[3] = service.Reach(ctx, query, set, 0, func([]string) error { return nil })
	_, errs[4] = service.Between(ctx, query, set.Nodes, set.Nodes, 0, func([]adapter.Pair) error { return nil })
	return errs
}

func wantAll(t *testing.T, errs []error, want error) {
	t.Helper()
	for i, err := range errs {
		if !errors.Is(err, want) {
			t.Errorf("call %d: got %v, want %v", i, err, want)
		}
	}
}

func TestLifeOfAService(t *testing.T) {
	finishLoad, building, finishBuild := make(chan struct{}), make(chan struct{}), make(chan struct{})
	holdBuild := sync.OnceFunc(func() { close(building); <-finishBuild })
	service := adapter.Start(sourceFunc(func(ctx context.Context, into *adapter.Loader) error {
		defer func() { <-finishLoad }()
		return chain(ctx, into)
	}), adapter.Options{Engine: core.Options{Index: core.Pruned, Progress: func(string, int64, int64) { holdBuild() }}})
	defer service.Close()
	wantPhase := func(want adapter.Phase) {
		t.Helper()
		if status := service.Status(); status.Phase != want {
			t.Errorf("status %+v, want phase %s", status, want)
		}
	}

	wantPhase(adapter.Loading)
	wantAll(t, askAll(t.Context(), service, anyAB, "x"), adapter.ErrNotReady)

	close(finishLoad)
	select {
	case <-building:
	case <-time.After(time.Minute):
		t.Fatal("the build reported no progress")
	}
	// The build starts a moment before the graph is published, which must not wait for it.
	must(t, service.WaitReady(t.Context()))
	wantPhase(adapter.Indexing)
	if answers, _, err := service.Reachable(t.Context(), anyAB, xToZ); err != nil || !answers[0] {
		t.Errorf("during the build: got %v, %v", answers, err)
	}

	close(finishBuild)
	must(t, service.WaitIndexed(t.Context()))
	wantPhase(adapter.Ready)
	if status := service.Status(); status.Nodes != 3 || status.Edges != 2 || status.Labels != 2 || status.Landmarks == 0 || status.Answered.Search != 1 {
		t.Errorf("status %+v", status)
	}

	service.Close()
	wantAll(t, append(askAll(t.Context(), service, anyAB, "x"), service.WaitReady(t.Context())), adapter.ErrClosed)
}

func TestFailedLoadAnswersNothing(t *testing.T) {
	cause := errors.New("the disk is on fire")
	service := adapter.Start(sourceFunc(func(ctx context.Context, into *adapter.Loader) error {
		return errors.Join(chain(ctx, into), cause)
	}), adapter.Options{})
	defer service.Close()
	wantAll(t, []error{service.WaitReady(t.Context()), service.WaitIndexed(t.Context())}, cause)
	wantAll(t, askAll(t.Context(), service, anyAB, "x"), adapter.ErrLoadFailed)
	if status := service.Status(); status.Phase != adapter.Failed || !strings.Contains(status.Error, cause.Error()) {
		t.Errorf("status %+v", status)
	}
}

func TestCloseCancelsTheLoad(t *testing.T) {
	cancelled := make(chan struct{})
	service := adapter.Start(sourceFunc(func(ctx context.Context, _ *adapter.Loader) error {
		<-ctx.Done()
		close(cancelled)
		return ctx.Err()
	}), adapter.Options{})
	service.Close()
	<-cancelled
	wantAll(t, []error{service.WaitReady(t.Context())}, adapter.ErrClosed)
}

func TestFailedBuildIsReportedAndSearchAnswers(t *testing.T) {
	service := startReady(t, chain, adapter.Options{Engine: core.Options{Memory: 1}, Precompute: []string{"ab*"}})
	wantAll(t, []error{service.WaitIndexed(t.Context())}, adapter.ErrBuildFailed)
	if status := service.Status(); status.Phase != adapter.Ready || status.Error == "" {
		t.Errorf("status %+v", status)
	}
	if answers, _, err := service.Reachable(t.Context(), anyAB, xToZ); err != nil || !answers[0] {
		t.Errorf("got %v, %v", answers, err)
	}
}

func TestPrecomputePinsAView(t *testing.T) {
	var warned []string
	service := startReady(t, chain, adapter.Options{
		Precompute: []string{"aBq*"},
		Load:       adapter.LoadOptions{Warn: func(message string) { warned = append(warned, message) }},
	})
	must(t, service.WaitIndexed(t.Context()))
	views := service.Status().Views
	if len(views) != 1 || !views[0].Pinned || len(views[0].Forward) != 1 || len(views[0].Backward) != 1 {
		t.Errorf("views %+v", views)
	}
	if len(warned) != 1 || !strings.Contains(warned[0], "unknown label q") {
		t.Errorf("warnings %q", warned)
	}
}

func TestMalformedQuestions(t *testing.T) {
	service := startReady(t, chain, adapter.Options{})
	for _, query := range []adapter.Query{{Path: "ab"}, {Path: "a*", MaxHops: new(-1)}, {Path: "a*", Avoid: []string{""}}} {
		wantAll(t, askAll(t.Context(), service, query, "x"), adapter.ErrInvalid)
	}
	wantAll(t, askAll(t.Context(), service, anyAB, ""), adapter.ErrInvalid)
	_, err := service.Reach(t.Context(), anyAB, adapter.Set{}, -1, nil)
	wantAll(t, []error{err}, adapter.ErrInvalid)
}

func TestAnEndedContextIsAnErrorNeverAnAnswer(t *testing.T) {
	edges := make([]adapter.Edge, 20_000)
	for i := range edges {
		edges[i] = adapter.Edge{From: fmt.Sprint(i), Label: "a", To: fmt.Sprint(i + 1)}
	}
	service := startReady(t, edgeSource(edges...), adapter.Options{})
	expired, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	wantAll(t, askAll(expired, service, anyAB, "0"), context.DeadlineExceeded)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := service.Reach(ctx, anyAB, adapter.Set{Nodes: []string{"0"}}, 0, func([]string) error { cancel(); return nil })
	wantAll(t, []error{err}, context.Canceled)
}

func TestWarningsAreCompleteButBounded(t *testing.T) {
	service := startReady(t, chain, adapter.Options{})
	query := adapter.Query{Path: "aqQ*", Avoid: []string{"u"}}
	want := adapter.Warnings{UnknownNodes: []string{"u", "v"}, UnknownLabels: []string{"q"}}
	// The second round is served from the cache, which the first must not be able to spoil.
	for range 2 {
		_, warnings, err := service.Reachable(t.Context(), query, []adapter.Pair{{From: "x", To: "V"}, {From: "v", To: "y"}})
		must(t, err)
		if !reflect.DeepEqual(warnings.Warnings, want) {
			t.Fatalf("got %+v, want %+v", warnings, want)
		}
		clear(warnings.UnknownNodes)
		clear(warnings.UnknownLabels)
	}

	var many adapter.Set
	for i := range 5000 {
		many.Nodes = append(many.Nodes, fmt.Sprint("unknown", i))
	}
	// So many nodes to avoid also make a query that is too long to cache.
	count, warnings, err := service.Count(t.Context(), adapter.Query{Path: "a*", Avoid: many.Nodes[1:]}, many)
	must(t, err)
	if count != 1 || len(warnings.UnknownNodes) != 20 || !warnings.MoreUnknownNodes {
		t.Errorf("got %d, %+v", count, warnings)
	}
}
