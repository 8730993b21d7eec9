package syntax

import (
	"strings"

	"github.com/lcr-adapter/lcr-adapter/core/memory"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

const (
	maxNesting = 1000
	// maxParts bounds the number of patterns, and separately the number of variables.
	maxParts     = 5000
	maxOperands  = 500_000
	maxTermBytes = 256 << 20
	// maxMentions bounds the sets of variables that the expressions hold, which grow with their nesting.
	maxMentions = 5_000_000

	// bytesPerCheck is how much text is parsed between two checks of the context.
	bytesPerCheck = 1 << 10
)

// usage is how much of each limit a query has used so far.
type usage struct {
	nesting, parts, steps, operands, mentions int
	budget                                    rdf.Budget
	// checkedAt is the offset of the latest check of the context, and charged the memory set aside by then.
	checkedAt int
	charged   int64
}

// checkContext ends Parse if the context has ended, or if the process has no memory for what has been built.
func (p *parser) checkContext() {
	p.checkedAt = p.token.start
	rdf.Check(p.ctx.Err())
	const textMemory, operandBytes, variableBytes = 8, 192, 4
	// Each pattern has three sets of variables, and so has its place in the plan.
	built := p.budget.Spent() + int64(textMemory*p.token.start+operandBytes*p.operands+variableBytes*(p.mentions+3*p.parts*len(p.names)))
	rdf.Check(memory.Charge(p.ctx, built-p.charged))
	p.charged = built
}

func (p *parser) countPart() {
	if p.parts++; p.parts > maxParts {
		p.fail(p.token.start, "the query has more patterns than the limit of %d; put long lists in VALUES", maxParts)
	}
}

// open consumes a bracket that starts a recursion, and bounds the nesting.
func (p *parser) open(bracket string) {
	if p.nesting++; p.nesting > maxNesting {
		p.fail(p.token.start, "brackets are nested deeper than the limit of %d", maxNesting)
	}
	p.expect(bracket)
}

func (p *parser) close(bracket string) {
	p.nesting--
	p.expect(bracket)
}

// countSteps counts a path for one of its objects, since each is planned apart.
func (p *parser) countSteps(steps int) {
	p.steps += steps
	if p.steps > path.MaxSteps {
		p.fail(p.token.start, "the paths of the query have more steps than the limit of %d", path.MaxSteps)
	}
}

func (p *parser) countMentions(e *Expression) {
	p.mentions += len(e.Mentioned)
	if p.mentions > maxMentions {
		p.fail(p.token.start, "the expressions mention variables more often than the limit of %d, counting every level of brackets", maxMentions)
	}
}

// countTerm counts a term that was expanded from the written text at an offset.
func (p *parser) countTerm(offset int, written, term string) {
	cost, on := len(term), rdf.OnPrefixes
	// Resolving copies the base, even where ".." then removes most of it.
	if len(p.terms.Base) > cost && strings.HasSuffix(written, ">") {
		cost = len(p.terms.Base)
	}
	if written[0] == '<' {
		on = rdf.OnBase
	}
	if !p.budget.Spend(cost, on) {
		p.fail(offset, "%s", p.budget.Problem())
	}
	if p.budget.Spent() > maxTermBytes {
		p.fail(offset, "the terms are longer than the limit of %d MiB in all", maxTermBytes>>20)
	}
}
