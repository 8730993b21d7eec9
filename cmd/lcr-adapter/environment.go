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
				err = fmt.Errorf("%s: %w", variable, cause)
				return
			}
		}
		err = flags.SetAnnotation(flag.Name, fromEnvironment, []string{variable})
	})
	return err
}

// typed reports whether a flag stands on the command line.
func typed(cmd *cobra.Command, name string) bool {
	flag := cmd.Flags().Lookup(name)
	return flag.Changed && flag.Annotations[fromEnvironment] == nil
}

// refuse fails if one of the flags was typed where it would do nothing. Variables
// pass, since one environment serves many different commands.
func refuse(cmd *cobra.Command, where string, names ...string) error {
	for _, name := range names {
		if typed(cmd, name) {
			return usageError("--%s cannot be used %s", name, where)
		}
	}
	return nil
}
