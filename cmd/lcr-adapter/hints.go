package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// addHints gives the remedy for ordinary slips on the command line. It refuses nothing that would
// otherwise work: a hint goes with an error, or is a warning.
func addHints(root *cobra.Command) {
	root.SetFlagErrorFunc(explainFlagError)
	for _, command := range root.Commands() {
		if command.Args == nil {
			command.Args = noArguments
		}
		warnOfBareSizes(command)
		run := command.RunE
		command.RunE = func(cmd *cobra.Command, args []string) error {
			warnOfExpandedBraces(cmd)
			err := run(cmd, args)
			if err == nil {
				return nil
			}
			return withRemedy(err, failureRemedy(cmd, err))
		}
	}
}

func withRemedy(err error, remedy string) error {
	if remedy == "" {
		return err
	}
	return fmt.Errorf("%w; %s", err, remedy)
}

// failureRemedy looks for a slip in the inputs that a command's error names. It reads the message,
// since an error from a running sidecar is only text.
func failureRemedy(cmd *cobra.Command, failure error) string {
	message := failure.Error()
	var data []string
	if flag := cmd.Flag("data"); flag != nil {
		data = flag.Value.(pflag.SliceValue).GetSlice()
	}
	for _, name := range data {
		if remedy := dataRemedy(name); remedy != "" && strings.Contains(message, name) {
			return remedy
		}
	}
	switch format := strings.ToLower(flagText(cmd, "format")); {
	case strings.Contains(message, "invalid path"):
		return pathRemedy(flagText(cmd, "path"), message)
	case cmd.Name() == "query" && slices.Contains(flagWords["results"], format) && strings.Contains(message, "format"):
		return "--format is the syntax of the data, and the output's is --results " + format
	}
	return ""
}

func pathRemedy(path, message string) string {
	switch {
	case exists(path) && filepath.Ext(path) != "":
		return quotePathRemedy
	case strings.HasPrefix(path, "'"):
		return "the single quotes have reached the command: this shell needs double quotes"
	case strings.Contains(message, "found ','"):
		return "write a choice of labels as (a|b)*"
	case strings.Contains(message, "expected a predicate, found the bare word"):
		return "write prefix:name or <IRI>, as inspect lists them"
	case strings.Contains(message, "expected a class, found the bare word"):
		return "write prefix:name or <IRI>"
	}
	return ""
}

func dataRemedy(name string) string {
	scheme, rest, _ := strings.Cut(strings.ToLower(name), "://")
	matches, _ := filepath.Glob(name) // A malformed pattern has none.
	switch {
	case isQueryFile(name):
		return "that is the name of a query, which goes after query --file"
	case exists(name):
		return ""
	case name == "":
		return "--data is empty: is a variable not set?"
	case rest != "" && slices.Contains([]string{"http", "https", "ftp"}, scheme):
		return "--data fetches no URL but s3://: download the file, or pipe it in with curl -fL URL | lcr-adapter ... --data -"
	case rest != "" && (strings.HasPrefix(scheme, "bolt") || strings.HasPrefix(scheme, "neo4j")):
		return "a Neo4j server goes after --neo4j"
	case rest != "" && scheme == "file":
		return "give the file's path, without file://"
	case strings.HasPrefix(name, "~"):
		return "the shell has not expanded ~: write $HOME in its place"
	case len(matches) > 0:
		return "--data takes no pattern: give the folder, or repeat --data for each file"
	case strings.Contains(name, ",") && !slices.ContainsFunc(strings.Split(name, ","), func(part string) bool { return !exists(part) }):
		return "repeat --data for each file"
	}
	return ""
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func hasExtension(name string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))
}

func isQueryFile(name string) bool { return hasExtension(name, ".rq", ".sparql") }

// flagText is empty if the command has no such flag.
func flagText(cmd *cobra.Command, name string) string {
	if flag := cmd.Flag(name); flag != nil {
		return flag.Value.String()
	}
	return ""
}
