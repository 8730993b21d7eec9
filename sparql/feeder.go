package sparql

import (
	"context"
	"errors"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/dump"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/jsonld"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A feeder is the rdf.BatchHandler that passes statements on to the loader.
type feeder struct {
	loader   *adapter.Loader
	notation *notation
	filter   predicateFilter
	options  Files
	contexts jsonld.Contexts
	kinds    fileKinds

	pipeline pipeline

	// While the pipeline runs, only its goroutine may use these and the loader.
	text                  *dump.Reader
	statements            int64
	doneBytes, totalBytes int64
	withLiterals          map[string]bool
}

func (f *feeder) read(ctx context.Context, file input, scope rdf.Scope) error {
	f.text = dump.NewReader(ctx, file.open)
	defer f.text.Close()
	var report rdf.Report
	before := f.statements
	// A file in a folder has another name than the path.
	alone := len(f.options.Paths) == 1 && (f.options.Paths[0] == file.name || f.options.Paths[0] == "-")
	err := f.decode(file.format, alone, rdf.Document{Text: f.text, Base: file.base, Scope: scope, Report: &report, Interrupted: ctx.Err})
	f.flush()
	if err == nil {
		err = ctx.Err()
	}
	if err == nil && f.statements == before {
		if err = nothingRead(&report); err == nil {
			f.loader.Warn(file.name + " holds no statements")
		}
	}
	if err != nil {
		return withFileName(file.name, err)
	}
	warnOfReport(file.name, &report, f.loader.Warn)
	f.reportProgress()
	f.doneBytes += f.text.Consumed()
	return nil
}

// decode reads one file, which may be alone in the load.
func (f *feeder) decode(format format, alone bool, document rdf.Document) error {
	content, err := f.text.Content()
	if err != nil {
		return err
	}
	format = format.orDetected(content)
	if err := f.kinds.add(format.family == dump.Table, f.options); err != nil {
		return err
	}
	mismatch := format.mismatch(content)
	// Nearly any XML parses as some RDF graph, so there might never be a syntax error.
	if format.family == dump.XML && content.Foreign != "" {
		return errors.New("the content looks like " + mismatch)
	}
	// Lenient reading would find statements in content that is not RDF at all.
	document.Lenient = f.options.Lenient && mismatch == ""
	hints := advisor{
		content: content, format: format, document: document, contexts: f.contexts,
		lenient: f.options.Lenient, byName: f.options.Format == "" && !alone,
	}
	hints.sample, hints.whole = f.text.Sample(sampleBytes)
	return hints.advise(format.decoder(f.contexts).Decode(document, f), mismatch)
}

func (f *feeder) reportProgress() {
	f.loader.Progress(f.statements, 0, "triples")
	f.loader.Progress(f.doneBytes+f.text.Consumed(), f.totalBytes, "bytes")
}

func (f *feeder) Prefix(name, namespace string) { f.notation.prefixes.declare(name, namespace) }

func (f *feeder) Base(iri string) {
	switch {
	case f.options.Base != "":
	case len(iri) > maxNamespaceBytes:
		f.notation.base = ""
	default:
		f.notation.base = iri
	}
}
