package main

import "github.com/spf13/cobra"

// addHints gives the remedy for ordinary slips on the command line.
func addHints(root *cobra.Command) {
	for _, command := range root.Commands() {
		if command.Args == nil {
			command.Args = cobra.NoArgs
		}
	}
}
