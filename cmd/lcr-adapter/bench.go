package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/bench"
	"github.com/lcr-adapter/lcr-adapter/core"
)

type benchFlags struct {
	source     sourceFlags
	budget     budgetFlags
	indexes    []string
	queries    string
	draw       int
	seed       uint64
	sets, json bool
}

type benchReport struct {
	Nodes   int            `json:"nodes"`
	Edges   int            `json:"edges"`
	Labels  int            `json:"labels"`
	Queries int            `json:"queries"`
	Results []bench.Result `json:"results"`
}

func newBenchCommand() *cobra.Command {
	var f benchFlags
	cmd := &cobra.Command{
		Use:   "bench (--data FILE | --neo4j URI) [--queries FILE] [--index A,B] [flags]",
		Short: "Time indexes on one core and check their answers",
		RunE:  f.run,
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&f.indexes, "index", []string{string(core.Search), string(core.Auto)}, "`names` of the indexes, with commas between")
	flags.StringVar(&f.queries, "queries", "", "`file` of from, to, path and answer, with tabs between; - is standard input")
	flags.IntVar(&f.draw, "draw", 1000, "without --queries: how many true and false ones to draw for each of two sizes of label set")
	flags.Uint64Var(&f.seed, "seed", 1, "seed for drawing queries")
	flags.BoolVar(&f.sets, "sets", false, "also time the count and the set from sources that reach a tenth of the graph")
	flags.BoolVar(&f.json, "json", false, "print JSON")
	f.budget.register(flags)
	f.source.register(flags)
	return cmd
}

func (f *benchFlags) run(cmd *cobra.Command, _ []string) error {
	report, err := f.measure(cmd)
	if err != nil {
		return err
	}
	if f.json {
		err = printJSON(cmd.OutOrStdout(), report)
	} else {
		err = report.print(cmd.OutOrStdout(), f.sets)
	}
	for _, result := range report.Results {
		if err == nil && result.Wrong > 0 {
			err = fmt.Errorf("index %s gave %d answers that differ from the expected ones", result.Index, result.Wrong)
		}
	}
	return err
}

func (f *benchFlags) measure(cmd *cobra.Command) (*benchReport, error) {
	config := bench.Config{Options: f.budget.options(cmd), Sets: f.sets}
	for _, name := range f.indexes {
		index, err := core.ParseIndex(strings.TrimSpace(name))
		if err != nil {
			return nil, usageError("--index: %w", err)
		}
		config.Indexes = append(config.Indexes, index)
	}
	if len(config.Indexes) == 0 || f.draw < 1 {
		return nil, usageError("--index needs a name, and --draw must be at least 1")
	}
	source, err := f.source.parse(cmd)
	if err != nil {
		return nil, err
	}
	progress := newProgress(cmd)
	defer progress.end()
	data, err := adapter.Load(cmd.Context(), source, progress.loadOptions())
	if err != nil {
		return nil, err
	}
	config.Options.Progress = progress.report
	questions, err := f.questions(cmd, data, progress)
	if err != nil {
		return nil, err
	}
	g := data.Graph()
	results, err := bench.Run(cmd.Context(), g, questions, config)
	return &benchReport{g.Vertices(), data.Edges(), g.Labels(), len(questions), results}, err
}

func (f *benchFlags) questions(cmd *cobra.Command, data *adapter.Dataset, progress *progress) ([]bench.Question, error) {
	if f.queries == "" {
		return bench.Draw(cmd.Context(), data.Graph(), f.draw, f.seed, progress.report)
	}
	input, err := openInput(cmd, "--queries", f.queries)
	if err != nil {
		return nil, err
	}
	defer func() { _ = input.Close() }()
	questions, err := bench.Read(cmd.Context(), data, input, func(message string) { progress.warn(f.queries + ", " + message) }, describeUnknown)
	if err != nil {
		// The cause is not wrapped: a bad line is bad input, not wrong usage.
		return nil, fmt.Errorf("%s, %s", f.queries, err.Error())
	}
	return questions, nil
}

func (r *benchReport) print(out io.Writer, sets bool) error {
	var text strings.Builder
	fmt.Fprintf(&text, "%d nodes, %d edges, %d labels, %d queries\n\nindex\tbuild s\tsize\ttrue ns\tfalse ns\t", r.Nodes, r.Edges, r.Labels, r.Queries)
	if sets {
		text.WriteString("count ns\tset ns\t")
	}
	text.WriteString("wrong\t\n")
	for _, result := range r.Results {
		fmt.Fprintf(&text, "%s\t%.2f\t%s\t%.1f\t%.1f\t", result.Index, result.BuildSeconds, humanize.IBytes(uint64(result.IndexBytes)), result.TrueNs, result.FalseNs)
		if sets {
			fmt.Fprintf(&text, "%.0f\t%.0f\t", result.CountNs, result.SetNs)
		}
		fmt.Fprintf(&text, "%d\t\n", result.Wrong)
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	if _, err := io.WriteString(table, text.String()); err != nil {
		return err
	}
	return table.Flush()
}
