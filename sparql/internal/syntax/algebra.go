package syntax

import "github.com/lcr-adapter/lcr-adapter/sparql/internal/path"

// A Query is a SELECT or an ASK.
type Query struct {
	// Ask says that only the existence of a solution matters.
	Ask bool
	// Root is of the kind Select.
	Root *Pattern
	// Names has the variables' names without their '?'. A variable that stands for a blank
	// node, an aggregate or the middle of a sequence has the name "".
	Names []string
}

// A Kind is an operator of the algebra.
type Kind int

// The kinds, with the fields of a [Pattern] that each uses.
const (
	// Join has any number of Parts, none of them a Join. With none it has one empty solution.
	Join Kind = iota
	// Edge has Subject and Object, and either a Path that is a Link or Negated, or the variable Name.
	Edge
	// Closure has Subject, Object and a Path with '*', '+', '?' or a count. It has no duplicate solutions.
	Closure
	// Union has Parts.
	Union
	// Optional has two Parts, and the Conditions on their joined solutions.
	Optional
	// Filter has one part, and Conditions.
	Filter
	// Extend has one part, and one of Bindings.
	Extend
	// Graph has one part, and Name.
	Graph
	// Values has Columns and Cells.
	Values
	// Group has one part, its keys as Bindings, and Counts.
	Group
	// Select has one part, Columns and Modifiers.
	Select
)

// A Pattern is a node of the algebra.
type Pattern struct {
	Kind  Kind
	Parts []*Pattern

	Subject, Object, Name Node
	Path                  *path.Tree
	Conditions            []*Expression
	Bindings              []Binding
	Counts                []Count
	Columns               []Var
	// Cells holds the terms row after row, with "" for UNDEF. Rows is needed because there may be no column.
	Cells []string
	Rows  int
	Modifiers
	// Sequence is set in each step of a path with '/'. It is a Closure of the whole path, which has
	// the steps as its Parts and no variable sets. It has the solutions of their join, without duplicates.
	Sequence *Pattern

	// Every solution binds Certain, and none binds more than Visible. Mentioned
	// adds the variables that are only read, such as those of a filter.
	Certain, Visible, Mentioned Vars
}

// A Node is a term in canonical N-Triples form, or a variable if Term is empty.
type Node struct {
	Term string
	Var  Var
}

// A Binding gives a variable the value of an expression.
type Binding struct {
	Var   Var
	Value *Expression
}

// A Count is one use of COUNT, whose result is bound to Var.
type Count struct {
	Var      Var
	Distinct bool
	// Of is nil for '*'.
	Of *Expression
}

// Modifiers turn solutions into a result.
type Modifiers struct {
	Order    []OrderKey
	Distinct bool
	// Limit is NoLimit if none was given.
	Offset, Limit int
}

// NoLimit is more rows than any result has.
const NoLimit = 1 << 61

// An OrderKey is one condition of ORDER BY.
type OrderKey struct {
	Value      *Expression
	Descending bool
}

// NewValues returns a table with at least one column.
func NewValues(columns []Var, cells []string) *Pattern {
	return (&Pattern{Kind: Values, Columns: columns, Cells: cells, Rows: len(cells) / len(columns)}).withVars()
}

func join(parts ...*Pattern) *Pattern {
	var flat []*Pattern
	for _, part := range parts {
		if part.Kind == Join {
			flat = append(flat, part.Parts...)
		} else {
			flat = append(flat, part)
		}
	}
	if len(flat) == 1 {
		return flat[0]
	}
	return (&Pattern{Kind: Join, Parts: flat}).withVars()
}

func filter(part *Pattern, conditions []*Expression) *Pattern {
	if len(conditions) == 0 {
		return part
	}
	return (&Pattern{Kind: Filter, Parts: []*Pattern{part}, Conditions: conditions}).withVars()
}

func extend(part *Pattern, binding Binding) *Pattern {
	return (&Pattern{Kind: Extend, Parts: []*Pattern{part}, Bindings: []Binding{binding}}).withVars()
}

// withVars computes Certain, Visible and Mentioned from the other fields.
func (p *Pattern) withVars() *Pattern {
	p.Visible = union(p.Parts, func(part *Pattern) Vars { return part.Visible })
	p.Mentioned = union(p.Parts, func(part *Pattern) Vars { return part.Mentioned })
	if len(p.Parts) > 0 {
		p.Certain = p.Parts[0].Certain
	}
	switch p.Kind {
	case Join:
		p.Certain = union(p.Parts, func(part *Pattern) Vars { return part.Certain })
	case Union:
		for _, part := range p.Parts[1:] {
			p.Certain = p.Certain.Among(part.Certain)
		}
	case Edge, Closure:
		p.bindAll(p.Subject, p.Object)
		if p.Path == nil {
			p.bindAll(p.Name)
		}
	case Graph:
		p.bindAll(p.Name)
	case Optional, Filter:
		p.Mentioned = p.Mentioned.With(MentionedBy(p.Conditions)...)
	case Extend:
		p.Visible, p.Mentioned = p.Visible.With(p.Bindings[0].Var), p.Mentioned.With(p.Bindings[0].Value.Mentioned...)
	case Values:
		p.setValuesVars()
	case Group:
		p.setGroupVars()
	case Select:
		p.Visible, p.Mentioned = Vars{}.With(p.Columns...), nil
		p.Certain = p.Certain.Among(p.Visible)
	}
	p.Mentioned = p.Mentioned.With(p.Visible...)
	return p
}

func (p *Pattern) bindAll(nodes ...Node) {
	for _, node := range nodes {
		if node.Term == "" {
			p.Certain, p.Visible = p.Certain.With(node.Var), p.Visible.With(node.Var)
		}
	}
}

func (p *Pattern) setValuesVars() {
	undefined := make([]bool, len(p.Columns))
	for i, cell := range p.Cells {
		undefined[i%len(p.Columns)] = undefined[i%len(p.Columns)] || cell == ""
	}
	var defined []Var
	for i, v := range p.Columns {
		if !undefined[i] {
			defined = append(defined, v)
		}
	}
	p.Visible, p.Certain = p.Visible.With(p.Columns...), setOf(defined)
}

func (p *Pattern) setGroupVars() {
	inner := p.Certain
	p.Certain, p.Visible, p.Mentioned = nil, nil, nil
	for _, key := range p.Bindings {
		p.Visible = p.Visible.With(key.Var)
		if inner.Has(key.Var) {
			p.Certain = p.Certain.With(key.Var)
		}
	}
	for _, count := range p.Counts {
		p.bindAll(Node{Var: count.Var})
	}
}
