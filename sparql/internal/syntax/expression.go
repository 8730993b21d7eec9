package syntax

import "strings"

// An Operator is one of the constants below, a comparison, or the upper-case name of a supported function.
type Operator string

// The operators that the evaluator treats specially. Or and And have two or more
// operands. The operands of In are the value to look for, and then the list.
const (
	Constant Operator = "constant"
	Variable Operator = "variable"
	Or       Operator = "||"
	And      Operator = "&&"
	Not      Operator = "!"
	In       Operator = "IN"
	Bound    Operator = "BOUND"
	Exists   Operator = "EXISTS"
)

// An Expression has Operands, a Node, or for Exists a Pattern.
type Expression struct {
	Operator Operator
	Operands []*Expression
	Node
	Pattern *Pattern
	// Mentioned has the variables on which the value may depend.
	Mentioned Vars
}

// MentionedBy returns the variables that any of the expressions mentions.
func MentionedBy(expressions []*Expression) Vars {
	return union(expressions, func(e *Expression) Vars { return e.Mentioned })
}

func apply(operator Operator, operands ...*Expression) *Expression {
	return &Expression{Operator: operator, Operands: operands, Mentioned: MentionedBy(operands)}
}

func reference(v Var) *Expression {
	return &Expression{Operator: Variable, Node: Node{Var: v}, Mentioned: Vars{v}}
}

func (e *Expression) outsideExists() Vars {
	if e.Operator == Variable {
		return e.Mentioned
	}
	return union(e.Operands, (*Expression).outsideExists)
}

// conjuncts splits a condition at &&, so that each part can be tested as early as possible.
func conjuncts(e *Expression) []*Expression {
	if e.Operator == And {
		return e.Operands
	}
	return []*Expression{e}
}

func (p *parser) expression() *Expression {
	e := p.chain(Or, func() *Expression { return p.chain(And, p.relation) })
	p.countMentions(e)
	return e
}

func (p *parser) chain(operator Operator, operand func() *Expression) *Expression {
	first := operand()
	if !p.at(string(operator)) {
		return first
	}
	operands := []*Expression{first}
	for p.accept(string(operator)) {
		if operator == And {
			p.countPart()
		}
		operands = append(operands, operand())
	}
	return apply(operator, operands...)
}

func (p *parser) relation() *Expression {
	left := p.arithmetic()
	for _, comparison := range [...]string{"=", "!=", "<", ">", "<=", ">="} {
		if p.accept(comparison) {
			return apply(Operator(comparison), left, p.arithmetic())
		}
	}
	negated := p.accept("NOT")
	if !negated && !p.at("IN") {
		return left
	}
	p.expect("IN")
	return negate(negated, apply(In, append([]*Expression{left}, p.arguments(false)...)...))
}

func negate(negated bool, e *Expression) *Expression {
	if negated {
		return apply(Not, e)
	}
	return e
}

// arithmetic parses sums and products only to refuse them.
func (p *parser) arithmetic() *Expression {
	for first := p.unary(); ; p.unary() {
		// In ?x -1 the sign is part of the number.
		signed := p.token.kind == literal && strings.ContainsAny(p.source()[:1], "+-")
		if !signed && !p.at("+") && !p.at("-") && !p.at("*") && !p.at("/") {
			return first
		}
		p.refuse(p.token.start, "arithmetic ("+p.source()[:1]+")")
		if !signed {
			p.advance()
		}
	}
}

func (p *parser) unary() *Expression {
	if p.at("+") || p.at("-") {
		sign := p.take()
		p.refuse(sign.start, "arithmetic ("+sign.text+")")
		return p.primary()
	}
	return negate(p.accept("!"), p.primary())
}

func (p *parser) bracketed() *Expression {
	p.open("(")
	inner := p.expression()
	p.close(")")
	return inner
}

func (p *parser) primary() *Expression {
	if p.operands++; p.operands > maxOperands {
		p.fail(p.token.start, "the expressions have more operands than the limit of %d; put long lists in VALUES", maxOperands)
	}
	switch {
	case p.at("("):
		return p.bracketed()
	case p.token.kind == variable:
		return reference(p.variable())
	case p.token.kind == iri || p.token.kind == literal:
		term := p.take()
		if term.kind == iri && p.at("(") {
			return p.extensionCall(term)
		}
		return &Expression{Operator: Constant, Node: Node{Term: term.text}}
	case !p.atCall():
		p.expected("an expression")
	}
	return p.call()
}

func (p *parser) atConstraint() bool { return p.at("(") || p.token.kind == iri || p.atCall() }

func (p *parser) constraint() *Expression {
	switch {
	case p.token.kind == iri:
		return p.extensionCall(p.take())
	case !p.atConstraint():
		p.expected("an expression in parentheses, or a function")
	}
	return p.primary()
}
