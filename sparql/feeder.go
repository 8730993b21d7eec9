package sparql

import (
	"bytes"
	"context"
	"errors"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/dump"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/jsonld"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A feeder is the rdf.Handler that passes statements on to the loader.
type feeder struct {
	loader     *adapter.Loader
	notation   *notation
	filter     predicateFilter
	noLiterals bool
	fixedBase  bool
	lenient    bool
	contexts   jsonld.Contexts

	// Dumps group statements by subject, and comparing is cheaper than a lookup.
	subjectName []byte
	subject     core.Vertex

	text                  *dump.Reader
	statements            int64
	doneBytes, totalBytes int64
}

func (f *feeder) read(ctx context.Context, file input, scope rdf.Scope) error {
	f.text = dump.NewReader(ctx, file.open)
	defer f.text.Close()
	var report rdf.Report
	before := f.statements
	err := f.decode(file.format, rdf.Document{Text: f.text, Base: file.base, Scope: scope, Report: &report, Interrupted: ctx.Err})
	if err == nil {
		err = ctx.Err()
	}
	if err == nil && f.statements == before {
		if err = nothingRead(&report); err == nil {
			f.loader.Warn(file.name + " holds no statements")
		}
	}
	if err != nil {
		return locate(file.name, err)
	}
	warnOf(file.name, &report, f.loader.Warn)
	f.reportProgress()
	f.doneBytes += f.text.Consumed()
	return nil
}

func (f *feeder) decode(format format, document rdf.Document) error {
	content, err := f.text.Content()
	if err != nil {
		return err
	}
	format = format.settle(content)
	mismatch := format.mismatch(content)
	// Nearly any XML can be read as some graph, so no fault need ever show.
	if format.family == dump.XML && content.Foreign != "" {
		return errors.New("the content looks like " + mismatch)
	}
	// Lenient reading would pick statements out of what is not RDF at all.
	document.Lenient = f.lenient && mismatch == ""
	return advise(format.decoder(f.contexts).Decode(document, f), mismatch)
}

func (f *feeder) reportProgress() {
	f.loader.Progress(f.doneBytes+f.text.Consumed(), f.totalBytes, "bytes")
}

func (f *feeder) Statement(s *rdf.Statement) {
	if f.statements++; f.statements%4096 == 0 {
		f.reportProgress()
	}
	if !f.filter.keeps(s.Predicate) || f.noLiterals && s.Object[0] == '"' {
		return
	}
	if !bytes.Equal(s.Subject, f.subjectName) {
		f.subject, _ = f.loader.Node(s.Subject)
		f.subjectName = append(f.subjectName[:0], s.Subject...)
	}
	label := f.loader.Label(s.Predicate)
	object, _ := f.loader.Node(s.Object)
	if len(s.Graph) == 0 {
		f.loader.Edge(f.subject, label, object)
	} else {
		f.loader.Quad(f.subject, label, object, s.Graph)
	}
}

func (f *feeder) Prefix(name, namespace string) { f.notation.prefixes.declare(name, namespace) }

func (f *feeder) Base(iri string) {
	if !f.fixedBase {
		f.notation.base = iri
	}
}
