package syntax

import "github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"

// pathTokens is the path.Tokens of a query. A path counts towards the query's limits.
type pathTokens struct{ p *parser }

func (in pathTokens) Offset() int             { return in.p.token.start }
func (in pathTokens) At(sign string) bool     { return in.p.at(sign) }
func (in pathTokens) Accept(sign string) bool { return in.p.accept(sign) }
func (in pathTokens) OpenGroup()              { in.p.open("(") }
func (in pathTokens) CloseGroup()             { in.p.close(")") }

func (in pathTokens) CloseSet() {
	in.p.countPart()
	in.p.expect(")")
}

func (in pathTokens) Label() string {
	in.p.countPart()
	if in.p.accept("a") {
		return rdf.Type
	}
	return in.p.takeKind(iri, "a predicate")
}

func (in pathTokens) EndElement() {
	if in.p.at("{") {
		in.p.fail(in.p.token.start, "SPARQL 1.1 has no counted paths such as p{1,3}; write p/p?/p?")
	}
}
