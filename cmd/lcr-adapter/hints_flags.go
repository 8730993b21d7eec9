package main

import (
	"errors"
	"fmt"
	"log/slog"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagRemedies are for the flags that other tools have.
var flagRemedies = map[string]string{
	"query --query": "give the query as an argument, or its file with --file",
	"query -o":      "results go to standard output, so redirect it: > FILE",
	"reach -o":      "results go to standard output, so redirect it: > FILE",
	"generate -o":   "the graph goes to standard output, so redirect it: > FILE",
	"serve --port":  "give --http HOST:PORT or --grpc HOST:PORT",
	"health --port": "give --http HOST:PORT",

	"health --server": "give --http HOST:PORT",
}

// explainFlagError says what to write in place of an unknown flag or an invalid value.
func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, isUnknown := errors.AsType[*pflag.NotExistError](err); isUnknown {
		return withRemedy(err, unknownFlagRemedy(cmd, unknown))
	}
	invalid, isInvalid := errors.AsType[*pflag.InvalidValueError](err)
	if !isInvalid {
		return err
	}
	value, want := invalid.GetValue(), ""
	_, notNumber := strconv.ParseFloat(value, 64)
	switch kind := invalid.GetFlag().Value.Type(); {
	case kind == "duration" && notNumber == nil:
		want = fmt.Sprintf("want a time with its unit, such as %ss or %[1]sms", value)
	case kind == "duration":
		want = "want a time such as 500ms, 30s, 5m or 1h30m"
	case errors.Is(err, strconv.ErrRange):
		want = "the number is too large"
	case kind == "int", kind == "uint64":
		want = "want a whole number, in digits only"
	case kind == "bool":
		want = "want true or false"
	default:
		return err
	}
	return fmt.Errorf("invalid argument %q for \"--%s\" flag: %s", value, invalid.GetFlag().Name, want)
}

func unknownFlagRemedy(cmd *cobra.Command, unknown *pflag.NotExistError) string {
	if !cmd.HasParent() {
		return "give a command first, such as reach, query or serve"
	}
	name, hyphens := unknown.GetSpecifiedName(), "--"
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		name, _, _ = strings.Cut(letters, "=")
		hyphens = "-"
	}
	if remedy := flagRemedies[cmd.Name()+" "+hyphens+name]; remedy != "" {
		return remedy
	}
	// Cobra finds near misses only among commands, so each flag becomes one.
	flags := &cobra.Command{SuggestionsMinimumDistance: min(2, len(name)/3)}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		flags.AddCommand(&cobra.Command{Use: flag.Name, Run: func(*cobra.Command, []string) {}})
	})
	similar := flags.SuggestionsFor(name)
	if cmd.Flag(name) != nil {
		similar = []string{name}
	}
	if len(similar) == 0 {
		return ""
	}
	return "did you mean --" + strings.Join(similar, " or --") + "?"
}

// leastBareSize is the number of bytes below which a size without a unit is taken for a slip.
const leastBareSize = 64 << 10

// A typedValue remembers how a flag's value was written.
type typedValue struct {
	pflag.Value
	text string
}

func (v *typedValue) Set(text string) error {
	v.text = strings.TrimSpace(text)
	return v.Value.Set(text)
}

// warnOfBareSizes does not refuse them, since a script may give --memory 1 to have no index.
func warnOfBareSizes(command *cobra.Command) {
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		if flag.Value.Type() == "size" {
			flag.Value = &typedValue{Value: flag.Value}
		}
	})
	command.PreRun = func(cmd *cobra.Command, _ []string) {
		warn := newProgress(cmd).warn
		if flagText(cmd, "log-format") == "json" {
			warn = func(message string) { slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), nil)).Warn(message) }
		}
		cmd.Flags().Visit(func(flag *pflag.Flag) {
			size, isSize := flag.Value.(*typedValue)
			if !isSize {
				return
			}
			number, err := strconv.ParseFloat(strings.ReplaceAll(size.text, ",", ""), 64)
			if err == nil && number < leastBareSize {
				warn(fmt.Sprintf("--%s %s has no unit, so it counts bytes; write %[2]sMiB or %[2]sGiB, or %[2]sB if bytes are meant", flag.Name, size.text))
			}
		})
	}
}
