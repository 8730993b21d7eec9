package results

import (
	"strconv"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A jsonEncoder copies text unchanged: canonical N-Triples escapes everything that JSON must, and in the same way.
type jsonEncoder struct {
	keys    []string
	started bool
}

func (*jsonEncoder) boolean(to []byte, truth bool) []byte {
	return append(strconv.AppendBool(append(to, `{"head":{},"boolean":`...), truth), "}\n"...)
}

func (e *jsonEncoder) head(to []byte, variables []string) []byte {
	to = append(to, `{"head":{"vars":[`...)
	for i, name := range variables {
		key := `"` + name + `":`
		e.keys = append(e.keys, key)
		to = append(separate(to, i > 0, ','), key[:len(key)-1]...)
	}
	return append(to, `]},"results":{"bindings":[`...)
}

func (e *jsonEncoder) row(to []byte, terms []string) ([]byte, error) {
	to = append(separate(to, e.started, ','), "\n{"...)
	start := len(to)
	for i, term := range terms {
		if term != "" {
			to = appendJSONTerm(append(separate(to, len(to) > start, ','), e.keys[i]...), term)
		}
	}
	e.started = true
	return append(to, '}'), nil
}

func (*jsonEncoder) end(to []byte) []byte { return append(to, "\n]}}\n"...) }

func appendJSONTerm(to []byte, term string) []byte {
	switch rdf.KindOf(term) {
	case rdf.IRI:
		return append(append(append(to, `{"type":"uri","value":"`...), term[1:len(term)-1]...), `"}`...)
	case rdf.BlankNode:
		return append(append(append(to, `{"type":"bnode","value":"`...), term[2:]...), `"}`...)
	case rdf.TripleTerm:
		return jsonTriple.append(to, term, appendJSONTerm)
	}
	parts := rdf.Split(term)
	to = append(append(to, `{"type":"literal","value":"`...), parts.Text...)
	for _, member := range [...][2]string{{`","datatype":"`, parts.Datatype}, {`","xml:lang":"`, parts.Language}, {`","its:dir":"`, parts.Direction}} {
		if member[1] != "" {
			to = append(append(to, member[0]...), member[1]...)
		}
	}
	return append(to, `"}`...)
}

var jsonTriple = tripleForm{`{"type":"triple","value":{"subject":`, `,"predicate":`, `,"object":`, `}}`}

// A tripleForm is the markup around the parts of a triple term.
type tripleForm struct{ subject, predicate, object, end string }

// append uses a loop and not recursion, because the data decides how deeply triple terms nest.
func (f tripleForm) append(to []byte, term string, appendPart func([]byte, string) []byte) []byte {
	depth := 0
	for ; rdf.KindOf(term) == rdf.TripleTerm; depth++ {
		subject, predicate, object := rdf.SplitTriple(term)
		to = appendPart(append(to, f.subject...), subject)
		to = appendPart(append(to, f.predicate...), predicate)
		to, term = append(to, f.object...), object
	}
	to = appendPart(to, term)
	for range depth {
		to = append(to, f.end...)
	}
	return to
}

func separate(to []byte, needed bool, separator byte) []byte {
	if needed {
		return append(to, separator)
	}
	return to
}
