package export

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/servertest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

const (
	loaded  = "<x:a> <x:p> <x:b> .\n<x:a> <x:p> <x:b> <x:g> .\n<x:b> <x:p> <x:gone> <x:g> .\n"
	changed = "<x:a> <x:p> <x:b> .\n<x:a> <x:p> <x:b> <x:g> .\n<x:b> <x:new> \"é\\n\"@fr .\n"
)

// startChanged returns a sidecar whose graph is changed, and the version that has the change.
func startChanged(t *testing.T, flags ...string) (*sidecartest.Server, string) {
	s := sidecartest.Start(t, nil, append([]string{"--data", save(t, "graph.nq", loaded), "--writable"}, flags...)...)
	const change = `{"remove": [["x:b", "x:p", "x:gone"]], "add": [["x:b", "x:new", "\"é\\n\"@FR"]]}`
	reply, err := servertest.Send(t.Context(), http.DefaultClient, http.MethodPost, s.URL("/v1/changes"), "application/json", "", strings.NewReader(change))
	must(t, err)
	var accepted struct{ Version string }
	must(t, json.Unmarshal(reply, &accepted))
	return s, accepted.Version
}

func TestARunningSidecarIsExportedAndBackedUp(t *testing.T) {
	t.Parallel()
	s, version := startChanged(t, "--precompute", "<x:p>*")
	for _, address := range []string{s.HTTP, s.GRPC, s.GRPC + "," + strings.Replace(s.GRPC, "127.0.0.1", "localhost", 1)} {
		wantExport(t, changed, "--server", address, "--at-least", version)
		wantFailure(t, 1, "follows", "export", "--server", address, "--at-least", "other::1")
		wantFailure(t, 2, "named graphs", "export", "--server", address, "-o", filepath.Join(t.TempDir(), "graph.nt"))

		backup := filepath.Join(t.TempDir(), "backup.lcr")
		run(t, "load", "--server", address, "-o", backup)
		wantExport(t, changed, "--data", backup)
		var report adapter.Status
		must(t, json.Unmarshal([]byte(run(t, "inspect", "--json", "--data", backup)), &report))
		if report.ViewCount != 1 || report.Landmarks == 0 {
			t.Errorf("the backup lacks an index: %+v", report)
		}
		// Its sidecar may take other changes, so it must not continue the versions.
		restored := sidecartest.Start(t, nil, "--data", backup, "--writable")
		wantFailure(t, 1, "follows", "export", "--server", restored.HTTP, "--at-least", version)
	}
}

func TestExportsNeedTheTokenAndCarryWarnings(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	certificate, err := neo4jtest.WriteCertificate(folder)
	must(t, err)
	sockets, err := os.MkdirTemp("", "lcr")
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(sockets)) })
	token := save(t, "token", "open-sesame")
	flags := []string{"--data", save(t, "graph.nt", "<x:a> <x:é%20> <x:b> .\n<x:a> <x:q> <x:b> .\n"), "--predicates", "x:é%20", "--token-file", token}
	secure := sidecartest.Start(t, nil, append(flags, "--tls-cert", certificate, "--tls-key", filepath.Join(folder, "private.key"))...)
	sidecartest.Start(t, nil, append(flags, "--http", "unix:"+sockets+"/http", "--grpc", "unix:"+sockets+"/grpc")...)
	for _, server := range [][]string{
		{secure.HTTP, "--server-ca-file", certificate}, {secure.GRPC, "--server-ca-file", certificate}, {"unix:" + sockets + "/http"}, {"unix:" + sockets + "/grpc"},
	} {
		wantFailure(t, 1, "needs a token", append([]string{"export", "--server"}, server...)...)
		output, log, status := try(t, append([]string{"export", "--token-file", token, "--server"}, server...)...)
		if status != 0 || output != "<x:a> <x:é%20> <x:b> .\n" || !strings.HasSuffix(log, "other predicates than <x:é%20>\n") {
			t.Errorf("%q: status %d, %q, %q", server, status, output, log)
		}
	}
}

func TestAFailureToConnectNamesTheRemedy(t *testing.T) {
	t.Parallel()
	s := sidecartest.Start(t, nil, "--writable")
	for address, remedy := range map[string]string{
		"http://" + s.GRPC: "check the scheme", "grpc://" + s.HTTP: "check the scheme", "https://" + s.HTTP: "check the scheme",
		s.URL("/sparql"): "without a route", "unix:none": "check that `lcr-adapter serve` runs there",
	} {
		wantFailure(t, 1, remedy, "export", "--server", address)
	}
}

func TestALaunchedChildIsExported(t *testing.T) {
	t.Parallel()
	child, err := host.Launch(t.Context(), host.Config{Binary: sidecartest.Binary(t), Flags: []string{"--data", save(t, "graph.nq", loaded)}})
	must(t, err)
	defer func() { must(t, child.Close()) }()
	must(t, child.WaitReady(t.Context()))
	var text strings.Builder
	must(t, child.Export(t.Context(), adapter.ExportRequest{}, into(&text)))
	if text.String() != loaded {
		t.Errorf("got %q", text.String())
	}
}

// filesIn describes all that a write to the folder would change.
func filesIn(t *testing.T, folder string) map[string]string {
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		must(t, err)
		info, err := entry.Info()
		must(t, err)
		content, _ := os.ReadFile(filepath.Join(folder, name))
		files[name] = fmt.Sprint(info.ModTime(), info.Mode(), string(content))
		return nil
	}))
	return files
}

func TestAStateDirectoryIsExportedAndLeftAlone(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		state := t.TempDir()
		wantFailure(t, 1, state, "export", "--state", state)
		if files := filesIn(t, state); len(files) != 1 {
			t.Errorf("the empty directory now holds %v", files)
		}
		s, _ := startChanged(t, "--state", state)
		wantFailure(t, 1, "--server", "export", "--state", state)
		must(t, s.Process.Signal(signal))
		_ = s.Wait()
		logs, _ := filepath.Glob(filepath.Join(state, "*log*"))
		if signal == syscall.SIGKILL {
			// A sidecar that opened the directory would cut off this half of a record.
			log, err := os.OpenFile(logs[len(logs)-1], os.O_WRONLY|os.O_APPEND, 0)
			must(t, err)
			_, err = log.WriteString("torn")
			must(t, err)
			must(t, log.Close())
		}

		before := filesIn(t, state)
		wantExport(t, changed, "--state", state)
		wantFailure(t, 2, "is in the state directory", "export", "--state", state, "-o", logs[0])
		if !maps.Equal(filesIn(t, state), before) {
			t.Errorf("after %v, the export changed the directory", signal)
		}

		readOnly := t.TempDir()
		must(t, os.CopyFS(readOnly, os.DirFS(state)))
		for name := range before {
			must(t, os.Chmod(filepath.Join(readOnly, name), 0o500))
		}
		wantExport(t, changed, "--state", readOnly)
		must(t, os.Chmod(readOnly, 0o700))
	}
}
