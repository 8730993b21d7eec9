package sparql

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/dump"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/jsonld"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// sampleBytes is how much of a file is kept to try hints on. A pipe cannot be read again,
// and reading all of a large dump again would double the wait for its error.
const sampleBytes = 1 << 20

// An advisor adds hints to the syntax error of a file. It gives only those that it has tried with success.
type advisor struct {
	// sample is the start of the text, and all of it if whole is set.
	sample []byte
	whole  bool

	content  dump.Content
	format   format
	document rdf.Document
	contexts jsonld.Contexts
	// lenient is the user's choice, which the document lacks if the content does not fit the format.
	lenient bool
	// byName says that each file's name gives its format, and that there may be others, which one format for all would break.
	byName bool
}

// formatsOfFamily lists the formats to try for each kind of content, by their names and extensions.
var formatsOfFamily = map[dump.Family][]struct{ name, extension string }{
	dump.Plain: {{"turtle", "ttl"}, {"nquads", "nq"}, {"trig", "trig"}},
	dump.XML:   {{"rdfxml", "rdf"}},
	dump.JSON:  {{"jsonld", "jsonld"}},
	dump.Table: {{"csv", "csv"}},
}

// advise returns the error with its hints. The mismatch, unless empty, is what the content looks like instead of the format.
func (a *advisor) advise(err error, mismatch string) error {
	syntaxErr, ok := errors.AsType[*rdf.SyntaxError](err)
	if !ok {
		return err
	}
	if mismatch != "" {
		syntaxErr.Cause = "the content looks like " + mismatch
		if a.content.Foreign == "" {
			syntaxErr.Cause += a.otherFormat(true)
		}
		return err
	}
	withBase, leniently := a.document, a.document
	withBase.Base, leniently.Lenient = "http://example.org/", true
	if cause, hinted := strings.CutSuffix(syntaxErr.Cause, rdf.BaseHint()); hinted && a.try(a.format, withBase) != nil {
		syntaxErr.Cause = cause
	}
	// A sample that ends before the error tells nothing about other formats.
	hint := ""
	if a.whole || a.try(a.format, a.document) != nil {
		hint = a.otherFormat(false)
	}
	switch {
	case hint != "":
	case syntaxErr.Remedy == rdf.Refuse || a.try(a.format, leniently) != nil:
	case syntaxErr.Remedy == rdf.Accept:
		hint = " (" + option.Name("Files.Lenient") + " accepts this)"
	default:
		hint = " (" + option.Name("Files.Lenient") + " skips such statements)"
	}
	syntaxErr.Cause += hint
	return err
}

// otherFormat returns the hint for a format that reads the sample. If there is none, it
// returns nothing or, if asked to, why the likeliest fails.
func (a *advisor) otherFormat(explain bool) (hint string) {
	document := a.document
	document.Lenient = a.lenient
	for _, other := range formatsOfFamily[a.content.Family] {
		candidate, _ := chooseFormat(other.name, "") // Each name is valid.
		if candidate == a.format {
			continue
		}
		switch err := a.tryWithoutLoss(candidate, document); {
		case err == nil && a.byName:
			return fmt.Sprintf("; it reads as %s, so give it the extension .%s", other.name, other.extension)
		case err == nil:
			return fmt.Sprintf("; give %s %s", option.Name("Files.Format"), other.name)
		case explain && hint == "":
			hint = fmt.Sprintf(", but as %s it fails too: %v", other.name, err)
		}
	}
	return hint
}

var (
	errSampleEnds  = errors.New("the sample ends")
	errNoStatement = errors.New("it holds no statement")
)

// tryWithoutLoss is try, but fails if most is skipped: leniently, nearly any format finds some statements.
func (a *advisor) tryWithoutLoss(f format, document rdf.Document) error {
	statements, report, err := a.decode(f, document)
	if err == nil && report.Skipped.Count > statements/10 {
		return report.Skipped.First[0]
	}
	return err
}

// try returns nil if the file would load with these settings, as far as the sample shows.
func (a *advisor) try(f format, document rdf.Document) error {
	_, _, err := a.decode(f, document)
	return err
}

func (a *advisor) decode(f format, document rdf.Document) (statements int64, report rdf.Report, err error) {
	document.Text, document.Report = bytes.NewReader(a.sample), &report
	if !a.whole {
		document.Text = io.MultiReader(document.Text, sampleEnd{})
	}
	var count counter
	err = f.decoder(a.contexts).Decode(document, &count)
	if errors.Is(err, errSampleEnds) {
		err = nil
	}
	if err == nil && count == 0 && (a.whole || report.Skipped.Count > 0) {
		err = errNoStatement
	}
	return int64(count), report, err
}

type sampleEnd struct{}

func (sampleEnd) Read([]byte) (int, error) { return 0, errSampleEnds }

// A counter is an rdf.Handler that only counts statements.
type counter int64

func (c *counter) Statement(*rdf.Statement) { *c++ }
func (*counter) Prefix(string, string)      {}
func (*counter) Base(string)                {}
