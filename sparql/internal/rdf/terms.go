package rdf

import (
	"strings"
	"unicode/utf8"
)

// Terms makes terms and statements for the syntaxes that hold IRIs and literals
// as plain UTF-8 strings. A method that can fail takes the position for its error.
// All must be called inside a [Try], which they end if the budget does.
type Terms struct {
	Document
	Handler Handler
	Budget  *Budget
	// At returns the position for an error about a whole statement.
	At func() Position

	anonymous int64
	scratch   []byte
	statement Statement
}

// IRI makes the term for an absolute IRI.
func (t *Terms) IRI(at Position, iri string) (string, error) {
	if !IsAbsolute(iri) && t.Base != "" {
		return "", at.Errorf(Skip, "the IRI %q is relative, and no base applies to it; write it in full", Shorten(iri))
	}
	if !IsAbsolute(iri) {
		return "", at.Errorf(Skip, "the IRI %q is relative and has no base; write it in full%s", Shorten(iri), BaseHint())
	}
	cause := IRIProblem(iri)
	if cause == "" {
		return "<" + iri + ">", nil
	}
	t.scratch = append(t.scratch[:0], '<')
	for _, character := range iri {
		t.scratch = AppendIRICharacter(t.scratch, character)
	}
	return string(append(t.scratch, '>')), t.Tolerate(at.Errorf(Accept, "%s (in %q)", cause, Shorten(iri)))
}

// Literal makes a literal. The datatype is a term, and wins over the language.
// Either may be empty.
func (t *Terms) Literal(at Position, value, language, datatype string) (string, error) {
	t.Spend(StatementCost(len(language)+len(datatype)), OnSharing)
	term := append(t.scratch[:0], '"')
	for _, c := range value {
		if ' ' <= c && c < 0x7F && c != '"' && c != '\\' {
			term = append(term, byte(c))
		} else if term = AppendCharacter(term, c); len(term) > MaxStatementBytes {
			return "", at.Errorf(Refuse, "the literal is longer than the limit of %d MiB", MaxStatementBytes>>20)
		}
	}
	term = append(term, '"')
	cause := ""
	switch {
	case datatype == String:
	case datatype != "":
		term = append(append(term, "^^"...), datatype...)
		cause = DatatypeProblem(term[len(term)-len(datatype):])
	case language != "":
		term = append(append(term, '@'), strings.ToLower(language)...)
		cause = LanguageProblem(language)
		if strings.ContainsFunc(language, func(c rune) bool { return c >= utf8.RuneSelf || !InLanguage(byte(c)) }) {
			return "", at.Errorf(Skip, "%s", cause)
		}
	}
	t.scratch = term
	if cause != "" {
		return string(term), t.Tolerate(at.Errorf(Accept, "%s", cause))
	}
	return string(term), nil
}

// Blank names the blank node with this label, which may be any text.
func (t *Terms) Blank(label string) string {
	t.scratch = t.Scope.appendLabel(t.scratch[:0], label)
	return string(t.scratch)
}

// Anonymous names a new blank node.
func (t *Terms) Anonymous() string {
	t.anonymous++
	t.scratch = t.Scope.AppendAnonymous(t.scratch[:0], t.anonymous)
	return string(t.scratch)
}

// Spend ends the enclosing [Try] with an error, unless the budget covers the bytes.
func (t *Terms) Spend(bytes int, on Expense) {
	if !t.Budget.Spend(bytes, on) {
		Check(t.At().Errorf(Refuse, "%s", t.Budget.Problem()))
	}
}

// Emit passes a statement to the handler. The graph may be empty.
func (t *Terms) Emit(subject, predicate, object, graph string) {
	shared := len(subject) + len(predicate) + len(graph)
	if KindOf(object) != Literal {
		shared += len(object)
	}
	t.Spend(StatementCost(shared), OnSharing)
	s := &t.statement
	s.Subject = append(s.Subject[:0], subject...)
	s.Predicate = append(s.Predicate[:0], predicate...)
	s.Object = append(s.Object[:0], object...)
	s.Graph = append(s.Graph[:0], graph...)
	t.Handler.Statement(s)
}

// List emits the cells of a list, and returns its head.
func (t *Terms) List(items []string, graph string) string {
	head := Nil
	if len(items) > 0 {
		head = t.Anonymous()
	}
	cell := head
	for i, item := range items {
		next := Nil
		if i+1 < len(items) {
			next = t.Anonymous()
		}
		t.Emit(cell, First, item, graph)
		t.Emit(cell, Rest, next, graph)
		cell = next
	}
	return head
}
