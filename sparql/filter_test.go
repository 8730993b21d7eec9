package sparql

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

var searchOnly = adapter.Options{Engine: core.Options{Index: core.Search}}

// reopened serves a snapshot of a service. With forgetful, it lacks the predicates that had literals, as older ones do.
func reopened(t *testing.T, service *adapter.Service, forgetful bool) *adapter.Service {
	t.Helper()
	var file bytes.Buffer
	captured, err := service.Snapshot()
	if err == nil {
		_, err = captured.WriteTo(&file)
	}
	opened := adapter.Start(adapter.Snapshot{Stream: &file, Notation: func(saved []byte) (adapter.Notation, error) {
		var fields map[string]any
		err := json.Unmarshal(saved, &fields)
		if forgetful {
			delete(fields, "with_literals")
		}
		saved, _ = json.Marshal(fields)
		notation, restoreErr := RestoreNotation(saved, nil)
		return notation, errors.Join(err, restoreErr)
	}}, adapter.Options{})
	t.Cleanup(opened.Close)
	if err := errors.Join(err, opened.WaitIndexed(t.Context())); err != nil {
		t.Fatal(err)
	}
	return opened
}

// A filterQuestion is asked in every form that the service has.
type filterQuestion struct {
	query    adapter.Query
	from, to string
}

// answers gives each form's answer or error. A set is given without the literals that it reaches.
func (q filterQuestion) answers(t *testing.T, service *adapter.Service) map[string]any {
	ctx, pair, all := t.Context(), adapter.Pair{From: q.from, To: q.to}, map[string]any{}
	note := func(form string, answer any, err error) {
		all[form] = fmt.Sprint(answer)
		if err != nil {
			all[form] = err
		}
	}
	reachable, _, err := service.Reachable(ctx, q.query, []adapter.Pair{pair})
	note("pair", reachable, err)
	witness, _, err := service.Witness(ctx, q.query, pair)
	note("witness", []any{witness.Found, len(witness.Edges)}, err)
	between, err := service.Between(ctx, q.query, []string{q.from, ":n0"}, []string{":n1", q.to}, 0, func([]adapter.Pair) error { return nil })
	note("between", between.Count, err)
	for start, backward := range map[string]bool{q.from: false, q.to + " ": true} {
		set, isReachedLiteral := adapter.Set{Nodes: []string{start}, Backward: backward}, func(node string) bool { return node[0] == '"' }
		var nodes []string
		_, err := service.Reach(ctx, q.query, set, 0, func(chunk []string) error { nodes = append(nodes, chunk...); return nil })
		listed := len(nodes)
		nodes = slices.DeleteFunc(nodes, isReachedLiteral)
		note(fmt.Sprint("set ", backward), slices.Sorted(slices.Values(nodes)), err)
		count, _, err := service.Count(ctx, q.query, set)
		note(fmt.Sprint("count ", backward), count-listed+len(nodes), err)
		near, _, err := service.Neighbourhood(ctx, q.query, set, 100)
		others := slices.DeleteFunc(near.Nodes[len(near.Starts):], isReachedLiteral)
		note(fmt.Sprint("neighbourhood ", backward), slices.Sorted(slices.Values(others)), err)
	}
	if q.query.MaxHops == nil && q.query.Avoid == nil {
		var out strings.Builder
		_, err := Query{Text: fmt.Sprintf("ASK { %s %s %s }", q.from, q.query.Path, q.to)}.Run(ctx, service, &out)
		note("sparql", out.String(), err)
	}
	return all
}

func randomFilterQuestion(random *rand.Rand, node func() string) filterQuestion {
	steps := make([]string, 1+random.IntN(3))
	for i := range steps {
		steps[i] = fmt.Sprintf("%s:p%d", []string{"", "", "", "^", "^", "^", "!", "!^"}[random.IntN(8)], random.IntN(4))
	}
	q := filterQuestion{adapter.Query{Path: "(" + strings.Join(steps, "|") + ")" + []string{"*", "+", "?", ""}[random.IntN(4)]}, node(), node()}
	if random.IntN(4) == 0 {
		q.query.MaxHops = new(random.IntN(4))
	}
	if random.IntN(4) == 0 {
		q.query.Avoid = []string{node()}
	}
	return q
}

func TestAFilteredServiceRefusesOrAgreesWithAWholeOne(t *testing.T) {
	effort, _ := strconv.ParseUint(os.Getenv("LCR_TEST_EFFORT"), 10, 32)
	answered, refused := 0, 0
	for seed := range 48 * max(1, effort) {
		random := rand.New(rand.NewPCG(seed, 5))
		iri := func() string { return fmt.Sprint(":n", random.IntN(6)) }
		literal := func() string { return fmt.Sprintf(`"%d"`, random.IntN(2)) }
		node := func() string { return []string{iri(), iri(), iri(), literal()}[random.IntN(4)] }
		data := "@prefix : <urn:x:> ."
		for range 3 + random.IntN(8) {
			// Only :p0 and :p1 have literals.
			data += fmt.Sprintf("%s :p%d %s . %s :p%d %s .", iri(), random.IntN(2), literal(), iri(), random.IntN(4), iri())
		}
		files := Files{NoLiterals: seed%4 > 0}
		if seed%4 < 2 {
			files.Predicates = []string{":p0", ":p2", ":p3"}
		}
		whole, filtered := startService(t, Files{}, data, searchOnly), startService(t, files, data, adapter.Options{})
		if seed%3 > 0 {
			filtered = reopened(t, filtered, seed%3 == 2)
		}
		for range 40 {
			q := randomFilterQuestion(random, node)
			want := q.answers(t, whole)
			for form, got := range q.answers(t, filtered) {
				if err, failed := got.(error); failed && errors.Is(err, adapter.ErrNotLoaded) {
					refused++
					continue
				}
				answered++
				if got != want[form] {
					t.Fatalf("seed %d, %s of %+v with %+v: got %v, want %v\n%s", seed, form, q, files, got, want[form], data)
				}
			}
		}
	}
	if answered < refused || refused < answered/10 {
		t.Errorf("%d were answered, and %d refused", answered, refused)
	}
}

func TestOnlyQuestionsThatNeedWhatWasLeftOutAreRefused(t *testing.T) {
	const data = `@prefix : <urn:x:> . :a :p "x", :c ; :q :c . :b :p "x" ; :q :c ; :r :a .`
	noLiterals := startService(t, Files{NoLiterals: true}, data, adapter.Options{})
	older, predicates := reopened(t, noLiterals, true), startService(t, Files{Predicates: []string{":p", ":q"}}, data, adapter.Options{})
	const through, atEnd = "Files.NoLiterals left out: the literals of <urn:x:p>, through which", "the literals of <urn:x:p>, at which"
	for _, c := range []struct {
		service        *adapter.Service
		from, path, to string
		maxHops        *int
		refusal        string
	}{
		{noLiterals, ":a", "(:p|:q)*", ":b", nil, ""},
		{noLiterals, ":a", "(^:p|^:q)+", ":b", nil, ""},
		{noLiterals, ":a", "(:p|:q|^:q)*", ":b", nil, ""},
		{noLiterals, ":a", "!(:p|^:p)*", ":b", nil, ""},
		{noLiterals, ":a", "(!:r)*", ":b", nil, ""},
		{noLiterals, ":a", ":p|^:p", ":b", nil, ""},
		{noLiterals, ":a", "(:p|^:p)*", ":b", new(1), ""},
		{noLiterals, ":a", ":q*", `"x"`, nil, ""},
		{noLiterals, `"x"`, ":p*", ":b", nil, ""},
		{noLiterals, ":a", "(:p|^:p)*", ":b", nil, through},
		{noLiterals, ":a", "(:p|!^:q)*", ":b", new(2), through},
		{noLiterals, ":a", ":p", `"x"`, nil, atEnd},
		{noLiterals, `'x'`, "^:p", ":a", nil, atEnd},
		{noLiterals, ":a", ":p", "7", nil, atEnd},
		{older, ":a", "(:p|:q)*", ":b", nil, ""},
		{older, ":a", "(:q|^:q)*", ":b", nil, "the literals of <urn:x:q>"},
		{predicates, ":a", "(:p|^:p|:q)*", `"x"`, nil, ""},
		{predicates, ":a", "(:p|^:r)*", ":b", new(0), ""},
		{predicates, ":a", "(:p|^:r)*", ":b", nil, "Files.Predicates left out: the predicate <urn:x:r>; add it"},
		{predicates, ":a", "!:p", ":b", nil, "a negated set"},
	} {
		answers := filterQuestion{adapter.Query{Path: c.path, MaxHops: c.maxHops}, c.from, c.to}.answers(t, c.service)
		for form, answer := range answers {
			// A set has only one end.
			if c.refusal == atEnd && strings.HasSuffix(form, fmt.Sprint(c.to[0] == ':')) {
				continue
			}
			err, failed := answer.(error)
			if failed != (c.refusal != "") || failed && (!errors.Is(err, adapter.ErrNotLoaded) || errors.Is(err, adapter.ErrInvalid) || !strings.Contains(err.Error(), c.refusal)) {
				t.Errorf("%s of %s %s %s: got %v, want the refusal %q", form, c.from, c.path, c.to, answer, c.refusal)
			}
		}
	}
	if _, _, err := noLiterals.Inspect(t.Context(), "(:p|^:p)*"); !errors.Is(err, adapter.ErrNotLoaded) {
		t.Errorf("inspecting gave %v", err)
	}
}

func TestALiteralThatAChangeBroughtBeforeTheFilterIsStillRefused(t *testing.T) {
	const data = `@prefix : <urn:x:> . :a :p "x", :c .`
	options := adapter.Options{Writable: true, State: &adapter.State{
		Dir: t.TempDir(), Notation: func(saved []byte) (adapter.Notation, error) { return RestoreNotation(saved, nil) },
	}}
	service := startService(t, Files{}, data, options)
	_, err := service.Change(t.Context(), adapter.Change{Add: []adapter.Edge{{From: ":b", Label: ":p", To: `"x"`}}})
	service.Close()
	service = startService(t, Files{NoLiterals: true}, data, options)
	if err := errors.Join(err, service.Reload(t.Context())); err != nil {
		t.Fatal(err)
	}
	answers, _, err := service.Reachable(t.Context(), adapter.Query{Path: ":p"}, []adapter.Pair{{From: "<urn:x:a>", To: `"x"`}})
	if !errors.Is(err, adapter.ErrNotLoaded) {
		t.Errorf("got %v, %v", answers, err)
	}
}
