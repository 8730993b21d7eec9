package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

type queryFlags struct {
	service serviceFlags
	query   sparql.Query
	file    string
	timeout time.Duration
	held    int
}

func newQueryCommand() *cobra.Command {
	var f queryFlags
	cmd := &cobra.Command{
		Use:   "query --data FILE (QUERY | --file Q.rq) [flags]",
		Short: "Run a SPARQL query with property paths",
		Long: `Query runs a SPARQL SELECT or ASK. The prefixes of the data, those of --prefix and
the well-known ones need no PREFIX. A construct that is not supported is refused by name.`,
		Example: `  lcr-adapter query --data g.ttl 'SELECT ?x { ?x a/rdfs:subClassOf* ex:Animal }'
  lcr-adapter query --data g.lcr --file q.rq --results json`,
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.file, "file", "", "`file` with the query, or - for standard input")
	flags.StringVar(&f.query.Results, "results", "", "`format`: table, json, xml, csv or tsv (default: a table on a terminal, otherwise tsv)")
	flags.BoolVar(&f.query.Explain, "explain", false, "run the query, and print its plan and tier in place of the results")
	flags.DurationVar(&f.timeout, "timeout", 0, "fail when the query takes longer than this, loading aside")
	flags.IntVar(&f.held, "max-results", 0, "largest `number` of rows held in memory to sort, group or drop duplicates; 0 is no limit")
	f.service.register(cmd)
	return cmd
}

func (f *queryFlags) run(cmd *cobra.Command, args []string) error {
	if err := f.read(cmd, args); err != nil {
		return err
	}
	source, options, err := f.service.parse(cmd)
	if err != nil {
		return err
	}
	if typed(cmd, "neo4j") || len(f.service.source.files.Paths) == 0 {
		return usageError("SPARQL needs RDF data: ask a Neo4j database with reach")
	}
	progress := newProgress(cmd)
	defer progress.clear()
	options.Limits.Results = f.held
	service, err := f.service.startFor(cmd, source, options, progress, true)
	if err != nil {
		service.Close()
		return err
	}
	defer service.Close()
	progress.clear()

	ctx, cancel := cmd.Context(), context.CancelFunc(func() {})
	if f.timeout > 0 {
		ctx, cancel = context.WithTimeout(ctx, f.timeout)
	}
	defer cancel()
	receipt, err := f.query.Run(ctx, service, cmd.OutOrStdout())
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("no complete answer within --timeout %v", f.timeout)
	}
	(&warner{warn: progress.warn}).report("", receipt.Warnings)
	return f.locate(err)
}

// read completes the query, and checks what it can before a long load.
func (f *queryFlags) read(cmd *cobra.Command, args []string) (err error) {
	switch {
	case f.timeout < 0 || f.held < 0:
		return usageError("--timeout and --max-results cannot be negative")
	case len(args) > 0:
		f.query.Text, f.file, err = args[0], "", refuse(cmd, "with a query on the command line", "file")
	case f.file == "":
		return usageError("no query: give it as an argument, or with --file")
	case f.file == "-" && slices.Contains(f.service.source.files.Paths, "-"):
		return usageError("--file and --data cannot both read standard input")
	default:
		f.query.Text, err = readQuery(cmd, f.file)
	}
	if err != nil {
		return err
	}
	if f.query.Results == "" && isTerminal(cmd.OutOrStdout()) {
		f.query.Results = "table"
	}
	return f.locate(f.query.Check())
}

// readQuery gives the same text whichever system's editor saved it.
func readQuery(cmd *cobra.Command, name string) (string, error) {
	input, err := openBatch(cmd, "--file", name)
	if err != nil {
		return "", err
	}
	defer func() { _ = input.Close() }() // Nothing was written.
	patient := &patientReader{ctx: cmd.Context(), input: input, beforeWait: func() error { return nil }}
	text, err := io.ReadAll(transform.NewReader(patient, unicode.BOMOverride(encoding.Nop.NewDecoder())))
	if err != nil {
		return "", fmt.Errorf("--file: %w", err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n"), nil
}

func (f *queryFlags) locate(err error) error {
	if f.file != "" && f.file != "-" && errors.Is(err, adapter.ErrInvalid) {
		return fmt.Errorf("%s: %w", f.file, err)
	}
	return err
}

// startFor starts a service for one run of a command, and waits until it is as ready as the flags ask. The caller closes it.
func (f *serviceFlags) startFor(cmd *cobra.Command, source adapter.Source, options adapter.Options, progress *progress, oneQuestion bool) (*adapter.Service, error) {
	options.Load = progress.loadOptions()
	wait := (*adapter.Service).WaitReady
	_, isSnapshot := source.(adapter.Snapshot)
	switch {
	case cmp.Or(options.Engine.Index, core.Auto) != core.Auto || len(f.index.precompute) > 0:
		options.Engine.Progress = progress.report
		wait = (*adapter.Service).WaitIndexed
	case oneQuestion && !isSnapshot:
		// No index can pay for itself in one question.
		options.Engine.Index = core.Search
	}
	service := adapter.Start(source, options)
	return service, wait(service, cmd.Context())
}
