package adapter_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// sequences adds to the tests' notation: steps joined by "/", and tests such as [C], [!C] and [t=C], for which t leads to C.
type sequences struct{ notation }

func (n sequences) Path(text string) (adapter.Path, error) {
	if !strings.ContainsAny(text, "/[") {
		return n.notation.Path(text)
	}
	whole := &adapter.Expr{Op: core.Sequence}
	for part := range strings.SplitSeq(text, "/") {
		if test, isTest := strings.CutPrefix(strings.TrimSuffix(part, "]"), "["); isTest {
			test, except := strings.CutPrefix(test, "!")
			label, class, byEdge := strings.Cut(test, "=")
			if !byEdge {
				label, class = "", test
			}
			whole.Parts = append(whole.Parts, &adapter.Expr{Op: core.Stay, Test: adapter.NodeTest{Label: label, Classes: []string{class}, Except: except}})
			continue
		}
		step, err := n.notation.Path(part)
		if err != nil {
			return step, err
		}
		repeated := &adapter.Expr{Op: core.Repeat, Parts: []*adapter.Expr{{Forward: step.Forward, Backward: step.Backward}}, Max: 2*step.MaxHops - 1}
		if step.NonEmpty {
			repeated.Min = 1
		}
		whole.Parts = append(whole.Parts, repeated)
	}
	return adapter.Path{Expr: whole}, nil
}

func restoreSequences([]byte) (adapter.Notation, error) { return sequences{}, nil }

// classified is a source of edges, and of the classes of some nodes.
type classified struct {
	edges   string
	classes map[string][]string
}

func (c classified) Load(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	err := graphOf(c.edges)(ctx, into)
	for name, classes := range c.classes {
		node, _ := into.Node([]byte(name))
		into.Classes(node, classes)
	}
	into.At(at("e", 1))
	return sequences{}, err
}

// In permissions, m is for a member, r for a right to read, c for what a folder contains, and t for a type.
var permissions = classified{
	"ann m staff, staff m all, bob m all, all r public, staff r plans, public c faq, plans c old, old c draft, faq t doc, draft t doc",
	map[string][]string{"faq": {"Doc"}, "draft": {"Doc", "Secret"}},
}

func streamedAs[T any](t *testing.T, sorted bool, ask func(yield func([]T) error) (adapter.Summary, error)) string {
	t.Helper()
	var all []string
	summary, err := ask(func(chunk []T) error {
		for _, result := range chunk {
			all = append(all, strings.Join(strings.Fields(fmt.Sprint(result)), " "))
		}
		return nil
	})
	if must(t, err); summary.Count != len(all) {
		t.Errorf("%d results, counted as %d", len(all), summary.Count)
	}
	if sorted {
		slices.Sort(all)
	}
	if summary.Truncated {
		all = append(all, "...")
	}
	return strings.Join(all, " ")
}

func TestTreesSubgraphsAndPathsByName(t *testing.T) {
	service, ctx := startReady(t, permissions, adapter.Options{}), t.Context()
	read := adapter.Query{Path: "m*/r1/c*/[t=doc]"}
	tree := func(query adapter.Query, set adapter.Set, limit int) string {
		return streamedAs(t, false, func(yield func([]adapter.Visit) error) (adapter.Summary, error) {
			return service.Tree(ctx, query, set, limit, yield)
		})
	}
	subgraph := func(query adapter.Query, ends adapter.Ends) string {
		return streamedAs(t, true, func(yield func([]adapter.Edge) error) (adapter.Summary, error) {
			return service.Subgraph(ctx, query, ends, 0, yield)
		})
	}
	paths := func(query adapter.Query, from, to string, limit int) string {
		return streamedAs(t, true, func(yield func([]adapter.ShortestPath) error) (adapter.Summary, error) {
			return service.Paths(ctx, query, strings.Fields(from), strings.Fields(to), limit, yield)
		})
	}
	for i, c := range [][2]string{
		{tree(adapter.Query{Path: "m*"}, adapter.Set{Nodes: []string{"ann", "nobody"}}, 0), "{nobody 0 } {ann 0 } {staff 1 ann m} {all 2 staff m}"},
		{tree(adapter.Query{Path: "m+"}, adapter.Set{Nodes: []string{"ann", "nobody"}}, 1), "{staff 1 ann m} ..."},
		{tree(read, adapter.Set{Nodes: []string{"draft"}, Backward: true}, 0), "{staff 3 plans r} {ann 4 staff m}"},
		{tree(adapter.Query{Path: "c*/[t=doc]", MaxHops: new(0)}, adapter.Set{Nodes: []string{"old", "faq", "nobody"}}, 0), "{faq 0 }"},
		{tree(adapter.Query{Path: "c?/[!t=doc]"}, adapter.Set{Nodes: []string{"nobody", "public"}}, 0), "{nobody 0 } {public 0 }"},
		{subgraph(read, adapter.Ends{From: []string{"bob"}}), "{all r public} {bob m all} {public c faq}"},
		{subgraph(read, adapter.Ends{To: []string{"draft"}}), "{ann m staff} {old c draft} {plans c old} {staff r plans}"},
		{subgraph(read, adapter.Ends{From: []string{"ann"}, To: []string{"nobody"}}), ""},
		{subgraph(adapter.Query{Path: "mM*"}, adapter.Ends{From: []string{"ann"}, To: []string{"all"}, Shortest: true}), "{ann m staff} {staff m all}"},
		{paths(read, "bob staff", "faq", 0), "{bob faq [{bob m all} {all r public} {public c faq}]} {staff faq [{staff m all} {all r public} {public c faq}]}"},
		{paths(adapter.Query{Path: "M*"}, "nobody staff", "nobody ann", 0), "{nobody nobody []} {staff ann [{ann m staff}]}"},
		{paths(adapter.Query{Path: "m*"}, "ann", "ann staff all bob faq old", 1), "{ann ann []} ..."},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d: got %s, want %s", i, c[0], c[1])
		}
	}
	if _, err := service.Subgraph(ctx, read, adapter.Ends{}, 0, nil); !errors.Is(err, adapter.ErrInvalid) {
		t.Errorf("a subgraph without ends: %v", err)
	}
	near, _, err := service.Neighbourhood(ctx, read, adapter.Set{Nodes: []string{"bob"}}, 10)
	if must(t, err); fmt.Sprint(near) != "{[bob] [bob all public faq] [all public] [{bob m all} {all r public} {public c faq}] 1 false}" {
		t.Errorf("the neighbourhood is %v", near)
	}
}

func wantSet(t *testing.T, service *adapter.Service, path, from, want string) {
	t.Helper()
	if got := strings.Join(reachSorted(t, service, path, from), " "); got != want {
		t.Errorf("%s from %s reaches %q, want %q", path, from, got, want)
	}
}

func TestClassesFollowChangesAndAreKept(t *testing.T) {
	service, feed := startFed(t)
	must(t, feed.Load(t.Context(), permissions))
	wantSet(t, service, "m*/r1/c*/[Doc]/[!Secret]", "ann", "faq")
	must(t, feed.Change(2, func(e *adapter.Editor) error {
		for name, classes := range map[string][]string{"faq": nil, "draft": {"Doc"}, "old": {"Doc", "New"}} {
			node, _ := e.Node([]byte(name))
			e.Classes(node, classes)
		}
		return nil
	}))
	snapshot := onDisk(t, saved(t, service.Snapshot))
	snapshot.Notation = restoreSequences
	restored := startReady(t, snapshot, adapter.Options{Writable: true})
	mustChange(t, restored, "passing a by", "")
	mustChange(t, restored, "", "passing a by")
	must(t, restored.Compact())
	for _, each := range []*adapter.Service{service, restored} {
		wantSet(t, each, "m*/r1/c*/[Doc]/[!Secret]", "ann", "draft old")
		wantSet(t, each, "c*/[New]", "plans", "old")
		if each.Status().Edges != 10 {
			t.Errorf("the status is %+v", each.Status())
		}
	}
}

func TestATestOfClassesThatAreNotKnownIsRefused(t *testing.T) {
	old := startReady(t, adapter.Snapshot{Path: "testdata/v1-checkpoint.lcr", Notation: restoreSequences}, adapter.Options{})
	wantAll(t, askAll(t.Context(), old, adapter.Query{Path: "a*/[Doc]"}, "x"), adapter.ErrNotLoaded)
	if _, _, err := old.Count(t.Context(), adapter.Query{Path: "[Doc]", MaxHops: new(0)}, adapter.Set{}); err == nil || !strings.Contains(err.Error(), "load it again") {
		t.Errorf("got %v", err)
	}
	service := startReady(t, permissions, adapter.Options{})
	_, _, pairErr := service.Reachable(t.Context(), adapter.Query{Path: "c*/[Doc]"}, []adapter.Pair{{From: "alone", To: "alone"}})
	_, _, countErr := service.Count(t.Context(), adapter.Query{Path: "c*/[Doc]"}, adapter.Set{Nodes: []string{"alone"}})
	wantAll(t, []error{pairErr, countErr}, adapter.ErrNotLoaded)
	wantSet(t, service, "c+/[Doc]", "alone", "")
	emptied := startReady(t, permissions, adapter.Options{Writable: true})
	mustChange(t, emptied, "", "bob m all")
	_, _, pairErr = emptied.Reachable(t.Context(), adapter.Query{Path: "c*/[!Doc]"}, []adapter.Pair{{From: "bob", To: "bob"}})
	_, _, countErr = emptied.Count(t.Context(), adapter.Query{Path: "c*/[!Doc]"}, adapter.Set{Nodes: []string{"bob"}})
	wantAll(t, []error{pairErr, countErr}, adapter.ErrNotLoaded)
	_, receipt, err := service.Count(t.Context(), adapter.Query{Path: "c+/[Dco]/[t=dco]"}, adapter.Set{Nodes: []string{"public"}})
	if must(t, err); fmt.Sprint(receipt.UnknownLabels) != "[Dco dco]" {
		t.Errorf("the receipt is %+v", receipt)
	}
}

func TestAPrecomputedPathFollowsAClassThatComesLater(t *testing.T) {
	const path = "c*/[t=doc]"
	service := startIndexed(t, classified{edges: "public c faq, public t folder"}, adapter.Options{Writable: true, Precompute: []string{path}})
	mustChange(t, service, "faq t doc", "")
	wantSet(t, service, path, "public", "faq")
	for _, upkeep := range []func(){service.Rebuild, func() { must(t, service.Compact()) }} {
		upkeep()
		count, receipt, err := service.Count(t.Context(), adapter.Query{Path: path}, adapter.Set{Nodes: []string{"public"}})
		if views := service.Status().Views; err != nil || count != 1 || receipt.Tier != "view" || !views[0].Pinned || views[0].Path != "c*/[doc]" {
			t.Errorf("counted %d by %s, %v; the views are %+v", count, receipt.Tier, err, views)
		}
	}
}
