package integration

import (
	"bytes"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"testing"
)

// A relay stands between a client and the real server, so that a test can break the
// network between them.
type relay struct {
	address string
	// stalled drops what the server sends, so the client waits for ever.
	stalled atomic.Bool
	// cutAt, unless nil, cuts the connections in place of passing on the next request with this text.
	cutAt atomic.Pointer[string]

	mutex       sync.Mutex
	connections []net.Conn
	hold        *hold
}

// A hold delays what the server sends, once some bytes have passed.
type hold struct {
	bytes    int
	held     func()
	released chan struct{}
}

// holdAfter returns a channel that is closed when the relay first holds something back.
func (r *relay) holdAfter(bytes int) (held <-chan struct{}, release func()) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	begun, released := make(chan struct{}), make(chan struct{})
	r.hold = &hold{bytes, sync.OnceFunc(func() { close(begun) }), released}
	return begun, func() { close(released) }
}

func (r *relay) wait(bytes int) {
	r.mutex.Lock()
	h, due := r.hold, false
	if h != nil {
		h.bytes -= bytes
		due = h.bytes < 0
	}
	r.mutex.Unlock()
	if due {
		h.held()
		<-h.released
	}
}

func startRelay(t *testing.T, target string) *relay {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	r := &relay{address: listener.Addr().String()}
	t.Cleanup(func() {
		_ = listener.Close()
		r.cut()
	})
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go r.forward(client, target)
		}
	}()
	return r
}

func (r *relay) forward(client net.Conn, target string) {
	defer func() { _ = client.Close() }()
	server, err := net.Dial("tcp", target)
	if err != nil {
		return
	}
	r.mutex.Lock()
	r.connections = append(r.connections, client, server)
	r.mutex.Unlock()
	go func() {
		_, _ = io.Copy(io.MultiWriter(requestWatcher{r}, server), client)
		_ = server.Close()
	}()
	buffer := make([]byte, 64<<10)
	for {
		n, err := server.Read(buffer)
		if err == nil && !r.stalled.Load() {
			r.wait(n)
			_, err = client.Write(buffer[:n])
		}
		if err != nil {
			return
		}
	}
}

type requestWatcher struct{ *relay }

func (w requestWatcher) Write(request []byte) (int, error) {
	if text := w.cutAt.Load(); text != nil && bytes.Contains(request, []byte(*text)) && w.cutAt.CompareAndSwap(text, nil) {
		w.cut()
	}
	return len(request), nil
}

// cut closes the open connections. New ones still work.
func (r *relay) cut() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, connection := range r.connections {
		_ = connection.Close()
	}
}
