package core

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/cover"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/indexset"
	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
	"github.com/lcr-adapter/lcr-adapter/core/internal/viewcache"
)

// Section is one piece of a saved engine. Whoever stores it must keep each part
// intact, and give it back at an address that is a multiple of 8.
type Section struct {
	Name string
	// Version is that of this kind of section alone.
	Version uint32
	// Required says that answers would be wrong without the section, so a release that does not
	// know its name and version must refuse it. Any other unknown section is skipped, or built again.
	Required bool
	// Parts are arrays in the byte order of the machine.
	Parts [][]byte
	// Owner, unless nil, keeps the parts valid for as long as it is reachable. It may, for
	// example, unmap a file in a [runtime.AddCleanup]. The parts alone do not keep it reachable,
	// so whoever reads them must keep the Section alive until done, with [runtime.KeepAlive].
	Owner any `json:"-"`
}

// The names of the sections, but for those of package indexset.
const (
	graphSection, changesSection, classesSection = "graph", "changes", "classes"
	optionsSection, viewSection, coverSection    = "options", "view", "cover"
)

var sectionVersions = map[string]uint32{
	graphSection: 1, changesSection: 1, classesSection: 1, optionsSection: 1, viewSection: view.Version, coverSection: cover.Version,
}

// sectionVersion returns the version that this release writes and reads, or 0 for a name that it does not know.
func sectionVersion(name string) uint32 {
	return cmp.Or(sectionVersions[name], indexset.Versions[name])
}

// savedOptions is the options section: how the indexes were built, and what came of it.
type savedOptions struct {
	Index         Index       `json:"index"`
	Memory        int64       `json:"memory"`
	Landmarks     *int        `json:"landmarks,omitempty"`
	Entries       *int        `json:"entries,omitempty"`
	Precompute    []savedStep `json:"precompute,omitempty"`
	PrecomputeAll bool        `json:"precompute_all,omitempty"`
	// PrecomputeExprs has the expressions of the paths in Precompute that have one, by their indexes.
	PrecomputeExprs map[int]*Expr `json:"precompute_exprs,omitempty"`
	// PrecomputeNames has the names of the last paths in Precompute.
	PrecomputeNames []string `json:"precompute_names,omitempty"`

	// Finished says that the landmarks and guides were built. IndexSections names
	// their sections, so that a release notices one that it does not know.
	Finished      bool          `json:"finished"`
	IndexSections []string      `json:"general,omitempty"`
	Stopped       string        `json:"stopped,omitempty"`
	BuildTime     time.Duration `json:"build_nanoseconds"`
	// Limit is the memory limit of the process, if that cut the landmarks or guides short.
	Limit int64 `json:"limit,omitempty"`
}

// A savedStep is the forward and the backward labels of a path.
type savedStep [2]savedLabels

type savedLabels struct {
	Labels []Label `json:"labels,omitempty"`
	Except bool    `json:"except,omitempty"`
}

// paths returns the paths to precompute.
func (o *savedOptions) paths() (paths []Path) {
	for i, step := range o.Precompute {
		paths = append(paths, Path{Forward: LabelSet(step[0]), Backward: LabelSet(step[1]), Expr: o.PrecomputeExprs[i]})
	}
	return paths
}

// within drops the vertices and labels that a graph lacks.
func within(g *graph.Graph) renumbering {
	below := func(count int) func(uint32) (uint32, bool) {
		return func(id uint32) (uint32, bool) { return id, int(id) < count }
	}
	return renumbering{below(g.Vertices), below(g.Labels())}
}

// savedChanges is how the current graph differs from the indexed one.
type savedChanges struct {
	vertices, labels int
	added, removed   []graph.Edge
}

func (s *savedChanges) fields(c *stored.Codec) {
	stored.Number(c, &s.vertices)
	stored.Number(c, &s.labels)
	stored.Array(c, &s.added)
	stored.Array(c, &s.removed)
}

// Sections returns the graph, its options and the indexes that are in use now, for
// [Restore]. The parts are the engine's own arrays and must not be changed. They are
// valid while their Section is reachable.
// Questions, builds and changes may go on meanwhile.
func (e *Engine) Sections() []Section {
	var sections []Section
	add := func(name string, parts [][]byte) {
		sections = append(sections, Section{name, sectionVersion(name), name == graphSection || name == changesSection, parts, e.graph.Owner})
	}
	add(graphSection, e.graph.Parts())
	if e.current.Overlay != nil {
		changes := savedChanges{vertices: e.current.Vertices, labels: e.current.Labels()}
		changes.added, changes.removed = e.current.Difference()
		add(changesSection, stored.Write(changes.fields))
	}
	if len(e.current.Classes) > 0 {
		add(classesSection, e.current.Classes.Parts())
	}

	o := e.options
	saved := savedOptions{Index: o.Index, Memory: o.Memory, Landmarks: o.Landmarks, Entries: o.Entries, PrecomputeAll: o.PrecomputeAll}
	saved.PrecomputeNames = o.PrecomputeNamed
	saved.PrecomputeExprs = map[int]*Expr{}
	for i, path := range slices.Concat(o.Precompute, *e.named.Load()) {
		path = within(e.graph).path(path)
		saved.Precompute = append(saved.Precompute, savedStep{savedLabels(path.Forward), savedLabels(path.Backward)})
		if path.Expr != nil {
			saved.PrecomputeExprs[i] = path.Expr
		}
	}
	var indexes *indexset.Set
	var views []viewcache.Resident
	e.locked(func() { indexes, views, saved.BuildTime = e.indexes, e.views.Status().Views, e.buildTime })
	saved.Finished, saved.Stopped = indexes.Finished, indexes.Stopped
	if indexes.CutDown || e.budget < o.Memory && strings.Contains(indexes.Stopped, "memory") {
		saved.Limit = ledger.Limit()
	}
	indexes.Each(func(name string, index indexset.Index) {
		saved.IndexSections = append(saved.IndexSections, name)
		add(name, stored.Write(index.Fields))
	})
	for _, v := range views {
		if name, saved := e.saveView(v); saved != nil {
			add(name, stored.Write(saved.Fields))
		}
	}
	text, _ := json.Marshal(saved) // plain fields cannot fail
	add(optionsSection, [][]byte{text})
	return sections
}
