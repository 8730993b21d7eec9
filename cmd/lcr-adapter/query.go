package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

type queryFlags struct {
	service    serviceFlags
	query      sparql.Query
	file       string
	timeout    time.Duration
	maxResults int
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
		Args: oneQuery,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.file, "file", "", "`file` with the query, or - for standard input")
	flags.StringVar(&f.query.Results, "results", "", "`format`: table, json, xml, csv, tsv, or spreadsheet for CSV without formulas (default: a table on a terminal, otherwise tsv)")
	flags.BoolVar(&f.query.Explain, "explain", false, "run the query, and print its plan and tier in place of the results")
	flags.DurationVar(&f.timeout, "timeout", 0, "fail when the query takes longer than this, loading aside")
	flags.IntVar(&f.maxResults, "max-results", 0, "largest `number` of rows held in memory to sort, group or drop duplicates; 0 is no limit")
	f.service.register(flags)
	return cmd
}

func (f *queryFlags) run(cmd *cobra.Command, args []string) error {
	if err := f.parseQuery(cmd, args); err != nil {
		return err
	}
	source, options, err := f.service.parse(cmd)
	if err != nil {
		return err
	}
	if onCommandLine(cmd, "neo4j") || len(f.service.source.files.Paths) == 0 {
		return usageError("SPARQL needs RDF data: ask a Neo4j database with reach")
	}
	progress := newProgress(cmd)
	defer progress.end()
	options.Limits.Results = f.maxResults
	service, err := f.service.startForQuestions(cmd.Context(), source, options, progress, true)
	if err != nil {
		return err
	}
	defer service.Close()
	progress.clear()
	return withTimeout(cmd.Context(), f.timeout, func(ctx context.Context) error {
		receipt, err := f.query.Run(ctx, service, cmd.OutOrStdout())
		if !errors.Is(err, context.DeadlineExceeded) {
			(&warner{warn: progress.warn}).report("", "", receipt.Warnings)
		}
		return f.addFileName(err)
	})
}

// parseQuery reads the query, and checks what it can before a long load.
func (f *queryFlags) parseQuery(cmd *cobra.Command, args []string) (err error) {
	switch {
	case f.timeout < 0 || f.maxResults < 0:
		return usageError("--timeout and --max-results cannot be negative")
	case len(args) > 0:
		f.query.Text, f.file, err = args[0], "", rejectFlags(cmd, "with a query on the command line", "file")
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
	// An error in a query that is known to be right is one in --results, and not in the file.
	if err := (sparql.Query{Text: "ASK {}", Results: f.query.Results}).Check(); err != nil {
		return err
	}
	err = f.query.Check()
	switch {
	case err != nil && len(args) > 0 && (isQueryFile(args[0]) || isFileName(args[0])) && !startsQuery(args[0]):
		return usageError("%s is not a query; %s", args[0], queryFileRemedy(args[0]))
	case err != nil && slices.ContainsFunc(f.service.source.files.Paths, isQueryFile):
		return withRemedy(f.addFileName(err), "the data goes after --data, and the query after --file")
	}
	return f.addFileName(err)
}

// maxQueryBytes stops a dump or a device that is given as the query from filling memory.
const maxQueryBytes = 256 << 20

// readQuery accepts UTF-8 or UTF-16 with a byte-order mark, and Windows line ends.
func readQuery(cmd *cobra.Command, name string) (string, error) {
	input, err := openInput(cmd, "--file", name)
	if err != nil && startsQuery(name) {
		return "", usageError("--file takes the name of a file; give the query itself as an argument, without --file")
	}
	if err != nil {
		return "", err
	}
	defer func() { _ = input.Close() }() // Nothing was written.
	reader := &interruptibleReader{ctx: cmd.Context(), input: input, beforeWait: func() error { return nil }}
	text, err := readAtMost(transform.NewReader(reader, unicode.BOMOverride(encoding.Nop.NewDecoder())), maxQueryBytes)
	if err != nil {
		return "", fmt.Errorf("--file: %w", err)
	}
	return strings.ReplaceAll(text, "\r\n", "\n"), nil
}

func (f *queryFlags) addFileName(err error) error {
	if f.file != "" && f.file != "-" && errors.Is(err, adapter.ErrInvalid) {
		return fmt.Errorf("%s: %w", f.file, err)
	}
	return err
}
