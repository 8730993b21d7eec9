package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// listedRows is how many labels or views the text form shows. JSON has them all.
const listedRows = 20

type inspection struct {
	adapter.Status
	LabelCounts []adapter.LabelCount `json:"label_counts"`
	Path        *adapter.PathReport  `json:"path,omitempty"`
}

type inspectFlags struct {
	service serviceFlags
	path    string
	json    bool
}

func newInspectCommand() *cobra.Command {
	var f inspectFlags
	cmd := &cobra.Command{
		Use:   "inspect (--data FILE | --neo4j URI) [flags]",
		Short: "Build the indexes, and report sizes, labels and the reachability ratio",
		RunE:  f.run,
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.json, "json", false, "print JSON")
	flags.StringVar(&f.path, "path", "", "also report on the view of this `path`, and for one step its reachability ratio")
	f.service.register(flags)
	return cmd
}

func (f *inspectFlags) run(cmd *cobra.Command, _ []string) error {
	source, options, err := f.service.parse(cmd)
	if err != nil {
		return err
	}
	progress := newProgress(cmd)
	defer progress.end()
	service, err := startService(cmd.Context(), source, options, progress, true)
	if err != nil {
		return err
	}
	defer service.Close()
	report := &inspection{Status: service.Status()}
	if report.LabelCounts, err = service.Labels(); err != nil {
		return err
	}
	if f.path != "" {
		path, warnings, err := service.Inspect(cmd.Context(), f.path)
		if err != nil {
			return err
		}
		(&warner{warn: progress.warn}).report("", f.path, warnings)
		report.Path = &path
	}
	progress.clear()
	if f.json {
		return printJSON(cmd.OutOrStdout(), report)
	}
	return report.print(cmd.OutOrStdout())
}

func printJSON(out io.Writer, report any) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(report)
}

func (r *inspection) print(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	var text strings.Builder
	row := func(format string, args ...any) { fmt.Fprintf(&text, format+"\n", args...) }
	number := func(count int) string { return humanize.Comma(int64(count)) }
	size := func(bytes int64) string { return humanize.IBytes(uint64(bytes)) }

	row("Graph, loaded in %.2f s", r.LoadSeconds)
	row("  nodes\t%s", number(r.Nodes))
	row("  edges\t%s", number(r.Edges))
	row("  labels\t%s", number(r.Labels))
	row("  memory\t%s for edges, %s for names", size(r.GraphBytes), size(r.NameBytes))
	if r.Snapshot != "" {
		row("  snapshot\t%s", r.Snapshot)
	}

	row("\nEdges by label")
	for _, label := range r.LabelCounts[:min(listedRows, len(r.LabelCounts))] {
		row("  %s\t%s", label.Label, number(label.Edges))
	}
	if more := len(r.LabelCounts) - listedRows; more > 0 {
		row("  and %s more, which --json lists", number(more))
	}

	row("\nIndex %s, built in %.2f s", r.Index, r.BuildSeconds)
	row("  budget\t%s", size(r.MemoryBytes))
	if r.MemoryLimitBytes > 0 {
		row("  limit\t%s for the whole process", size(r.MemoryLimitBytes))
	}
	row("  landmarks\t%s over %s labels, %s", number(r.Landmarks), number(r.IndexedLabels), size(r.LandmarkBytes))
	if r.Stopped != "" {
		row("  stopped\t%s", r.Stopped)
	}
	row("  views\t%s, %s", number(len(r.Views)), size(r.ViewBytes))
	for _, view := range r.Views[:min(listedRows, len(r.Views))] {
		row("    %s: %s components, %s", describeView(view), number(view.Components), size(view.Bytes))
	}
	if more := len(r.Views) - listedRows; more > 0 {
		row("    and %s more, which --json lists", number(more))
	}

	if path := r.Path; path != nil && path.Path != "" {
		row("\nView of %s", path.Path)
		row("  nodes\t%s", number(path.Nodes))
		row("  components\t%s", number(path.Components))
		row("  memory\t%s", size(path.Bytes))
	} else if path != nil {
		estimated := ""
		if path.Estimated {
			estimated = " (estimated from a sample)"
		}
		row("\nView of %s", describeView(path.View))
		row("  nodes\t%s", number(path.Nodes))
		row("  components\t%s, with %s edges between them", number(path.Components), number(path.ComponentEdges))
		row("  reachable pairs\t%s%s", humanize.Comma(int64(path.ReachablePairs)), estimated)
		row("  hubs\t%s", number(path.Hubs))
		row("  reachability ratio\t%.3f", path.Ratio)
		row("  intervals\t%s", number(path.Intervals))
		row("  memory\t%s", size(path.Bytes))
	}
	if _, err := io.WriteString(table, text.String()); err != nil {
		return err
	}
	return table.Flush()
}

func describeView(view adapter.View) string {
	if view.Path != "" {
		return view.Path
	}
	const listedLabels = 6
	labels := append([]string(nil), view.Forward...)
	for _, label := range view.Backward {
		labels = append(labels, "^"+label)
	}
	if len(labels) > listedLabels {
		labels = append(labels[:listedLabels], fmt.Sprintf("and %d more", len(labels)-listedLabels))
	}
	return "(" + strings.Join(labels, "|") + ")"
}
