package main

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const quotePathRemedy = "the shell may have replaced the path with file names: put it in quotes, as in --path '(a|b)*'"

const quoteBracesRemedy = "the shell may have expanded the braces of a path: put it in quotes, as in 'a{1,3}'"

// fromBraces reports whether a shell may have made the two words of one with {n,m} in it.
func fromBraces(first, second string) bool {
	withoutDigits := func(word string) string {
		return strings.Join(strings.FieldsFunc(word, unicode.IsDigit), "")
	}
	return first != second && withoutDigits(first) == withoutDigits(second)
}

// warnOfExpandedBraces is for --path=a{1,3}, which a shell turns into two flags. That is no error, and the last one counts.
func warnOfExpandedBraces(cmd *cobra.Command) {
	for i, word := range os.Args[1:] {
		if strings.HasPrefix(word, "--path=") && fromBraces(os.Args[i], word) {
			newProgress(cmd).warn("--path is given more than once, and the last counts; " + quoteBracesRemedy)
			return
		}
	}
}

// noArguments is the Args of a command that takes only flags.
func noArguments(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	return withRemedy(fmt.Errorf("unexpected argument %q", args[0]), argumentRemedy(cmd, args[0]))
}

func argumentRemedy(cmd *cobra.Command, argument string) string {
	flag, value := flagBefore(cmd, argument)
	_, notBoolean := strconv.ParseBool(argument)
	takesPath := flag != nil && (flag.Name == "path" || flag.Name == "precompute")
	switch {
	case strings.HasPrefix(argument, "—") || strings.HasPrefix(argument, "–"):
		return "that is a dash, and a flag starts with two hyphens: --" + strings.TrimLeft(argument, "—–-")
	case flag != nil && strings.HasPrefix(value, "--"):
		return fmt.Sprintf("--%s lacks its value, and has taken %s for it", flag.Name, value)
	case flag != nil && flag.Value.Type() == "bool" && notBoolean == nil:
		return fmt.Sprintf("write --%s alone, or --%[1]s=%s", flag.Name, argument)
	case takesPath && exists(value):
		return quotePathRemedy
	case takesPath && fromBraces(value, argument):
		return quoteBracesRemedy
	case cmd.Name() == "load" && !cmd.Flag("output").Changed && hasExtension(argument, ".lcr") && cmd.Flag("data").Changed:
		return "the file to write goes after -o: -o " + argument
	case cmd.Name() == "health":
		return "the address goes after --http: --http " + argument
	case cmd.Flag("data") != nil && (strings.HasPrefix(argument, "bolt") || strings.HasPrefix(argument, "neo4j")) && strings.Contains(argument, "://"):
		return "a Neo4j server goes after --neo4j"
	case flag != nil && flag.Value.Type() == "stringArray" && (flag.Name != "data" || isFileName(argument)):
		return fmt.Sprintf("repeat --%s for each value, and put one that has spaces in quotes", flag.Name)
	case cmd.Flag("data") != nil && isFileName(argument):
		return "the file to load goes after --data: --data " + argument
	case flag != nil && flag.Value.Type() != "bool":
		return fmt.Sprintf("if it belongs to --%s, put the whole value in quotes", flag.Name)
	}
	return fmt.Sprintf("%s takes only flags, such as %s", cmd.Name(), exampleFlags(cmd))
}

// flagBefore returns the flag, and any value of it, that an argument follows on the command line.
func flagBefore(cmd *cobra.Command, argument string) (flag *pflag.Flag, value string) {
	words := os.Args[1:]
	for i := 0; i < len(words); i++ {
		if words[i] == argument && flag != nil {
			return flag, value
		}
		name, isFlag := strings.CutPrefix(words[i], "--")
		name, attached, hasValue := strings.Cut(name, "=")
		flag, value = cmd.Flag(name), attached
		if !isFlag {
			flag = nil
		}
		if flag != nil && !hasValue && flag.NoOptDefVal == "" && i+1 < len(words) {
			i++
			value = words[i]
		}
	}
	return nil, ""
}

// isFileName is also true for the name of a file that is missing, if it has the extension of data.
func isFileName(text string) bool {
	return exists(text) || text == "-" || strings.HasPrefix(text, "s3://") ||
		hasExtension(text, ".ttl", ".nt", ".nq", ".trig", ".n3", ".rdf", ".owl", ".xml", ".jsonld", ".csv", ".tsv", ".lcr", ".gz", ".bz2", ".xz", ".zst")
}

func exampleFlags(cmd *cobra.Command) string {
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
	return strings.Join(names[:min(3, len(names))], ", ")
}

// oneQuery is the Args of query.
func oneQuery(cmd *cobra.Command, args []string) error {
	if len(args) <= 1 {
		return nil
	}
	remedy := "put the whole query in quotes"
	if i := slices.IndexFunc(args, func(argument string) bool { return isQueryFile(argument) || isFileName(argument) }); i >= 0 && !startsQuery(args[0]) {
		remedy = queryFileRemedy(args[i])
	}
	return fmt.Errorf("%d arguments, but %s takes one; %s", len(args), cmd.Name(), remedy)
}

// queryFileRemedy is for a file's name that stands in place of a query.
func queryFileRemedy(name string) string {
	if isQueryFile(name) {
		return "a file with a query goes after --file: --file " + name
	}
	return "a file with data goes after --data, and one with a query after --file"
}

func startsQuery(text string) bool {
	keyword, _, _ := strings.Cut(strings.ToUpper(strings.TrimSpace(text)), " ")
	return slices.Contains([]string{"SELECT", "ASK", "PREFIX", "BASE"}, keyword)
}
