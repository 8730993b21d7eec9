package main

import (
	"log"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/terminal"
)

// escapeStreams escapes control characters in all that the commands print, except in results that go to
// a file or a pipe. Standard error is escaped wherever it goes, since people read logs on terminals too.
func escapeStreams(root *cobra.Command) {
	root.SetErr(terminal.NewWriter(os.Stderr))
	log.SetOutput(root.ErrOrStderr())
	if term.IsTerminal(int(os.Stdout.Fd())) {
		root.SetOut(terminal.NewWriter(os.Stdout))
	}
}
