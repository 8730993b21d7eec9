package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A piped command is a running lcr-adapter whose input and output the test holds.
type piped struct {
	*exec.Cmd
	input  io.WriteCloser
	output io.ReadCloser
	stderr strings.Builder
}

func startPiped(t *testing.T, args ...string) *piped {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	p := &piped{Cmd: exec.CommandContext(ctx, "lcr-adapter", args...)}
	p.Stderr = &p.stderr
	var err error
	if p.input, err = p.StdinPipe(); err == nil {
		if p.output, err = p.StdoutPipe(); err == nil {
			err = p.Start()
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *piped) send(t *testing.T, text string) {
	t.Helper()
	if _, err := io.WriteString(p.input, text); err != nil {
		t.Fatal(err)
	}
}

func (p *piped) wantInterruptible(t *testing.T) {
	t.Helper()
	if err := p.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	_ = p.Wait()
	if p.ProcessState.ExitCode() != exitInterrupted || p.stderr.String() != "lcr-adapter: interrupted\n" {
		t.Errorf("%v, standard error %q", p.ProcessState, p.stderr.String())
	}
}

func TestBatchAnswersEachLineBeforeTheNextComes(t *testing.T) {
	p := startPiped(t, "reach", "--data", "testdata/graph.ttl", "--batch", "-")
	answers := bufio.NewReader(p.output)
	for question, want := range map[string]string{":a\t:c\t:p*\n": "true\n", ":c\t:a\t:p*\r\n": "false\n"} {
		p.send(t, question)
		if got, err := answers.ReadString('\n'); got != want {
			t.Fatalf("%q: got %q, %v", question, got, err)
		}
	}
	p.wantInterruptible(t)
}

func TestInterruptEndsALoadThatWaitsForInput(t *testing.T) {
	p := startPiped(t, "inspect", "--data", "-", "--format", "ntriples")
	// Writing more than a pipe holds returns only once the load is under way.
	p.send(t, strings.Repeat("<x:a> <x:p> <x:b> .\n", 50_000))
	p.wantInterruptible(t)
}

func TestClosedOutputEndsTheCommandQuietly(t *testing.T) {
	p := startPiped(t, "reach", "--data", "testdata/graph.ttl", "--batch", "-")
	_ = p.output.Close()
	p.send(t, ":a\t:c\t:p*\n")
	p.wantEndedBySIGPIPE(t)
}

func (p *piped) wantEndedBySIGPIPE(t *testing.T) {
	t.Helper()
	_ = p.Wait()
	if status := p.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGPIPE || p.stderr.Len() > 0 {
		t.Errorf("%v, standard error %q", p.ProcessState, p.stderr.String())
	}
}

// Each pair of a long chain has a path: together, hundreds of millions of edges.
func TestAListOfPathsEndsWithItsReader(t *testing.T) {
	var chain strings.Builder
	args := []string{"reach", "--data", "-", "--format", "ntriples", "--path", "<x:p>*/<x:p>", "--witness"}
	for i := range 2000 {
		fmt.Fprintf(&chain, "<x:%d> <x:p> <x:%d> .\n", i, i+1)
		args = append(args, fmt.Sprintf("--from=<x:%d>", i), fmt.Sprintf("--to=<x:%d>", i))
	}
	begin := func() *piped {
		p := startPiped(t, args...)
		p.send(t, chain.String())
		_ = p.input.Close()
		if line, err := bufio.NewReader(p.output).ReadString('\n'); strings.Count(line, "\t") != 1 {
			t.Fatalf("got %q, %v", line, err)
		}
		return p
	}
	p := begin()
	_ = p.output.Close()
	p.wantEndedBySIGPIPE(t)

	p = begin()
	go func() { _, _ = io.Copy(io.Discard, p.output) }()
	p.wantInterruptible(t)
}

func TestProgressIsDrawnOnATerminalOnly(t *testing.T) {
	for _, onTerminal := range []bool{false, true} {
		var screen strings.Builder
		bar := &progress{out: &screen, onTerminal: onTerminal}
		bar.report("indexing", 1, 4)
		bar.warn("careful")
		bar.end()
		lastLine := screen.String()[strings.LastIndex(screen.String(), "\r")+1:]
		if strings.Contains(screen.String(), "indexing") != onTerminal || lastLine != "warning: careful\n" {
			t.Errorf("on a terminal %v: %q", onTerminal, screen.String())
		}
	}
}
