package propertypath

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

// maxNesting bounds the recursion over parentheses.
const maxNesting = 1000

// A LabelReader reads the label at the start of a text that is not empty, and
// returns its name and the number of bytes that it took.
type LabelReader func(text string) (name string, size int, err error)

// Parse reduces a path. Its errors start with the column of the fault.
func Parse(text string, readLabel LabelReader) (adapter.Path, error) {
	p := parser{text: text, readLabel: readLabel}
	whole, err := p.alternatives()
	switch {
	case err != nil:
		return adapter.Path{}, err
	case p.next() != endOfText:
		return adapter.Path{}, p.unexpected("'|' or the end of the path")
	case whole.repetition == partly:
		return adapter.Path{}, p.errorAt(whole.modifier,
			"this repeats only some of the alternatives, which is not supported; repeat them all, as in (a|b)*, or ask for each apart")
	}
	return whole.path(), nil
}

const endOfText = -1

type parser struct {
	text      string
	position  int
	nesting   int
	readLabel LabelReader
}

// next passes white space and returns the character after it.
func (p *parser) next() rune {
	rest := strings.TrimLeftFunc(p.text[p.position:], unicode.IsSpace)
	p.position = len(p.text) - len(rest)
	if rest == "" {
		return endOfText
	}
	character, _ := utf8.DecodeRuneInString(rest)
	return character
}

func (p *parser) accept(punctuation rune) bool {
	if p.next() != punctuation {
		return false
	}
	p.position++
	return true
}

func (p *parser) alternatives() (form, error) {
	var choices []form
	for more := true; more; more = p.accept('|') {
		choice, err := p.element()
		if err != nil {
			return form{}, err
		}
		choices = append(choices, choice)
	}
	return either(choices), nil
}

// element reads a primary with the '^' before it and the modifier after it.
func (p *parser) element() (form, error) {
	inverse := p.accept('^')
	element, err := p.primary()
	if err != nil {
		return form{}, err
	}
	if inverse {
		element.forward, element.backward = element.backward, element.forward
	}
	if modifier := p.next(); modifier == '*' || modifier == '+' || modifier == '?' {
		if modifier != '+' {
			element.empty = true
		}
		if modifier != '?' {
			element.repetition, element.modifier = wholly, p.position
		}
		p.position++
	}
	return element, nil
}

func (p *parser) primary() (form, error) {
	if p.accept('!') {
		return p.negatedSet()
	}
	if p.next() != '(' {
		label, err := p.label()
		return form{forward: adapter.LabelSet{Labels: []string{label}}}, err
	}
	if p.nesting == maxNesting {
		return form{}, p.errorAt(p.position, "parentheses are nested deeper than the limit of %d", maxNesting)
	}
	p.position++
	p.nesting++
	inner, err := p.alternatives()
	p.nesting--
	if err == nil && !p.accept(')') {
		err = p.unexpected("'|' or ')'")
	}
	return inner, err
}

// negatedSet steps in each direction that it lists a label for, and forwards
// when it lists none.
func (p *parser) negatedSet() (form, error) {
	grouped := p.accept('(')
	if grouped && p.accept(')') {
		return form{forward: adapter.LabelSet{Except: true}}, nil
	}
	var negated form
	for more := true; more; more = grouped && p.accept('|') {
		side := &negated.forward
		if p.accept('^') {
			side = &negated.backward
		}
		label, err := p.label()
		if err != nil {
			return form{}, err
		}
		side.Labels, side.Except = append(side.Labels, label), true
	}
	if grouped && !p.accept(')') {
		return form{}, p.unexpected("'|' or ')' in the negated set")
	}
	negated.forward.Labels = sortedSet(negated.forward.Labels)
	negated.backward.Labels = sortedSet(negated.backward.Labels)
	return negated, nil
}

func (p *parser) label() (string, error) {
	if next := p.next(); next == endOfText || strings.ContainsRune("()|^!*+?/", next) {
		return "", p.expected("a label")
	}
	name, size, err := p.readLabel(p.text[p.position:])
	if err != nil {
		return "", p.errorAt(p.position, "%v", err)
	}
	p.position += size
	return name, nil
}

// unexpected explains what follows a complete element.
func (p *parser) unexpected(what string) error {
	next := p.next()
	afterStar := strings.HasSuffix(p.text[:p.position], "*")
	switch {
	case next == '/':
		return p.errorAt(p.position, "sequences with '/' are not supported; a path is one step, such as (a|^b), with *, + or ?")
	case next == '{' || afterStar && (next == '.' || unicode.IsDigit(next)):
		return p.errorAt(p.position, "a path cannot count hops; use * or + and give the bound apart (%s)", option.Name("Query.MaxHops"))
	}
	return p.expected(what)
}

func (p *parser) expected(what string) error {
	next := p.next()
	if next == endOfText {
		return p.errorAt(p.position, "expected %s, found the end of the path", what)
	}
	return p.errorAt(p.position, "expected %s, found %q", what, next)
}

func (p *parser) errorAt(position int, format string, arguments ...any) error {
	return fmt.Errorf("column %d: %s", utf8.RuneCountInString(p.text[:position])+1, fmt.Sprintf(format, arguments...))
}
