package main

import (
	"bufio"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/remote"
)

type reachFlags struct {
	service serviceFlags
	server  serverFlags
	// The flags for the path and the query options set this directly.
	query    adapter.Query
	from, to []string
	batch    string
	// check leaves at most one of these three set.
	witness, tree, edges bool
	shortest, count      bool
	limit                int
	timeout              time.Duration
}

func newReachCommand() *cobra.Command {
	var f reachFlags
	cmd := &cobra.Command{
		Use:   "reach (--data FILE | --neo4j URI | --server ADDR) [flags]",
		Short: "Ask whether one node reaches another, or what it reaches",
		Long: `Reach answers one question, or a file of them.

  --from A --to B         true or false; --witness adds a shortest path
  --from A...             the nodes that any A reaches
  --to B...               the nodes that reach any B
  --from A... --to B...   the connected pairs; --witness adds a shortest path for each
  --tree                  with --from or --to: "node TAB depth TAB previous TAB label", nearest first
  --edges                 with --from, --to or both: the edges on the paths, or on the --shortest
  --batch FILE            true or false for each line "from TAB to TAB path"`,
		Example: `  lcr-adapter reach --data g.ttl --from ex:a --to ex:b --path '(ex:p|^ex:q)*'
  lcr-adapter reach --data g.ttl --from ex:a --path 'ex:p{1,3}/ex:q/[ex:C]' --tree
  lcr-adapter reach --neo4j bolt://localhost --neo4j-key name --from ada --path 'KNOWS+' --count`,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.from, "from", nil, "`node` at which paths start (repeatable)")
	flags.StringArrayVar(&f.to, "to", nil, "`node` at which paths end (repeatable)")
	flags.StringVar(&f.query.Path, "path", "", "property `path`, such as (a|^b)* or a*/b/[C]")
	flags.StringVar(&f.batch, "batch", "", "`file` of questions, or - for standard input")
	flags.BoolVar(&f.witness, "witness", false, "print a shortest path for each connected pair, an edge a line")
	flags.BoolVar(&f.tree, "tree", false, "print each node with its depth and the last edge of a shortest path, nearest first")
	flags.BoolVar(&f.edges, "edges", false, "print each edge that lies on a path")
	flags.BoolVar(&f.shortest, "shortest", false, "with --edges: only those on a shortest path from a start to an end")
	flags.BoolVar(&f.count, "count", false, "print only the number of nodes, pairs or edges")
	flags.Var(optionalCount{&f.query.MaxHops}, "max-hops", "most edges on a path")
	flags.StringArrayVar(&f.query.Avoid, "avoid", nil, "`node` that no path may touch (repeatable)")
	flags.IntVar(&f.limit, "limit", 0, "print at most this `number` of nodes, pairs or edges")
	flags.DurationVar(&f.timeout, "timeout", 0, "fail when a question takes longer than this, loading aside")
	f.server.register(flags)
	flags.StringVar(&f.query.AtLeast, "at-least", "", "`version` that the sidecar must have reached before it answers")
	f.service.register(flags)
	return cmd
}

func (f *reachFlags) isPair() bool { return len(f.from) == 1 && len(f.to) == 1 }

func (f *reachFlags) hasBothEnds() bool { return len(f.from) > 0 && len(f.to) > 0 }

func (f *reachFlags) check(cmd *cobra.Command) error {
	switch {
	case f.limit < 0:
		return usageError("--limit %d is negative", f.limit)
	case f.timeout < 0:
		return usageError("--timeout %v is negative", f.timeout)
	case f.batch == "-" && slices.Contains(f.service.source.files.Paths, "-"):
		return usageError("--batch and --data cannot both read standard input")
	case f.batch != "":
		return rejectFlags(cmd, "with --batch", "from", "to", "path", "witness", "tree", "edges", "shortest", "count", "limit")
	case len(f.from) == 0 && len(f.to) == 0:
		return usageError("no question: give --from, --to or --batch")
	case f.query.Path == "":
		return usageError("no path: give --path, such as --path '(a|b)*'")
	}
	if err := f.chooseForm(cmd); err != nil {
		return err
	}
	switch {
	case f.witness && !f.hasBothEnds():
		return usageError("--witness needs both --from and --to; with one of them, use --tree or --edges --shortest")
	case f.tree && f.hasBothEnds():
		return usageError("--tree takes either --from or --to; with both, use --witness or --edges")
	case f.shortest && !f.edges && onCommandLine(cmd, "shortest"):
		return usageError("--shortest needs --edges; --witness and --tree always give shortest paths")
	case f.count && (!f.witness || f.isPair()):
		return rejectFlags(cmd, "with --count", "limit")
	}
	return nil
}

// chooseForm leaves one of the flags that say what to print. The command line wins over the environment.
func (f *reachFlags) chooseForm(cmd *cobra.Command) error {
	forms := map[string]*bool{"witness": &f.witness, "tree": &f.tree, "edges": &f.edges}
	var chosen, typed []string
	for _, name := range slices.Sorted(maps.Keys(forms)) {
		if *forms[name] {
			chosen = append(chosen, name)
		}
		if *forms[name] && onCommandLine(cmd, name) {
			typed = append(typed, name)
		}
	}
	if len(typed) > 0 {
		chosen = typed
	}
	if len(chosen) > 1 {
		return usageError("--%s cannot be used with --%s: they are different questions", chosen[0], chosen[1])
	}
	for name, isSet := range forms {
		*isSet = slices.Contains(chosen, name)
	}
	return nil
}

func (f *reachFlags) run(cmd *cobra.Command, _ []string) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	open, err := f.opener(cmd)
	if err != nil {
		return err
	}
	progress := newProgress(cmd)
	defer progress.end()
	a := &asker{
		reachFlags: f,
		out:        bufio.NewWriterSize(cmd.OutOrStdout(), 64<<10),
		progress:   progress,
		warner:     warner{warn: progress.warn},
	}
	answer := a.answerQuestion
	if f.batch != "" {
		// A missing file is found now, not after a long load.
		input, err := openInput(cmd, "--batch", f.batch)
		if err != nil {
			return err
		}
		defer func() { _ = input.Close() }()
		answer = func(ctx context.Context) error { return a.answerBatch(ctx, input, !isTerminal(cmd.OutOrStdout())) }
	}

	if a.service, err = open.ready(cmd.Context(), progress); err != nil {
		return err
	}
	defer a.service.Close()
	progress.clear()

	err = answer(cmd.Context())
	if flushErr := a.out.Flush(); flushErr != nil {
		return fmt.Errorf("write the results: %w", flushErr)
	}
	return err
}

// An asker sends the questions of one run to the service and prints the answers.
type asker struct {
	*reachFlags
	service  remote.Service
	out      *bufio.Writer
	progress *progress
	warner   warner
}

// ask runs one question under --timeout.
func (a *asker) ask(ctx context.Context, question func(context.Context) error) error {
	return withTimeout(ctx, a.timeout, func(ctx context.Context) error { return remote.FromGRPC(ctx, question(ctx)) })
}

// print writes one line of tab-separated fields. The writer remembers its first error,
// so only the last write needs checking.
func (a *asker) print(fields ...string) error {
	for i, field := range fields {
		if i > 0 {
			_ = a.out.WriteByte('\t')
		}
		_, _ = a.out.WriteString(field)
	}
	return a.out.WriteByte('\n')
}
