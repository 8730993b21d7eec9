package export

import (
	"bytes"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

// relay forwards connections to the address, and passes the replies through a function.
func relay(t *testing.T, address string, reply func(to io.Writer, from io.Reader)) string {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go func() {
				defer func() { _ = client.Close() }()
				server, err := new(net.Dialer).DialContext(t.Context(), "tcp", address)
				if err != nil {
					return
				}
				defer func() { _ = server.Close() }()
				go func() { _, _ = io.Copy(server, client) }()
				reply(client, server)
			}()
		}
	}()
	return listener.Addr().String()
}

const intactBytes = 100_000

func cut(to io.Writer, from io.Reader) { _, _ = io.CopyN(to, from, intactBytes) }

// garble changes names, and leaves the framing intact.
func garble(to io.Writer, from io.Reader) {
	cut(to, from)
	for buffer := make([]byte, 4096); ; {
		n, err := from.Read(buffer)
		if _, writeErr := to.Write(bytes.ReplaceAll(buffer[:n], []byte("urn:n"), []byte("urn:m"))); err != nil || writeErr != nil {
			return
		}
	}
}

// wantNothingWritten runs each command that writes a file over an old one.
func wantNothingWritten(t *testing.T, address, phrase string, commands map[string]string) {
	t.Helper()
	for command, name := range commands {
		path := save(t, name, "old")
		wantFailure(t, 1, phrase, command, "--server", address, "-o", path)
		entries, _ := os.ReadDir(filepath.Dir(path))
		if content, _ := os.ReadFile(path); len(entries) != 1 || string(content) != "old" {
			t.Errorf("%s from %s left %v, with %.20q", command, address, entries, content)
		}
	}
}

var bothCommands = map[string]string{"export": "graph.nq.gz", "load": "backup.lcr"}

func TestATransferThatIsCutOrGarbledLeavesTheOldFile(t *testing.T) {
	t.Parallel()
	s := sidecartest.Start(t, nil, "--data", save(t, "chain.nt", chain(20_000)), "--index", "search")
	for scheme, address := range map[string]string{"http://": s.HTTP, "grpc://": s.GRPC} {
		wantNothingWritten(t, scheme+relay(t, address, cut), "the transfer broke off", bothCommands)
		wantNothingWritten(t, scheme+relay(t, address, garble), "checksum", bothCommands)
		wantFailure(t, 1, "the transfer broke off", "export", "--server", scheme+relay(t, address, cut))
	}
}

// imitate returns the URL of a server that is always in one phase, and has one reply for any export.
func imitate(t *testing.T, phase, encoding, export string) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body := `{"phase": "` + phase + `"}`
		if r.URL.Path == "/v1/export" {
			w.Header().Set("Lcr-Version", "source::1")
			w.Header().Set("Content-Encoding", encoding)
			body = export
		}
		_, _ = io.WriteString(w, body)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func gzipped(t *testing.T, content string) string {
	var packed strings.Builder
	packer := gzip.NewWriter(&packed)
	_, err := io.WriteString(packer, content)
	must(t, errors.Join(err, packer.Close()))
	return packed.String()
}

// A proxy may end its own reply properly although the sidecar's was cut.
func TestAReplyThatOnlyLooksWholeIsRefused(t *testing.T) {
	t.Parallel()
	snapshot := run(t, "load", "--data", save(t, "chain.nt", chain(3)), "-o", "-")
	half := gzipped(t, snapshot[:len(snapshot)/2])
	for _, c := range []struct {
		encoding, body, phrase string
		commands               map[string]string
	}{
		{"gzip", "", "broke off", bothCommands},
		{"gzip", half[:len(half)-8], "broke off", bothCommands},
		{"", chain(1), "a proxy has removed", bothCommands},
		{"gzip", half, "the snapshot is truncated", map[string]string{"load": "backup.lcr"}},
	} {
		wantNothingWritten(t, imitate(t, "ready", c.encoding, c.body), c.phrase, c.commands)
	}
}

func TestABackupDoesNotWaitForEverForTheIndexes(t *testing.T) {
	t.Parallel()
	snapshot := run(t, "load", "--data", save(t, "chain.nt", chain(3)), "-o", "-")
	output, log, status := try(t, "load", "--server", imitate(t, "indexing", "gzip", gzipped(t, snapshot)), "-o", "-")
	if status != 0 || output != snapshot || !strings.Contains(log, "still building its indexes") {
		t.Errorf("status %d, %d bytes, %q", status, len(output), log)
	}
}
