package core_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

// copied returns sections that share no memory with the engine.
func copied(engine *core.Engine) []core.Section {
	sections := engine.Sections()
	for _, section := range sections {
		for i, part := range section.Parts {
			section.Parts[i] = append(make([]byte, 0, len(part)+16), part...)
		}
	}
	return sections
}

func TestRestoredEngineHasTheSameStatusAndAgreesWithNaiveSearch(t *testing.T) {
	seen := map[string]bool{}
	for seed := range graphtest.Seeds(60) {
		random := rand.New(rand.NewPCG(seed, 5))
		edges := graphtest.Random(random, []int{6, 30, 100}[seed%3])
		for _, index := range indexes {
			options := randomOptions(random, index, edges.Vertices)
			if (index == core.LI || index == core.LIPlus) && edges.Labels > 8 {
				options.Landmarks = new(random.IntN(4))
			}
			exams := []exam{newExam(random, edges), newExam(random, edges), newExam(random, edges), newExam(random, edges)}
			if (index == core.Auto || index == core.Views) && options.Memory == 0 {
				options.Precompute, options.PrecomputeAll = []core.Path{exams[0].path, exams[1].path}, edges.Labels < 4
			}
			original := built(t, graphOf(t, edges), options)
			sections := copied(original)
			for _, section := range sections {
				seen[section.Name] = true
			}
			restored := built(t, must(core.Restore(t.Context(), sections)), core.Options{
				Warn:     func(message string) { t.Errorf("seed %d, %s: %s", seed, index, message) },
				Progress: func(stage string, _, _ int64) { t.Errorf("seed %d, %s: built %s", seed, index, stage) },
			})
			if got, want := restored.Status(), original.Status(); !reflect.DeepEqual(got, want) || restored.Graph().Bytes() != original.Graph().Bytes() {
				t.Fatalf("seed %d: status %+v, want %+v", seed, got, want)
			}
			for _, exam := range exams {
				if err := exam.sit(t, restored); err != nil {
					t.Fatalf("seed %d, %s: %v", seed, index, err)
				}
			}
		}
	}
	for _, name := range []string{"li", "pruned", "summary", "unlabelled", "view"} {
		if !seen[name] {
			t.Errorf("no engine had a section %q", name)
		}
	}
}

// The hub has runs that are split, and words that span several blocks of the check.
func TestLargeGraphIsRestored(t *testing.T) {
	edges := graphtest.Uniform(1, 70_000, 2, 3)
	for v := range uint32(20_000) {
		edges.List = append(edges.List, graph.Edge{From: 40_000, To: v})
	}
	restored := must(core.Restore(t.Context(), copied(built(t, graphOf(t, edges), core.Options{Index: core.Search}))))
	for _, edge := range edges.List {
		if !restored.Has(core.Edge(edge)) {
			t.Fatalf("%v is lost", edge)
		}
	}
}

func TestChangedGraphIsRestoredAndChangesFurther(t *testing.T) {
	for seed := range graphtest.Seeds(40) {
		random := rand.New(rand.NewPCG(seed, 6))
		edges := graphtest.Random(random, 40)
		engine := built(t, graphOf(t, edges), core.Options{Precompute: []core.Path{randomPath(random, edges)}})
		for round := range 3 {
			edges.Vertices, edges.Labels = edges.Vertices+random.IntN(3), edges.Labels+random.IntN(2)
			changes := core.Changes{Vertices: edges.Vertices, Labels: edges.Labels}
			for _, edge := range edges.List[:random.IntN(1+len(edges.List)/4)] {
				changes.Remove = append(changes.Remove, core.Edge(edge))
			}
			edges.List = slices.DeleteFunc(edges.List, func(e graph.Edge) bool { return slices.Contains(changes.Remove, core.Edge(e)) })
			for _, edge := range graphtest.Uniform(seed+uint64(round), edges.Vertices, 1, edges.Labels).List[:random.IntN(edges.Vertices)] {
				edges.List, changes.Add = append(edges.List, edge), append(changes.Add, core.Edge(edge))
			}
			live := core.NewLive(engine, nil)
			must(0, live.Apply(changes))
			live.Close()

			var options core.Options
			if round == 2 {
				options.Precompute = []core.Path{over(core.Label(edges.Labels - 1))}
			}
			engine = built(t, must(core.Restore(t.Context(), copied(live.Engine()))), options)
			if got, want := engine.Status(), live.Engine().Status(); round < 2 && (got.OverlayEdges != want.OverlayEdges || got.Landmarks != want.Landmarks) {
				t.Fatalf("seed %d: status %+v, want %+v", seed, got, want)
			}
			for range 4 {
				if err := newExam(random, edges).sit(t, engine); err != nil {
					t.Fatalf("seed %d, round %d: %v", seed, round, err)
				}
			}
		}
	}
}

func TestWhatDiffersFromTheSavedIndexesIsBuiltWithAWarning(t *testing.T) {
	edges := graphtest.Uniform(3, 200, 3, 4)
	original := built(t, graphOf(t, edges), core.Options{Memory: 1 << 20, Precompute: []core.Path{over(0, 1)}})
	for _, c := range []struct {
		options          core.Options
		later            string // the section that is of a later version
		warning          string
		landmarks, views int
	}{
		{options: core.Options{Index: core.Auto, Memory: 1 << 30, Precompute: []core.Path{over(1, 0)}}, landmarks: 200, views: 1},
		{options: core.Options{Index: core.Search}},
		{options: core.Options{Index: core.Views}, views: 1},
		{options: core.Options{Index: core.LI}, warning: "holds index auto", landmarks: 200},
		{options: core.Options{Landmarks: new(7)}, warning: "other numbers of landmarks", landmarks: 7, views: 1},
		{options: core.Options{Memory: original.Status().ViewBytes + 10}, warning: "exceeds the memory budget", views: 1},
		{options: core.Options{Precompute: []core.Path{over(2)}}, warning: "no usable view for 1", landmarks: 200, views: 2},
		{later: "pruned", warning: "another release's layout (pruned)", landmarks: 200, views: 1},
		{later: "view", warning: "no usable view for 1", landmarks: 200, views: 1},
		{later: "options", warning: "another release's layout (options)", landmarks: 200, views: 1},
	} {
		sections := append(copied(original), core.Section{Name: "yet to be invented"})
		for i := range sections {
			if sections[i].Name == c.later {
				sections[i].Version, sections[i].Parts = 99, nil
			}
		}
		var warnings []string
		c.options.Warn = func(message string) { warnings = append(warnings, message) }
		engine := built(t, must(core.Restore(t.Context(), sections)), c.options)
		status, said := engine.Status(), strings.Join(warnings, "\n")
		if !strings.Contains(said, c.warning) || (c.warning == "") != (said == "") || status.Landmarks != c.landmarks || len(status.Views) != c.views {
			t.Errorf("%+v: warned %q, status %+v", c, said, status)
		}
		if err := errors.Join(checkBudget(engine), newExam(rand.New(rand.NewPCG(1, 1)), edges).sit(t, engine)); err != nil {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestRequiredSectionOfALaterReleaseIsRefused(t *testing.T) {
	sections := copied(built(t, graphOf(t, chain(3)), core.Options{}))
	for _, name := range []string{"graph", "other"} {
		_, err := core.Restore(t.Context(), append(sections, core.Section{Name: name, Version: 2, Required: true}))
		if !errors.Is(err, errors.ErrUnsupported) || err.Error() != fmt.Sprintf("it needs version 2 of section %q", name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
