//go:build unix

package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/creack/pty"
	"github.com/spf13/cobra"
)

// openTerminal returns a terminal, and a function that reads until it has shown a text.
func openTerminal(t *testing.T) (terminal *os.File, await func(pattern string) string) {
	t.Helper()
	t.Setenv("TERM", "xterm")
	screen, terminal, err := pty.Open()
	if err != nil {
		t.Skipf("no pseudo-terminal: %v", err)
	}
	// This makes the read fail, if what it waits for never comes.
	giveUp := time.AfterFunc(time.Minute, func() { _ = terminal.Close() })
	t.Cleanup(func() { _, _, _ = giveUp.Stop(), terminal.Close(), screen.Close() })
	return terminal, func(pattern string) (shown string) {
		t.Helper()
		for wanted, buffer := regexp.MustCompile(pattern), make([]byte, 4096); !wanted.MatchString(shown); {
			n, err := screen.Read(buffer)
			if shown += string(buffer[:n]); err != nil {
				t.Fatalf("%v; the terminal shows %q, want %s", err, shown, pattern)
			}
		}
		return shown
	}
}

func TestTheBarShowsBytesSpeedAndTimeLeftOnOneLine(t *testing.T) {
	terminal, await := openTerminal(t)
	var cmd cobra.Command
	cmd.SetErr(terminal)
	bar := newProgress(&cmd)
	defer bar.end()
	bar.created = bar.created.Add(-time.Hour)
	report := bar.loadOptions().Progress
	report(4_500_000_000, 0, "triples")
	report(200e9, 800e9, "bytes")
	for line := range strings.SplitSeq(await(`loading 200 GB/800 GB, 1.25M triples/s, 3h0m\d+s left +25% \|.*\|`), "\r") {
		if utf8.RuneCountInString(line) >= 80 {
			t.Errorf("%q would wrap", line)
		}
	}
}

func TestALoadDrawsItsBarOnATerminalOnly(t *testing.T) {
	terminal, await := openTerminal(t)
	var redirected strings.Builder
	var inputs []io.Writer
	var commands []*exec.Cmd
	output := filepath.Join(t.TempDir(), "graph.lcr")
	// The redirected one starts first, so that it has run for longer once the other draws.
	for _, stderr := range []io.Writer{&redirected, terminal} {
		cmd := exec.CommandContext(t.Context(), "lcr-adapter", "load", "--data", "-", "-o", output)
		cmd.Stderr = stderr
		input, err := cmd.StdinPipe()
		if err == nil {
			err = cmd.Start()
		}
		if err != nil {
			t.Fatal(err)
		}
		inputs, commands = append(inputs, input), append(commands, cmd)
	}
	go func() {
		lines := strings.Repeat("<a:s> <a:p> <a:o> .\n", 10_000)
		for err := error(nil); err == nil; time.Sleep(time.Millisecond) {
			_, err = io.WriteString(io.MultiWriter(inputs...), lines)
		}
	}()
	await(`loading [\d.]+ [kM]B, [1-9][\d.]*[kM]? triples/s`)
	for _, cmd := range commands {
		if err := cmd.Process.Signal(syscall.SIGINT); err != nil {
			t.Fatal(err)
		}
	}
	await(`\r +\r+lcr-adapter: interrupted`)
	for _, cmd := range commands {
		_ = cmd.Wait()
	}
	if redirected.String() != "lcr-adapter: interrupted\n" {
		t.Errorf("standard error holds %q", redirected.String())
	}
}

func TestAStageIsShownThoughItReportsOnlyItsStart(t *testing.T) {
	terminal, await := openTerminal(t)
	var cmd cobra.Command
	cmd.SetErr(terminal)
	bar := newProgress(&cmd)
	defer bar.end()
	bar.loadOptions().Stage("building the graph", 0, 0)
	await(`building the graph`)
	bar.report("landmarks", 0, 200_000)
	await(`landmarks +0% .*0/200000`)
}
