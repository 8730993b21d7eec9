package jvmtest

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
)

// watchdogScript waits for the end of its standard input, which comes even when the
// parent is killed or panics. It outlives an interrupt sent to the whole group.
const watchdogScript = `trap '' INT TERM HUP; read -r _; kill -9 "$1"; sleep 1; rm -rf "$2"`

// A Process is a JVM that cannot outlive its parent. Nor can its working folder.
type Process struct {
	java *exec.Cmd
	log  string
	// lifeline is held so that the garbage collector does not close the watchdog's input.
	lifeline io.Closer
	exited   chan struct{}
}

// Start sends the JVM's output to echo, or to a file if that is nil.
func Start(java *exec.Cmd, echo io.Writer) (*Process, error) {
	home := java.Dir
	p := &Process{java: java, log: filepath.Join(home, "console.log"), exited: make(chan struct{})}
	output, err := os.Create(p.log)
	if err != nil {
		return nil, err
	}
	defer func() { _ = output.Close() }() // the child has its own copy
	if java.Stdout, java.Stderr = output, output; echo != nil {
		java.Stdout, java.Stderr = echo, echo
	}
	if err := p.java.Start(); err != nil {
		return nil, err
	}

	watchdog := exec.Command("sh", "-c", watchdogScript, "watchdog", strconv.Itoa(p.java.Process.Pid), home)
	if p.lifeline, err = watchdog.StdinPipe(); err == nil {
		err = watchdog.Start()
	}
	if err != nil {
		_ = p.java.Process.Kill()
		_ = p.java.Wait()
		return nil, fmt.Errorf("start the watchdog: %w", err)
	}
	go func() {
		defer close(p.exited)
		_ = p.java.Wait()
		// The JVM's id may now be given to another process, which the watchdog must not kill.
		_ = watchdog.Process.Kill()
		_ = watchdog.Wait()
	}()
	return p, nil
}

// Exited is closed when the JVM has ended.
func (p *Process) Exited() <-chan struct{} { return p.exited }

// Kill skips an orderly shutdown.
func (p *Process) Kill() {
	_ = p.java.Process.Kill()
	<-p.exited
}

// Output returns what the JVM has printed to its file.
func (p *Process) Output() string {
	content, err := os.ReadFile(p.log)
	if err != nil {
		return err.Error()
	}
	return string(content)
}
