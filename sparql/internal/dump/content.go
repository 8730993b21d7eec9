package dump

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"sync"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

// ErrForeign marks content that is intact, but of a kind that cannot be read.
var ErrForeign = errors.New("the content is")

const unpack = "; unpack it first, as only gzip, bzip2, xz and zstd are read"

var signatures = []struct {
	offset      int
	magic, what string
}{
	{0, "\x04\x22\x4D\x18", "compressed with lz4" + unpack},
	{0, "PK\x03\x04", "a zip archive" + unpack},
	{0, "7z\xBC\xAF\x27\x1C", "a 7z archive" + unpack},
	{257, "ustar\x00", "a tar archive; unpack it and give the folder"},
	{257, "ustar  \x00", "a tar archive; unpack it and give the folder"},
	{0, "$HDT", "HDT, which is not supported; convert it to N-Triples"},
	{0, "\xFF\xFE\x00\x00", "UTF-32; save it as UTF-8"},
	{0, "\x00\x00\xFE\xFF", "UTF-32; save it as UTF-8"},
}

// refuseBinary refuses known formats that cannot be read, given the start of the decompressed content.
func refuseBinary(head []byte) error {
	if compressionOf(head) != nil {
		return fmt.Errorf("%w compressed twice; unpack it once first", ErrForeign)
	}
	if bytes.HasPrefix(head, []byte("\x89LCR")) {
		return fmt.Errorf("%w a snapshot, which must be uncompressed and the only %s", ErrForeign, option.Name("Files.Paths"))
	}
	for _, signature := range signatures {
		if len(head) > signature.offset && bytes.HasPrefix(head[signature.offset:], []byte(signature.magic)) {
			return fmt.Errorf("%w %s", ErrForeign, signature.what)
		}
	}
	return nil
}

// A Family is a group of syntaxes that the start of a text can tell apart.
type Family int

// The families.
const (
	// Plain is the Turtle family, and whatever is none of the others.
	Plain Family = iota
	XML
	JSON
	// Table is a table of edges.
	Table
)

// Content describes a text, judging by its start.
type Content struct {
	Family Family
	// Foreign, unless empty, says what the text seems to be instead of RDF. For a Plain text
	// it only explains a later syntax error, since "<html>" can also start valid Turtle.
	Foreign string
	// SurelyRDF is set when only RDF starts in this way.
	SurelyRDF bool
}

// A pattern is compiled on first use, so that commands that read no dump start sooner.
type pattern func() *regexp.Regexp

func lazily(expression string) pattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

// prologue matches all that may come before the root element of XML.
const prologue = `^\s*(<\?([^?]|\?+[^?>])*\?+>\s*|<!--([^-]|-[^-]|--+[^->])*--+>\s*|<!DOCTYPE[^\[>]*(\[[^\]]*\]\s*)?>\s*)*`

var (
	families = map[Family]pattern{
		XML:   lazily(`^\s*<(\?xml[\s-]|!(?i:DOCTYPE)\s|!--|[\pL_][\pL\pN_.:-]*\s+[\pL_][\pL\pN_.:-]*\s*=\s*["'])`),
		JSON:  lazily(`^\s*((\[\s*)*\{\s*"|\[\s*\{|\[\s*\]\s*$)`),
		Table: lazily(`^from[,\t]label[,\t]to([\r\n]|$|[,\t]from_classes)`),
	}
	surelyRDF = map[Family]pattern{
		Plain: lazily(`^(\s|#[^\r\n]*[\r\n])*((?i:@?prefix\s+\S*:|@?base)\s*<|@?(?i:version)\s*["']1|<<|((?i:graph)\s+|\{\s*)?(<[^<>\s]*:[^<>]*>|_:\S+)\s*[<{a])`),
		XML:   lazily(prologue + `<(\w+:)?RDF\s|<!DOCTYPE\s+rdf:RDF`),
		JSON:  lazily(`"@(context|graph|id)"\s*:`),
	}
	lookalikes = []struct {
		start pattern
		what  string
	}{
		{
			lazily(prologue + `(?i)<(!doctype\s+html|html|head|body|title|h1|div|meta|script|center|pre)[\s>]`),
			"an HTML page, not RDF; did the download fail?",
		},
		{lazily(prologue + `<Error>`), "a server's error message, not RDF; did the download fail?"},
		{lazily(prologue + `<Ontology\s[^>]*xmlns="http://www.w3.org/2002/07/owl#"`), "OWL/XML, which is not RDF/XML; save the ontology as RDF/XML or Turtle"},
		{lazily(prologue + `<(?i:trix)[\s>]`), "TriX, which is not supported; convert it to N-Quads"},
		{lazily(`^(\s|#.*)*((Prefix|Ontology)\(|Prefix: \w*: <)`), "OWL in functional or Manchester syntax; save the ontology as RDF/XML or Turtle"},
		{lazily(`^version \S+git-lfs`), "a Git LFS pointer; fetch the real file with git lfs pull"},
	}
)

func recognise(head []byte) (content Content) {
	for family, start := range families {
		if start().Match(head) {
			content.Family = family
		}
	}
	for _, lookalike := range lookalikes {
		if lookalike.start().Match(head) {
			content.Foreign = lookalike.what
			return content
		}
	}
	content.SurelyRDF = content.Family != Table && surelyRDF[content.Family]().Match(head)
	return content
}
