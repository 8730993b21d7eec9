package syntax

import (
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A PathKind is an operator of property paths.
type PathKind int

// Link has one of IRIs, and Negated any number, all forwards. The others have Parts.
const (
	Link PathKind = iota
	Negated
	Inverse
	Sequence
	Alternative
	ZeroOrMore
	OneOrMore
	ZeroOrOne
)

// A Path is a property path.
type Path struct {
	Kind  PathKind
	IRIs  []string
	Parts []*Path
	// Nullable says that the path leads from every node of a graph to itself, over no edge.
	Nullable bool
}

var pathSigns = [...]string{Inverse: "^", Sequence: "/", Alternative: "|", ZeroOrMore: "*", OneOrMore: "+", ZeroOrOne: "?"}

func (p *Path) String() string {
	parts := make([]string, len(p.Parts))
	for i, part := range p.Parts {
		parts[i] = part.String()
	}
	switch p.Kind {
	case Link:
		return p.IRIs[0]
	case Negated:
		return "!(" + strings.Join(p.IRIs, "|") + ")"
	case Inverse:
		return "(^" + parts[0] + ")"
	case Sequence, Alternative:
		return "(" + strings.Join(parts, pathSigns[p.Kind]) + ")"
	}
	if p.Parts[0].Kind >= ZeroOrMore {
		parts[0] = "(" + parts[0] + ")"
	}
	return parts[0] + pathSigns[p.Kind]
}

func link(iri string) *Path { return &Path{Kind: Link, IRIs: []string{iri}} }

func newPath(kind PathKind, parts ...*Path) *Path {
	path := &Path{Kind: kind, Parts: parts}
	switch {
	case len(parts) == 1 && (kind == Sequence || kind == Alternative):
		return parts[0]
	case kind == Sequence:
		path.Nullable = !slices.ContainsFunc(parts, func(part *Path) bool { return !part.Nullable })
	default:
		path.Nullable = kind == ZeroOrMore || kind == ZeroOrOne || slices.ContainsFunc(parts, func(part *Path) bool { return part.Nullable })
	}
	return path
}

func (p *parser) path() *Path {
	return p.pathList(Alternative, func() *Path { return p.pathList(Sequence, p.pathElement) })
}

func (p *parser) pathList(kind PathKind, part func() *Path) *Path {
	first := part()
	if !p.at(pathSigns[kind]) {
		return first
	}
	parts := []*Path{first}
	for p.accept(pathSigns[kind]) {
		parts = append(parts, part())
	}
	return newPath(kind, parts...)
}

func (p *parser) pathElement() (element *Path) {
	inverse := p.accept("^")
	switch {
	case p.accept("!"):
		element = p.negatedSet()
	case p.at("("):
		p.open("(")
		element = p.path()
		p.close(")")
	default:
		element = link(p.predicate())
	}
	for kind := ZeroOrMore; kind <= ZeroOrOne; kind++ {
		if p.accept(pathSigns[kind]) {
			element = newPath(kind, element)
			break
		}
	}
	if p.at("{") {
		p.fail(p.token.start, "SPARQL 1.1 has no counted paths such as p{1,3}; write p/p?/p?")
	}
	if inverse {
		return newPath(Inverse, element)
	}
	return element
}

func (p *parser) predicate() string {
	p.spend()
	if p.accept("a") {
		return rdf.Type
	}
	if p.token.kind != iri {
		p.expected("a predicate")
	}
	return p.take().text
}

// negatedSet steps in each direction that it lists an IRI for, and forwards when it lists none.
func (p *parser) negatedSet() *Path {
	forward, backward := &Path{Kind: Negated}, &Path{Kind: Negated}
	grouped := p.accept("(")
	for more := !grouped || !p.at(")"); more; more = grouped && p.accept("|") {
		side := forward
		if p.accept("^") {
			side = backward
		}
		side.IRIs = append(side.IRIs, p.predicate())
	}
	if grouped {
		p.spend()
		p.expect(")")
	}
	switch {
	case backward.IRIs == nil:
		return forward
	case forward.IRIs == nil:
		return newPath(Inverse, backward)
	}
	return newPath(Alternative, forward, newPath(Inverse, backward))
}
