package eval

import (
	"fmt"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// A triple holds what edges and closure, the two operators that read the graph, have in common.
type triple struct {
	*execution
	pattern *syntax.Pattern
	// ends has the end from which each direction starts: the subject, then the object.
	ends [2]syntax.Var
	// step has all the labels that the pattern can use, and size the number of their edges.
	step step
	size int
	// before is what the planner knew when it placed the pattern.
	before planContext
	// counted marks a free end that nothing reads, so that its matches need only be counted.
	counted [2]bool
	next    continuation
}

func (t *triple) describeAs(name, predicate string) string {
	var how string
	switch subject, object := t.isFixed(t.ends[forward], t.before), t.isFixed(t.ends[backward], t.before); {
	case subject && object:
		how = "both ends fixed"
	case subject:
		how = "from the subject"
	case object:
		how = "from the object"
	default:
		how = "both ends free"
	}
	if t.counted[forward] || t.counted[backward] {
		how += ", counted without listing"
	}
	return fmt.Sprintf("%s %s %s %s: %s", name, t.show(t.ends[forward]), predicate, t.show(t.ends[backward]), how)
}

// edges matches one triple pattern. It has a solution for each triple, also under a negated set.
type edges struct {
	triple
	// predicates caches, for a variable predicate, the id of each label's term plus 1. Zero means not looked up.
	predicates []id
}

func (e *edges) describe() (string, []operator) {
	if e.pattern.Path == nil {
		return e.describeAs("edges", e.show(e.pattern.Name.Var)), nil
	}
	return e.describeAs("edges", e.pattern.Path.String()), nil
}

func (e *edges) compile(next continuation) continuation {
	e.next = next
	subject, object := e.ends[forward], e.ends[backward]
	fromSubject := func() error { return e.from(forward) }
	return func() error {
		switch {
		case e.row[subject] != unbound:
			return e.from(forward)
		case e.row[object] != unbound:
			return e.from(backward)
		case e.counted == [2]bool{true, true} && !e.inNamedGraph:
			return e.emitCount(e.size, next)
		}
		return e.eachStart(step{forward: e.allowed()}, func(v id) error { return e.bind(subject, v, fromSubject) })
	}
}

func (e *edges) allowed() (only labels) {
	if e.pattern.Path != nil || e.row[e.pattern.Name.Var] == unbound {
		return e.step[forward]
	}
	if label, known := e.label(e.text(e.row[e.pattern.Name.Var])); known {
		only.add(label)
	}
	return only
}

func (e *edges) from(d direction) error {
	start, far := e.row[e.ends[d]], e.ends[d.Opposite()]
	return e.neighbours(start, d, e.allowed(), func(label core.Label, run []id) error {
		if e.pattern.Path == nil {
			return e.bind(e.pattern.Name.Var, e.predicate(label), func() error { return e.matchFarEnd(far, run) })
		}
		if e.counted[d.Opposite()] && e.row[far] == unbound {
			return e.emitCount(len(run), e.next)
		}
		return e.matchFarEnd(far, run)
	})
}

func (e *edges) matchFarEnd(far syntax.Var, run []id) error {
	if e.row[far] == unbound {
		return e.bindEach(far, run, e.next)
	}
	if _, found := slices.BinarySearch(run, e.row[far]); found {
		return e.next()
	}
	return nil
}

func (e *edges) predicate(label core.Label) id {
	if e.predicates == nil {
		e.predicates = make([]id, e.graph.Labels())
	}
	if e.predicates[label] == 0 {
		e.predicates[label] = 1 + e.intern(e.moment.LabelName(label))
	}
	return e.predicates[label] - 1
}
