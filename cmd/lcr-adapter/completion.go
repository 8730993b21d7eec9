package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagWords has the values of the flags that are not a [choice], because another package checks them.
var flagWords = map[string][]string{
	"index":   {"auto", "pruned", "li+", "li", "views", "search", "bfs"},
	"format":  {"ntriples", "nquads", "turtle", "trig", "rdfxml", "jsonld", "csv", "tsv"},
	"results": {"table", "json", "xml", "csv", "tsv", "spreadsheet"},
	"model":   {"pa", "er", "dag", "chain", "star", "permissions"},
	"skew":    {"exp", "uniform"},
}

// addCompletions tells the shell what each flag takes. It would otherwise offer files everywhere.
func addCompletions(root *cobra.Command) {
	root.CompletionOptions.SetDefaultShellCompDirective(cobra.ShellCompDirectiveNoFileComp)
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		if command.Name() == "completion" {
			// Cobra would print its help and succeed, and the user would save that as the script.
			command.RunE = func(*cobra.Command, []string) error { return usageError("name a shell: bash, zsh, fish or powershell") }
		}
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if complete := completion(flag); complete != nil {
				_ = command.RegisterFlagCompletionFunc(flag.Name, complete) // It fails only if the flag has one already.
			}
		})
	}
}

func completion(flag *pflag.Flag) cobra.CompletionFunc {
	words := flagWords[flag.Name]
	if c, isChoice := flag.Value.(*choice); isChoice {
		words = c.allowed
	}
	switch kind, _ := pflag.UnquoteUsage(flag); {
	case words != nil:
		return completeWords(words, flag.Value.Type() == "stringSlice")
	case kind == "file":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	case kind == "directory":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	}
	return nil
}

// completeWords completes, in a list, the word after the last comma.
func completeWords(words []string, isList bool) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) (matches []cobra.Completion, _ cobra.ShellCompDirective) {
		earlier := ""
		if isList {
			earlier = typed[:strings.LastIndexByte(typed, ',')+1]
		}
		for _, word := range words {
			if strings.HasPrefix(earlier+word, typed) {
				matches = append(matches, earlier+word)
			}
		}
		return matches, cobra.ShellCompDirectiveNoFileComp
	}
}
