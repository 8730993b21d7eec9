package path

// Tokens is the input of the grammar. It reads the labels, bounds the nesting, and words and places the errors.
// It reports them with rdf.Check, so [Read] must be called inside rdf.Try.
type Tokens interface {
	// Offset returns the position of the next token in the text.
	Offset() int
	// At reports whether the next token is this sign, and Accept also consumes it.
	At(sign string) bool
	Accept(sign string) bool
	// Label consumes a label, and returns its name.
	Label() string
	// OpenGroup and CloseGroup consume the parentheses around a path, and CloseSet the ')' of a negated set.
	OpenGroup()
	CloseGroup()
	CloseSet()
	// EndElement is called after each element, to refuse unsupported syntax that may follow one.
	EndElement()
}

// Read parses the longest path at the start of the tokens:
//
//	path     = sequence { "|" sequence }
//	sequence = element { "/" element }
//	element  = [ "^" ] ( label | "!" set | "(" path ")" ) [ "*" | "+" | "?" ]
//	set      = member | "(" [ member { "|" member } ] ")"
//	member   = [ "^" ] label
func Read(in Tokens) *Tree {
	return readList(in, Alternative, func(in Tokens) *Tree { return readList(in, Sequence, readElement) })
}

// usualParts is the room that a list starts with, so that few have to grow.
const usualParts = 4

func readList(in Tokens, kind Kind, readPart func(Tokens) *Tree) *Tree {
	first := readPart(in)
	if !in.At(signs[kind]) {
		return first
	}
	parts := append(make([]*Tree, 0, usualParts), first)
	for in.Accept(signs[kind]) {
		parts = append(parts, readPart(in))
	}
	return newTree(kind, parts...)
}

func readElement(in Tokens) (element *Tree) {
	inverse := in.Accept("^")
	switch {
	case in.Accept("!"):
		element = readNegatedSet(in)
	case in.At("("):
		in.OpenGroup()
		element = Read(in)
		in.CloseGroup()
	default:
		element = NewLink(in.Label())
	}
	for kind, offset := ZeroOrMore, in.Offset(); kind <= ZeroOrOne; kind++ {
		if in.Accept(signs[kind]) {
			element = newTree(kind, element)
			element.offset = offset
			break
		}
	}
	in.EndElement()
	if inverse {
		return newTree(Inverse, element)
	}
	return element
}

// readNegatedSet returns a step in each direction for which the set lists a label, or a forward step if it lists none.
func readNegatedSet(in Tokens) *Tree {
	forward, backward := &Tree{Kind: Negated}, &Tree{Kind: Negated}
	grouped := in.Accept("(")
	for more := !grouped || !in.At(")"); more; more = grouped && in.Accept("|") {
		side := forward
		if in.Accept("^") {
			side = backward
		}
		side.Labels = append(side.Labels, in.Label())
	}
	if grouped {
		in.CloseSet()
	}
	switch {
	case backward.Labels == nil:
		return forward
	case forward.Labels == nil:
		return newTree(Inverse, backward)
	}
	return newTree(Alternative, forward, newTree(Inverse, backward))
}
