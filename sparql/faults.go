package sparql

import (
	"errors"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// locate puts the file, and the place of a syntax error, before the cause.
func locate(name string, err error) error {
	if fault, ok := errors.AsType[*rdf.SyntaxError](err); ok {
		return fmt.Errorf("%s:%d:%d: %s", name, fault.Line, fault.Column, fault.Cause)
	}
	return fmt.Errorf("%s: %w", name, err)
}

// advise adds what would help to a syntax error. The mismatch, unless empty, is
// what the content looks like instead of its format.
func advise(err error, mismatch string) error {
	fault, ok := errors.AsType[*rdf.SyntaxError](err)
	switch {
	case !ok:
	case mismatch != "":
		fault.Cause = "the content looks like " + mismatch
	case fault.Remedy == rdf.Accept:
		fault.Cause += " (" + option.Name("Files.Lenient") + " accepts this)"
	case fault.Remedy == rdf.Skip:
		fault.Cause += " (" + option.Name("Files.Lenient") + " skips such statements)"
	}
	return err
}

// nothingRead refuses a file of which all was passed over: it is not RDF.
func nothingRead(report *rdf.Report) error {
	for _, tally := range []rdf.Tally{report.Skipped, report.Ignored} {
		if tally.Count > 0 {
			return tally.First[0].Faultf(rdf.Refuse, "no statement could be read: %s", tally.First[0].Cause)
		}
	}
	return nil
}

// warnOf gives the count of each kind of fault in a file, and the first places.
func warnOf(name string, report *rdf.Report, warn func(message string)) {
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
		for _, fault := range kind.tally.First {
			warn(locate(name, fault).Error())
		}
	}
}

func plural(count int64, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
