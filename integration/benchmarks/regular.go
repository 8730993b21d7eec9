package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// A regularCase is a graph with a path that recurs, and the vertices at which its walks start and end.
type regularCase struct {
	name         string
	graph        *core.Graph
	path         core.Path
	starts, ends []core.Vertex
	// hierarchy is a label whose closure is large, against its edges if upward.
	hierarchy core.Label
	upward    bool
}

func (h *harness) regularCases(each func(regularCase) error) error {
	for _, load := range []func() (regularCase, error){h.permissionCase, h.taxonomyCase} {
		c, err := load()
		if err == nil {
			err = each(c)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
	}
	return nil
}

func (h *harness) permissionCase() (c regularCase, err error) {
	c.name = "permissions 1M"
	file, err := h.graphFile(generated("permissions", 1e6, 1, 1))
	if err != nil {
		return c, err
	}
	data, err := adapter.Load(h.ctx, sparql.Files{Paths: []string{file}, Prefixes: map[string]string{"": "urn:p:"}}, adapter.LoadOptions{})
	if err != nil {
		return c, err
	}
	instances := func(class string) (all []core.Vertex) {
		v, _ := data.Find(class)
		for _, run := range data.Graph().In(v) {
			all = append(all, run...)
		}
		return all
	}
	c.graph, c.starts, c.ends = data.Graph(), instances("<urn:c:User>"), instances("<urn:c:Document>")
	c.hierarchy, _ = data.FindLabel("<urn:p:contains>")
	c.path, _, err = data.Path(":memberOf*/:canRead/:contains*/[<urn:c:Document>]")
	return c, err
}

// taxonomyCase gives the taxonomy a million instances, each of a taxon that is drawn uniformly.
func (h *harness) taxonomyCase() (c regularCase, err error) {
	const taxa, instances = 1_038_022, 1_000_000
	c.name, c.upward = "taxonomy with instances", true
	file, err := h.graphFile(input{real: "taxonomy"})
	if err != nil {
		return c, err
	}
	added, random := filepath.Join(h.folder, "instances.nt"), rand.New(rand.NewPCG(1, 15))
	err = writeFile(added, func(out *bufio.Writer) error {
		for i := range instances {
			_, _ = fmt.Fprintf(out, "<urn:i:%d> <urn:p:1> <urn:v:%d> .\n", i, random.IntN(taxa)) // writeFile reports the error.
		}
		return nil
	})
	if err != nil {
		return c, err
	}
	data, err := adapter.Load(h.ctx, sparql.Files{Paths: []string{file, added}}, adapter.LoadOptions{})
	if err != nil {
		return c, err
	}
	for v := range core.Vertex(taxa + instances) {
		if c.graph = data.Graph(); v < taxa {
			c.ends = append(c.ends, v)
		} else {
			c.starts = append(c.starts, v)
		}
	}
	c.path, _, err = data.Path("<urn:p:1>/<urn:p:0>*")
	return c, err
}

// An asker is one engine's reader, with a path and its reverse.
type asker struct {
	*core.Reader
	forward, backward *core.Query
}

func newAsker(ctx context.Context, engine *core.Engine, path core.Path) (a asker, err error) {
	var errs [2]error
	a.forward, errs[0] = engine.Prepare(path)
	a.backward, errs[1] = engine.Prepare(path.Reverse())
	a.Reader = engine.Reader(ctx)
	return a, errors.Join(errs[:]...)
}

func (a asker) query(backward bool) *core.Query {
	if backward {
		return a.backward
	}
	return a.forward
}

// set lists or counts what a vertex reaches. A listing reads each result.
func (a asker) set(v core.Vertex, backward, listing bool) (sum int, err error) {
	if !listing {
		return a.Count(a.query(backward), []core.Vertex{v})
	}
	err = a.Reach(a.query(backward), []core.Vertex{v}, func(chunk []core.Vertex) error {
		for _, reached := range chunk {
			sum += int(reached)
		}
		return nil
	})
	return sum, err
}

// race runs each contender in turn, seven times over, and returns its median time for each of so many questions, in
// microseconds. All must give the same result.
func race(questions int, contenders ...func() (int, error)) (times []float64, err error) {
	const rounds = 7
	all, results := make([][]float64, len(contenders)), map[int]bool{}
	for range rounds {
		for i, run := range contenders {
			runtime.GC()
			start := time.Now()
			result, err := run()
			all[i], results[result] = append(all[i], time.Since(start).Seconds()*1e6/float64(questions)), true
			if err != nil || len(results) > 1 {
				return nil, cmp.Or(err, errors.New("the answers differ"))
			}
		}
	}
	for _, own := range all {
		times = append(times, median(own))
	}
	return times, nil
}

// drawPairs returns so many true pairs, each of a random start and a random vertex that it reaches, and as many random false ones.
func (c regularCase) drawPairs(a asker, random *rand.Rand, count int) (pairs map[bool][]core.Pair, err error) {
	pairs = map[bool][]core.Pair{}
	for len(pairs[true]) < count && err == nil {
		pair, seen := core.Pair{From: c.starts[random.IntN(len(c.starts))]}, 0
		err = a.Reach(a.forward, []core.Vertex{pair.From}, func(chunk []core.Vertex) error {
			if seen += len(chunk); random.IntN(seen) < len(chunk) {
				pair.To = chunk[random.IntN(len(chunk))]
			}
			return nil
		})
		if seen > 0 {
			pairs[true] = append(pairs[true], pair)
		}
	}
	for len(pairs[false]) < count && err == nil {
		pair := core.Pair{From: c.starts[random.IntN(len(c.starts))], To: c.ends[random.IntN(len(c.ends))]}
		var joined bool
		if joined, err = a.Reachable(a.forward, pair.From, pair.To); !joined {
			pairs[false] = append(pairs[false], pair)
		}
	}
	return pairs, err
}

// largeSet is the least size of a set that counts as large.
const largeSet = 100_000

// drawLarge returns up to twenty random vertices with a large set, and the mean size of those sets.
func drawLarge(a asker, random *rand.Rand, among []core.Vertex, backward bool) (large []core.Vertex, mean float64, err error) {
	for _, i := range random.Perm(len(among)) {
		count, err := a.set(among[i], backward, false)
		if err != nil || len(large) == 20 {
			return large, mean / float64(len(large)), err
		}
		if count >= largeSet {
			large, mean = append(large, among[i]), mean+float64(count)
		}
	}
	return large, mean / float64(len(large)), nil
}

func overAll[T any](questions []T, ask func(T) (int, error)) func() (int, error) {
	return func() (sum int, err error) {
		for i := 0; i < len(questions) && err == nil; i++ {
			var result int
			result, err = ask(questions[i])
			sum += result
		}
		return sum, err
	}
}

func (a asker) pair(pair core.Pair) (int, error) {
	if joined, err := a.Reachable(a.forward, pair.From, pair.To); !joined {
		return 0, err
	}
	return 1, nil
}

func regularPaths(h *harness) (*table, error) {
	t := newTable(2, "Graph", "Question", "`search` µs", "`auto` µs", "Gain")
	return t, h.regularCases(func(c regularCase) error { return c.measure(h.ctx, t) })
}

func (c regularCase) measure(ctx context.Context, t *table) error {
	searching, searchErr := core.NewEngine(c.graph, core.Options{Index: core.Search})
	viewing, viewErr := core.NewEngine(c.graph, core.Options{Precompute: []core.Path{c.path}, Landmarks: new(0)})
	if err := errors.Join(searchErr, viewErr); err != nil {
		return err
	}
	defer viewing.Close()
	start := time.Now()
	report, viewErr := viewing.Inspect(ctx, c.path)
	t.add(c.name, fmt.Sprintf("Building the view, of %s MB", megabytes(float64(report.Bytes))), "", number(time.Since(start).Seconds()*1e6), "")
	search, searchErr := newAsker(ctx, searching, c.path)
	view, prepareErr := newAsker(ctx, viewing, c.path)
	if err := errors.Join(viewErr, searchErr, prepareErr, viewing.Build(ctx)); err != nil {
		return err
	}
	var failure error
	row := func(question string, questions int, bySearch, byAuto func() (int, error)) {
		times, err := race(questions, bySearch, byAuto)
		if failure = cmp.Or(failure, err); err == nil {
			t.add("", question, number(times[0]), number(times[1]), ratio(times[0], times[1]))
		}
	}
	random := rand.New(rand.NewPCG(2, 15))
	pairs, err := c.drawPairs(view, random, 20_000)
	if err != nil {
		return err
	}
	row("A true pair", len(pairs[true]), overAll(pairs[true], search.pair), overAll(pairs[true], view.pair))
	row("A false pair", len(pairs[false]), overAll(pairs[false], search.pair), overAll(pairs[false], view.pair))
	for i, among := range [][]core.Vertex{c.starts, c.ends} {
		backward, direction := i == 1, []string{"from a start", "to an end"}[i]
		large, mean, err := drawLarge(view, random, among, backward)
		if failure = cmp.Or(failure, err); len(large) == 0 {
			continue
		}
		for _, listing := range []bool{false, true} {
			by := func(a asker) func() (int, error) {
				return overAll(large, func(v core.Vertex) (int, error) { return a.set(v, backward, listing) })
			}
			row(fmt.Sprintf("%s of %s %s", map[bool]string{false: "A count", true: "A set"}[listing], number(mean), direction), len(large), by(search), by(view))
		}
		once := func(index core.Index) func() (int, error) {
			return overAll(large, func(v core.Vertex) (int, error) {
				return c.askOnce(ctx, index, func(a asker) (int, error) { return a.set(v, backward, true) })
			})
		}
		row("That set, asked once", len(large), once(core.Search), once(core.Auto))
	}
	some := slices.Concat(pairs[true][:100], pairs[false][:100])
	once := func(index core.Index) func() (int, error) {
		return overAll(some, func(pair core.Pair) (int, error) {
			return c.askOnce(ctx, index, func(a asker) (int, error) { return a.pair(pair) })
		})
	}
	row("A pair, asked once", len(some), once(core.Search), once(core.Auto))
	return failure
}

// askOnce asks an engine that has never seen the path, so its time includes compiling that and making a reader's arrays.
func (c regularCase) askOnce(ctx context.Context, index core.Index, ask func(asker) (int, error)) (int, error) {
	engine, err := core.NewEngine(c.graph, core.Options{Index: index})
	if err != nil {
		return 0, err
	}
	defer engine.Close()
	a, err := newAsker(ctx, engine, c.path)
	if err != nil {
		return 0, err
	}
	defer a.Close()
	return ask(a)
}
