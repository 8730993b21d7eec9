package jvmtest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/servertest"
)

// watchdogScript kills the JVM and removes its folder when its standard input ends, which happens
// even if the parent is killed or panics. It ignores an interrupt sent to the whole group.
const watchdogScript = `trap '' INT TERM HUP; read -r _; kill -9 "$1"; sleep 1; rm -rf "$2"`

// A Process is a JVM that ends with its parent, and whose working folder is then removed.
type Process struct {
	java    *exec.Cmd
	logFile string
	// watchdogInput is kept so that the garbage collector does not close it.
	watchdogInput io.Closer
	exited        chan struct{}
}

// Start sends the JVM's output to echo, or to a file if that is nil.
func Start(java *exec.Cmd, echo io.Writer) (*Process, error) {
	home := java.Dir
	p := &Process{java: java, logFile: filepath.Join(home, "console.log"), exited: make(chan struct{})}
	output, err := os.Create(p.logFile)
	if err != nil {
		return nil, err
	}
	defer func() { _ = output.Close() }() // the child has its own copy
	java.Stdout = cmp.Or(echo, io.Writer(output))
	java.Stderr = java.Stdout
	if err := p.java.Start(); err != nil {
		return nil, err
	}

	watchdog := exec.Command("sh", "-c", watchdogScript, "watchdog", strconv.Itoa(p.java.Process.Pid), home)
	p.watchdogInput, err = watchdog.StdinPipe()
	if err == nil {
		err = watchdog.Start()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("start the watchdog: %w", err), java.Process.Kill(), java.Wait())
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

// Await returns once ready reports true. It fails if the JVM ends first, or takes too long to start.
func (p *Process) Await(ctx context.Context, ready func(context.Context) bool) error {
	return servertest.Await(ctx, 4*time.Minute, func(ctx context.Context) (bool, error) {
		select {
		case <-p.exited:
			return false, errors.New("the server exited")
		default:
			return ready(ctx), nil
		}
	})
}

// Exited is closed when the JVM has ended.
func (p *Process) Exited() <-chan struct{} { return p.exited }

// Kill ends the JVM without an orderly shutdown, and waits for it. A nil Process has none to end.
func (p *Process) Kill() {
	if p != nil {
		_ = p.java.Process.Kill()
		<-p.exited
	}
}

// Log returns what the JVM has printed to its file.
func (p *Process) Log() string {
	content, err := os.ReadFile(p.logFile)
	if err != nil {
		return err.Error()
	}
	return string(content)
}
