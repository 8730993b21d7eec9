package results

import (
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// ErrCharacter means that a result has a character that XML cannot represent.
var ErrCharacter = errors.New("XML cannot hold this result; ask for another format")

const xmlStart = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n"

type xmlEncoder struct {
	bindings []string
	err      error
}

func (*xmlEncoder) boolean(to []byte, truth bool) []byte {
	return append(strconv.AppendBool(append(to, xmlStart+"<head/>\n<boolean>"...), truth), "</boolean>\n</sparql>\n"...)
}

func (e *xmlEncoder) head(to []byte, variables []string) []byte {
	to = append(to, xmlStart+"<head>"...)
	for _, name := range variables {
		e.bindings = append(e.bindings, `<binding name="`+name+`">`)
		to = append(to, `<variable name="`+name+`"/>`...)
	}
	return append(to, "</head>\n<results>\n"...)
}

func (e *xmlEncoder) row(to []byte, terms []string) ([]byte, error) {
	to = append(to, "<result>"...)
	for i, term := range terms {
		if term != "" {
			to = append(e.term(append(to, e.bindings[i]...), term), "</binding>"...)
		}
	}
	return append(to, "</result>\n"...), e.err
}

func (*xmlEncoder) end(to []byte) []byte { return append(to, "</results>\n</sparql>\n"...) }

var xmlTriple = tripleForm{"<triple><subject>", "</subject><predicate>", "</predicate><object>", "</object></triple>"}

func (e *xmlEncoder) term(to []byte, term string) []byte {
	switch rdf.KindOf(term) {
	case rdf.IRI:
		return append(e.text(append(to, "<uri>"...), term[1:len(term)-1]), "</uri>"...)
	case rdf.BlankNode:
		return append(append(append(to, "<bnode>"...), term[2:]...), "</bnode>"...)
	case rdf.TripleTerm:
		return xmlTriple.append(to, term, e.term)
	}
	parts := rdf.Split(term)
	to = append(to, "<literal"...)
	for _, attribute := range [...][2]string{
		{` datatype="`, parts.Datatype}, {` xml:lang="`, parts.Language},
		{` xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0" its:dir="`, parts.Direction},
	} {
		if attribute[1] != "" {
			to = append(e.text(append(to, attribute[0]...), attribute[1]), '"')
		}
	}
	return append(e.text(append(to, '>'), parts.Text), "</literal>"...)
}

// xmlReferences includes white space, which a parser would otherwise normalise.
var xmlReferences = [utf8.RuneSelf]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '"': "&quot;", '\t': "&#9;", '\n': "&#10;", '\r': "&#13;"}

// xmlSpecial has the first bytes of the characters that cannot simply be copied. U+FFFE and U+FFFF start with 0xEF.
var xmlSpecial = [256]bool{'&': true, '<': true, '>': true, '\\': true, 0xEF: true}

// text appends canonical text as the content of an element or an attribute.
func (e *xmlEncoder) text(to []byte, text string) []byte {
	for {
		plain := countPlain(text, &xmlSpecial)
		to, text = append(to, text[:plain]...), text[plain:]
		if text == "" {
			return to
		}
		c, size := rdf.NextCharacter(text)
		text = text[size:]
		switch {
		case c < utf8.RuneSelf && xmlReferences[c] != "":
			to = append(to, xmlReferences[c]...)
		case c < ' ' || c == 0xFFFE || c == 0xFFFF:
			e.err = fmt.Errorf("a term has the character %U: %w", c, ErrCharacter)
		default:
			to = utf8.AppendRune(to, c)
		}
	}
}

func countPlain(text string, special *[256]bool) int {
	for i := range len(text) {
		if special[text[i]] {
			return i
		}
	}
	return len(text)
}
