package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// fromEnvironment is the annotation of a flag that a variable has set.
const fromEnvironment = "from-environment"

// applyEnvironment gives each flag that is missing from the command line the value
// of its LCR_ variable. A flag that repeats takes one value a line.
func applyEnvironment(cmd *cobra.Command) error {
	var err error
	flags := cmd.Flags()
	flags.VisitAll(func(flag *pflag.Flag) {
		variable := "LCR_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		text := os.Getenv(variable)
		if err != nil || flag.Changed || text == "" || flag.Name == "help" {
			return
		}
		values := []string{text}
		if _, repeats := flag.Value.(pflag.SliceValue); repeats {
			values = strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
		}
		for _, value := range values {
			if cause := flags.Set(flag.Name, value); cause != nil {
				err = fmt.Errorf("%s: %w", variable, explainFlagError(cmd, cause))
				return
			}
		}
		err = flags.SetAnnotation(flag.Name, fromEnvironment, []string{variable})
	})
	return err
}

// onCommandLine reports whether a flag was given on the command line, and not by its variable.
func onCommandLine(cmd *cobra.Command, name string) bool {
	flag := cmd.Flags().Lookup(name)
	return flag.Changed && flag.Annotations[fromEnvironment] == nil
}

// rejectFlags fails if one of the flags is on the command line, where it would have no effect.
// Its variable is allowed, since one environment serves many different commands.
func rejectFlags(cmd *cobra.Command, where string, names ...string) error {
	for _, name := range names {
		if onCommandLine(cmd, name) {
			return usageError("--%s cannot be used %s", name, where)
		}
	}
	return nil
}
