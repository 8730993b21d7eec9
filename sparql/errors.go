package sparql

import (
	"errors"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// withFileName puts the name of the file, and the position of a syntax error, before the cause.
func withFileName(name string, err error) error {
	if syntaxErr, ok := errors.AsType[*rdf.SyntaxError](err); ok {
		return fmt.Errorf("%s:%d:%d: %s", name, syntaxErr.Line, syntaxErr.Column, syntaxErr.Cause)
	}
	return fmt.Errorf("%s: %w", name, err)
}

// nothingRead returns an error if a file without statements had parts skipped or ignored: it is then not RDF.
func nothingRead(report *rdf.Report) error {
	for _, tally := range []rdf.Tally{report.Skipped, report.Ignored} {
		if tally.Count > 0 {
			return tally.First[0].Errorf(rdf.Refuse, "no statement could be read: %s", tally.First[0].Cause)
		}
	}
	return nil
}

// warnOfReport gives the count of each kind of tolerated error in a file, and the first few positions.
func warnOfReport(name string, report *rdf.Report, warn func(message string)) {
	for _, kind := range []struct {
		tally        rdf.Tally
		format, noun string
	}{
		{report.Accepted, "%s: accepted %s", "ill-formed term"},
		{report.Skipped, "%s: skipped %s that could not be read", "statement"},
		{report.Ignored, "%s: ignored keys in %s", "top-level value"},
	} {
		if kind.tally.Count == 0 {
			continue
		}
		message := fmt.Sprintf(kind.format, name, plural(kind.tally.Count, kind.noun))
		if listed := len(kind.tally.First); int64(listed) < kind.tally.Count {
			message += fmt.Sprintf("; the first %d follow", listed)
		}
		warn(message)
		for _, syntaxErr := range kind.tally.First {
			warn(withFileName(name, syntaxErr).Error())
		}
	}
}

func plural(count int64, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
