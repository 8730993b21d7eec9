// Command lcr-adapter answers label-constrained reachability questions about an
// RDF dump or a Neo4j database, from the command line or as a sidecar.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
)

const (
	exitFailure = 1
	exitUsage   = 2
	// exitInterrupted is what a shell reports for a command ended by SIGINT.
	exitInterrupted = 130
)

func main() {
	os.Exit(run())
}

func run() int {
	memory.Enforce() // The runtime knows nothing of a container's limit.
	option.Rename(optionFlags)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	// The first Ctrl-C asks the command to end. A second one ends the process.
	context.AfterFunc(ctx, stop)

	root := newRootCommand()
	escapeStreams(root)
	// An error from cobra before a command starts to run is wrong usage.
	started := false
	for _, command := range root.Commands() {
		if runCommand := command.RunE; runCommand != nil {
			command.RunE = func(cmd *cobra.Command, args []string) error {
				started = true
				return runCommand(cmd, args)
			}
		}
	}

	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		_, _ = fmt.Fprintln(root.ErrOrStderr(), "lcr-adapter: interrupted")
		return exitInterrupted
	case !started, errors.As(err, new(wrongUsage)), errors.Is(err, adapter.ErrInvalid):
		_, _ = fmt.Fprintf(root.ErrOrStderr(), "lcr-adapter: %v\nRun '%s --help' for usage.\n", err, command.CommandPath())
		return exitUsage
	default:
		_, _ = fmt.Fprintf(root.ErrOrStderr(), "lcr-adapter: %v\n", err)
		return exitFailure
	}
}

// wrongUsage marks an error that ends the process with exitUsage.
type wrongUsage struct{ error }

func usageError(format string, args ...any) error {
	return wrongUsage{fmt.Errorf(format, args...)}
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "lcr-adapter",
		Short: "Answer reachability questions over chosen edge labels",
		Long: `lcr-adapter copies the edges of an RDF dump or a Neo4j database, indexes them,
and answers "does A reach B over only these labels?" and "what does A reach?".`,
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error { return applyEnvironment(cmd) },
		RunE:              func(*cobra.Command, []string) error { return usageError("no command given") },
	}
	root.SetUsageTemplate(root.UsageTemplate() + `
Every flag has an environment variable: --max-hops is LCR_MAX_HOPS.
`)
	root.AddCommand(
		newReachCommand(),
		newQueryCommand(),
		newLoadCommand(),
		newExportCommand(),
		newInspectCommand(),
		newServeCommand(),
		newPluginCommand(),
		newHealthCommand(),
		newBenchCommand(),
		newGenerateCommand(),
	)
	for _, command := range root.Commands() {
		command.Flags().SortFlags = false
	}
	addHints(root)
	addVersion(root)
	addCompletions(root)
	return root
}

// version is set by the Makefile and the Dockerfile, through the linker.
var version string

func addVersion(root *cobra.Command) {
	root.Version = fmt.Sprintf("%s (%s %s/%s)", ownVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	root.SetVersionTemplate("{{.Name}} {{.Version}}\n")
	// Cobra's own flag would also take -v.
	root.Flags().Bool("version", false, "print the version")
}

// ownVersion falls back on what the go command recorded: the module's version, or
// in a clone its tag or commit. "go run" and -buildvcs=false record nothing.
func ownVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
