package main

import (
	"errors"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"lcr-adapter": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			// The race detector otherwise sleeps for a second at every exit.
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			env.Setenv("LCR_HTTP", "127.0.0.1:0")
			env.Setenv("NEWLINE", "\n")
			graph, err := os.ReadFile("testdata/graph.ttl")
			if err != nil {
				return err
			}
			return os.WriteFile(env.WorkDir+"/graph.ttl", graph, 0o600)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "lines": lines},
	})
}

// exits runs a command and checks its status: exits STATUS COMMAND...
func exits(script *testscript.TestScript, _ bool, args []string) {
	status := 0
	var exit *exec.ExitError
	if err := script.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		status = exit.ExitCode()
	} else {
		script.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		script.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// lines checks that standard output is these lines in any order. A space stands
// for a tab: lines LINE...
func lines(script *testscript.TestScript, _ bool, want []string) {
	got := strings.FieldsFunc(script.ReadFile("stdout"), func(r rune) bool { return r == '\n' })
	for i := range want {
		want[i] = strings.ReplaceAll(want[i], " ", "\t")
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		script.Fatalf("got %q, want %q", got, want)
	}
}
