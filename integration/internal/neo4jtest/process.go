package neo4jtest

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

// A process is a JVM that cannot outlive its parent.
type process struct {
	java *exec.Cmd
	log  string
	// lifeline is held so that the garbage collector does not close the watchdog's input.
	lifeline io.Closer
	exited   chan struct{}
}

func startProcess(home, jars string) (*process, error) {
	p := &process{log: filepath.Join(home, "console.log"), exited: make(chan struct{})}
	output, err := os.Create(p.log)
	if err != nil {
		return nil, err
	}
	defer func() { _ = output.Close() }() // the child has its own copy
	p.java = exec.Command("java", "-Xmx1g", "-XX:+UseParallelGC", "-XX:-UsePerfData", "-Dfile.encoding=UTF-8",
		"--add-opens=java.base/java.nio=ALL-UNNAMED",
		"--add-opens=java.base/java.io=ALL-UNNAMED",
		"--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
		"-cp", jars, "org.neo4j.server.CommunityEntryPoint",
		"--home-dir="+home, "--config-dir="+home, "--console-mode")
	p.java.Dir, p.java.Stdout, p.java.Stderr = home, output, output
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

// kill skips an orderly shutdown, since the store is about to be removed.
func (p *process) kill() {
	_ = p.java.Process.Kill()
	<-p.exited
}

func (p *process) output() string {
	content, err := os.ReadFile(p.log)
	if err != nil {
		return err.Error()
	}
	return string(content)
}
