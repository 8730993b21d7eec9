package sidecartest

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
)

// A Server is a running "lcr-adapter serve".
type Server struct {
	// HTTP and GRPC are the addresses that it listens on, as HOST:PORT.
	HTTP, GRPC string
	Process    *os.Process

	exited  chan struct{}
	exitErr error

	mu  sync.Mutex
	log strings.Builder
}

// Launch returns once the server has loaded its graph. If it ends first, the error has its log.
// It listens on free loopback ports, unless the flags say otherwise, and is killed when ctx ends.
func Launch(ctx context.Context, binary string, env []string, flags ...string) (*Server, error) {
	cmd := exec.CommandContext(ctx, binary, append([]string{"serve", "--http", "127.0.0.1:0", "--grpc", "127.0.0.1:0", "--log-format", "json"}, flags...)...)
	cmd.Env = append(os.Environ(), env...)
	output, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, err
	}
	s := &Server{Process: cmd.Process, exited: make(chan struct{})}
	ready := make(chan struct{})
	go func() {
		defer close(s.exited)
		s.readLog(bufio.NewReader(output), sync.OnceFunc(func() { close(ready) }))
		s.exitErr = cmd.Wait()
	}()
	select {
	case <-ready:
		return s, nil
	case <-s.exited:
		return nil, fmt.Errorf("the sidecar ended before it was ready: %w\n%s", s.exitErr, s.Log())
	}
}

func (s *Server) readLog(output *bufio.Reader, ready func()) {
	for loaded := false; ; {
		line, err := output.ReadBytes('\n')
		s.mu.Lock()
		s.log.Write(line)
		s.mu.Unlock()
		if err != nil {
			return
		}
		var entry struct{ Msg, HTTP, GRPC string }
		_ = json.Unmarshal(line, &entry) // The last line of a failed run is plain text.
		switch {
		case entry.Msg == "listening" && entry.HTTP != "":
			s.HTTP = entry.HTTP
		case entry.Msg == "listening":
			s.GRPC = entry.GRPC
		case entry.Msg == "ready":
			loaded = true
		}
		if loaded && s.HTTP != "" && s.GRPC != "" {
			ready()
		}
	}
}

// Start is [Launch] for one test.
func Start(t testing.TB, env []string, flags ...string) *Server {
	t.Helper()
	s, err := Launch(t.Context(), Binary(t), env, flags...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		s.Kill()
		if t.Failed() {
			t.Logf("the sidecar's log:\n%s", s.Log())
		}
	})
	return s
}

// URL returns the URL of a path on the HTTP listener.
func (s *Server) URL(path string) string { return "http://" + s.HTTP + path }

// Log returns all that the server has written so far.
func (s *Server) Log() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.log.String()
}

// Wait returns how the process ended.
func (s *Server) Wait() error {
	<-s.exited
	return s.exitErr
}

// Kill ends the process with SIGKILL, and waits for it.
func (s *Server) Kill() {
	_ = s.Process.Kill() // It may have ended.
	<-s.exited
}
