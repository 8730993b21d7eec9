package turtle

import (
	"errors"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// N3 is a superset of Turtle. A formula of N3 looks like a graph of TriG, but does not assert its
// statements. Lenient reading would load them as facts, so it fails on a formula too.
const notN3 = "N3's rules, formulas and variables are not RDF, and are not supported"

// noTerm is expected, but names a term of N3.
func (s *scanner) noTerm(what string) error {
	switch next := s.peek(0); {
	case s.userTerm:
	case next == '?' && rdf.IsLetter(s.peek(1)):
		return s.errorf("expected %s, found a variable; %s", what, notN3)
	case next == '{' && s.peek(1) != '|':
		return s.fatalf("expected %s, found a formula in '{ }'; %s", what, notN3)
	case s.lookingAt("=>"):
		return s.fatalf("found the '=>' of a rule; %s", notN3)
	}
	return s.expected(what)
}

// refuseN3Verb fails if what follows a graph shows that it was the subject of a statement, and so a formula.
func (p *parser) refuseN3Verb() {
	if next := p.skipSpace(); next == '=' || p.lookingAt("<= ") || p.lookingAt("<={") || p.lookingAt("log:implies") {
		rdf.Check(p.fatalf("the '{ }' before this is a formula in a rule; %s", notN3))
	}
}

// blockAfterGraphs reads a block that lenient reading must not skip, since it may be the rest of a statement about a formula.
func (p *parser) blockAfterGraphs() {
	before := p.graphs
	err := rdf.Try(p.block)
	if syntaxErr, ok := errors.AsType[*rdf.SyntaxError](err); ok && syntaxErr.Remedy == rdf.Skip {
		syntaxErr.Cause += "; the '{ }' before this may be a formula, and " + notN3
		syntaxErr.Remedy = rdf.Refuse
	}
	rdf.Check(err)
	p.mayFollowFormula = p.graphs > before
}
