package sparql

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/eval"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/protocol"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/results"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// A Query is a SPARQL SELECT or ASK. One that is malformed or has an unsupported construct
// fails with [adapter.ErrInvalid], and one that needs what the load left out with [adapter.ErrNotLoaded].
type Query struct {
	// Text can use the prefixes and the base of the data without declaring them.
	Text string
	// Results is "json", "xml", "csv", "spreadsheet", "table", or by default "tsv".
	Results string
	// Explain runs the query, and writes its plan and tier in place of its results.
	Explain bool
}

// Check finds the errors that do not depend on the graph, so that they can be reported before a load.
func (q Query) Check() error {
	if _, err := q.format(); err != nil {
		return err
	}
	const anyIRI = "urn:any:"
	_, err := parse(context.Background(), q.Text, syntax.Defaults{Base: anyIRI, Namespace: func(string) (string, error) { return anyIRI, nil }})
	return err
}

func (q Query) format() (results.Format, error) {
	i := slices.IndexFunc(results.Formats, func(f results.Format) bool { return f.Name == cmp.Or(q.Results, "tsv") })
	if i < 0 {
		return results.Format{}, fmt.Errorf("%w result format %q: want table, json, xml, csv, tsv or spreadsheet", adapter.ErrInvalid, q.Results)
	}
	return results.Formats[i], nil
}

// Run streams the results from one version of a service's RDF graph. After an error, the output is incomplete.
func (q Query) Run(ctx context.Context, service *adapter.Service, to io.Writer) (adapter.Receipt, error) {
	format, err := q.format()
	if err != nil {
		return adapter.Receipt{}, err
	}
	writer := format.NewWriter(to)
	output := eval.Output(writer)
	if q.Explain {
		output = discard{}
	}
	report, receipt, err := answer(ctx, service, protocol.Request{Query: q.Text}, q.Explain, func(string) {}, output)
	if err != nil {
		return adapter.Receipt{}, err
	}
	return receipt, writer.Close(func(rest []byte) error {
		if q.Explain {
			rest = fmt.Appendf(rest, "%ssolutions: %d\ntier: %s\n", report.Plan, report.Rows, receipt.Tier)
		}
		_, err := to.Write(rest)
		return err
	})
}

type discard struct{}

func (discard) Boolean(bool)       {}
func (discard) Head([]string)      {}
func (discard) Row([]string) error { return nil }

// Endpoint returns the SPARQL 1.1 Protocol endpoint of a service, for the SPARQL field of httpapi.Config.
func Endpoint(service *adapter.Service) http.Handler {
	return protocol.Endpoint(func(ctx context.Context, request protocol.Request, started func(string), to *results.Writer) error {
		_, _, err := answer(ctx, service, request, false, started, to)
		return err
	})
}

func answer(
	ctx context.Context, service *adapter.Service, request protocol.Request, explain bool, started func(version string), to eval.Output,
) (report eval.Report, receipt adapter.Receipt, err error) {
	receipt, err = service.Read(ctx, "sparql", request.AtLeast, func(ctx context.Context, moment *adapter.Moment) error {
		names, isRDF := moment.Dataset().Notation().(*notation)
		if !isRDF {
			return fmt.Errorf("%w source: SPARQL needs RDF, and the names in this graph are not RDF terms; ask with reach or /v1/reach", adapter.ErrInvalid)
		}
		query, err := parse(ctx, request.Query, syntax.Defaults{Base: names.base, Namespace: names.prefixes.namespace})
		if err != nil {
			return err
		}
		started(moment.Version())
		report, err = eval.Run(ctx, moment, query, eval.Options{MaxHeld: service.Limits().Results, Omitted: names.loaded.omitted(), Explain: explain}, to)
		return err
	})
	receipt.Warnings = report.Warnings
	return report, receipt, err
}

func parse(ctx context.Context, text string, defaults syntax.Defaults) (*syntax.Query, error) {
	query, err := syntax.Parse(ctx, text, defaults)
	if errors.As(err, new(*rdf.SyntaxError)) {
		return nil, fmt.Errorf("%w%.0w", err, adapter.ErrInvalid)
	}
	return query, err
}

func (s selection) omitted() eval.Omitted {
	return eval.Omitted{OnlyPredicates: s.Predicates, Literals: s.NoLiterals && (s.WithLiterals == nil || len(s.WithLiterals) > 0), LiteralsOf: s.WithLiterals}
}
