// The tests add this file to cmd/lcr-adapter, of the release and of the working tree.
// The program then prints facts about its commands and flags, in place of its work.
package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func init() {
	root := newRootCommand()
	root.InitDefaultCompletionCmd()
	root.SetOut(io.Discard)
	root.SetErr(io.Discard)
	compatListCommand(root)
	os.Exit(0)
}

func compatListCommand(cmd *cobra.Command) {
	for _, child := range cmd.Commands() {
		compatListCommand(child)
	}
	name := cmd.CommandPath()
	fmt.Printf("%s is a command\n", name)
	for _, alias := range cmd.Aliases {
		fmt.Printf("%s has the alias %s\n", name, alias)
	}
	cmd.InheritedFlags() // Adds them to cmd.Flags.
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		_, repeats := flag.Value.(pflag.SliceValue)
		fmt.Printf("%s has the flag --%s: type %s, default %q, repeats %v, value when bare %q\n",
			name, flag.Name, flag.Value.Type(), flag.DefValue, repeats, flag.NoOptDefVal)
		if flag.Shorthand != "" {
			fmt.Printf("%s has -%s for --%s\n", name, flag.Shorthand, flag.Name)
		}
		variable := "LCR_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		os.Setenv(variable, variable)
		flag.Value = compatVariableSpy{flag.Value, name, flag.Name}
	})

	// Run the command without its work, to see which flags the variables set.
	cmd.Args, cmd.PreRunE, cmd.RunE = cobra.ArbitraryArgs, nil, func(*cobra.Command, []string) error { return nil }
	cmd.Root().SetArgs(strings.Fields(name)[1:])
	_ = cmd.Root().Execute() // It may ask for a required flag.
}

// A compatVariableSpy is a flag's value that prints what it is set to: the name of a variable.
type compatVariableSpy struct {
	pflag.Value
	command, flag string
}

func (s compatVariableSpy) Set(variable string) error {
	fmt.Printf("%s reads --%s from %s\n", s.command, s.flag, variable)
	return nil
}
