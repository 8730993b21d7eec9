package core

import (
	"encoding/json"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/landmark"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pruned"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
	"github.com/lcr-adapter/lcr-adapter/core/internal/summary"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// Section is one piece of a saved engine. Whoever stores it must keep each part
// intact, and give it back at an address that is a multiple of 8.
type Section struct {
	Name string
	// Version is that of this kind of section alone.
	Version uint32
	// Required says that a release that does not know the name and version would
	// answer wrongly without the section. Any other is skipped, or built again.
	Required bool
	// Parts are arrays in the byte order of the machine.
	Parts [][]byte
	// Owner, unless nil, keeps the parts valid for as long as it is reachable. It may, for
	// example, unmap a file in a [runtime.AddCleanup]. The parts alone do not keep it reachable,
	// so whoever reads them must keep the Section alive until done, with [runtime.KeepAlive].
	Owner any `json:"-"`
}

const (
	graphSection      = "graph"
	changesSection    = "changes"
	optionsSection    = "options"
	publishedSection  = "li"
	prunedSection     = "pruned"
	summarySection    = "summary"
	unlabelledSection = "unlabelled"
	viewSection       = "view"
)

var sectionVersions = map[string]uint32{
	graphSection: 1, changesSection: 1, optionsSection: 1,
	publishedSection: landmark.Version, prunedSection: pruned.Version, summarySection: summary.Version,
	unlabelledSection: view.Version, viewSection: view.Version,
}

// savedOptions is the options section: how the indexes were built, and what came of it.
type savedOptions struct {
	Index         Index       `json:"index"`
	Memory        int64       `json:"memory"`
	Landmarks     *int        `json:"landmarks,omitempty"`
	Entries       *int        `json:"entries,omitempty"`
	Precompute    []savedStep `json:"precompute,omitempty"`
	PrecomputeAll bool        `json:"precompute_all,omitempty"`

	// Finished says that the indexes for any label set were built. General names
	// their sections, so that a release notices one that it has never heard of.
	Finished  bool          `json:"finished"`
	General   []string      `json:"general,omitempty"`
	Stopped   string        `json:"stopped,omitempty"`
	BuildTime time.Duration `json:"build_nanoseconds"`
}

// A savedStep is the forward and the backward labels of a path.
type savedStep [2]struct {
	Labels []Label `json:"labels,omitempty"`
	Except bool    `json:"except,omitempty"`
}

func (s savedStep) path() Path { return Path{Forward: LabelSet(s[0]), Backward: LabelSet(s[1])} }

// savedView is a view with the step that it serves.
type savedView struct {
	step graph.Step
	*view.View
}

func (v *savedView) Fields(c *stored.Codec) {
	stored.Array(c, &v.step.Forward)
	stored.Array(c, &v.step.Backward)
	v.View.Fields(c)
}

func (v *savedView) Attach(g *graph.Graph) error {
	for _, labels := range [][]uint64{v.step.Forward, v.step.Backward} {
		if labels != nil && !stored.Bits(labels, g.Labels()) {
			return stored.Malformed("labels")
		}
	}
	return v.View.Attach(g)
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
		sections = append(sections, Section{name, sectionVersions[name], name == graphSection || name == changesSection, parts, e.graph.Owner})
	}
	add(graphSection, e.graph.Parts())
	if e.current.Overlay != nil {
		changes := savedChanges{vertices: e.current.Vertices, labels: e.current.Labels()}
		changes.added, changes.removed = e.current.Difference()
		add(changesSection, stored.Write(changes.fields))
	}

	o := e.options
	saved := savedOptions{Index: o.Index, Memory: o.Memory, Landmarks: o.Landmarks, Entries: o.Entries, PrecomputeAll: o.PrecomputeAll}
	for _, path := range o.Precompute {
		var step savedStep
		for i, set := range []LabelSet{path.Forward, path.Backward} {
			step[i].Labels, step[i].Except = set.Labels, set.Except
		}
		saved.Precompute = append(saved.Precompute, step)
	}
	var x *general
	var views []savedView
	e.locked(func() {
		x, saved.BuildTime = e.general, e.buildTime
		for _, set := range e.views.resident {
			views = append(views, savedView{set.step, set.view})
		}
	})
	saved.Finished, saved.Stopped = x.finished, x.stopped
	addGeneral := func(name string, present bool, index storable) {
		if present {
			saved.General = append(saved.General, name)
			add(name, stored.Write(index.Fields))
		}
	}
	addGeneral(publishedSection, x.published != nil, x.published)
	addGeneral(prunedSection, x.pruned != nil, x.pruned)
	addGeneral(summarySection, x.summary != nil, x.summary)
	addGeneral(unlabelledSection, x.unlabelled != nil, x.unlabelled)
	for _, v := range views {
		add(viewSection, stored.Write(v.Fields))
	}
	text, _ := json.Marshal(saved) // plain fields cannot fail
	add(optionsSection, [][]byte{text})
	return sections
}
