package replicas

import (
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

var often = []string{"--refresh", "20ms"}

// A replica serves the object "g".
type replica struct {
	*sidecartest.Server
	*host.Client
	t *testing.T
}

func attach(t *testing.T, address string) *host.Client {
	client, err := host.Attach(t.Context(), host.Remote{Address: address})
	must(t, err)
	t.Cleanup(func() { must(t, client.Close()) })
	return client
}

func (s *store) serve(flags ...string) replica {
	server := sidecartest.Start(s.t, s.env, append([]string{"--data", "s3://graphs/g"}, flags...)...)
	return replica{server, attach(s.t, server.GRPC), s.t}
}

func (r replica) status() adapter.Status {
	status, err := r.Status(r.t.Context())
	must(r.t, err)
	return status
}

// await waits for a graph of that many edges, with that text in its reload error or else none.
func (r replica) await(edges int, problem string) adapter.Status {
	r.t.Helper()
	var status adapter.Status
	eventually(r.t, strconv.Itoa(edges)+" edges are served with the problem "+strconv.Quote(problem), func() bool {
		status = r.status()
		return status.Edges == edges && strings.Contains(status.ReloadError, problem) && (problem == "") == (status.ReloadError == "")
	})
	return status
}

// wantNoDownload lets the replicas look a few times.
func (s *store) wantNoDownload() {
	s.t.Helper()
	downloads, looks := s.downloads.Load(), s.looks.Load()
	eventually(s.t, "the object has been looked at", func() bool { return s.looks.Load() >= looks+4 })
	if more := s.downloads.Load() - downloads; more > 0 {
		s.t.Errorf("an object that has not changed was read %d more times", more)
	}
}

func TestReplicasShareVersionsThatRiseWithEachUpload(t *testing.T) {
	t.Parallel()
	s := startStore(t)
	s.run(chain(1), "load", "--data", "-", "-o", "s3://graphs/g")
	a, b := s.serve(often...), s.serve(append(often, "--state", t.TempDir())...)
	before := a.status()
	for edges := 2; edges <= 3; edges++ {
		s.run(chain(edges), "load", "--data", "-", "-o", "s3://graphs/g")
		now := a.await(edges, "")
		count, receipt, err := b.Count(t.Context(), adapter.Query{Path: "<urn:next>+", AtLeast: now.Version}, adapter.Set{Nodes: []string{"urn:n:0"}})
		if err != nil || count != edges || receipt.Version != now.Version || now.Journal.Position <= before.Journal.Position {
			t.Fatalf("after %s and %s the other replica counts %d at %s: %v", before.Version, now.Version, count, receipt.Version, err)
		}
		before = now
	}
	s.wantNoDownload()
}

func TestAReplicaKeepsItsGraphThroughTrouble(t *testing.T) {
	t.Parallel()
	s := startStore(t)
	s.put("g", 100, s.snapshot(1))
	r := s.serve(often...)
	load := startLoad(t, r.Client, rdfChain)
	next := s.snapshot(2)

	damaged := []byte(string(next))
	damaged[len(damaged)/2]++
	s.put("g", 101, damaged)
	r.await(1, "checksum")
	s.wantNoDownload()

	s.put("g", 99, next)
	r.await(1, "1 s older than the graph in use")

	s.setFault(func(w http.ResponseWriter, r *http.Request) bool {
		if r.Method == http.MethodGet {
			w.Header().Set("Last-Modified", "Thu, 01 Jan 1970 00:01:42 GMT")
			w.Header().Set("Content-Length", strconv.Itoa(len(next)))
			_, _ = w.Write(next[:len(next)/2])
		}
		return r.Method == http.MethodGet
	})
	s.put("g", 102, next)
	r.await(1, "the download broke off")
	s.fault.Store(nil)
	r.await(2, "")

	s.setFault(func(http.ResponseWriter, *http.Request) bool { panic(http.ErrAbortHandler) })
	r.await(2, "the store at "+s.URL)
	s.fault.Store(nil)
	r.await(2, "")

	s.put("g", 102, s.snapshot(3))
	load.await(3)
	eventually(t, "the log tells of it", func() bool { return strings.Contains(r.Log(), "twice in one second") })
}

func TestAStateDirectoryOutlastsTheStore(t *testing.T) {
	t.Parallel()
	s := startStore(t)
	s.put("g", 100, s.snapshot(1))
	flags := append([]string{"--state", t.TempDir()}, often...)
	r := s.serve(flags...)
	version := r.status().Version
	r.Kill()

	r = s.serve(flags...)
	if s.wantNoDownload(); s.downloads.Load() != 1 {
		t.Errorf("the object was read %d times", s.downloads.Load())
	}
	r.Kill()

	s.setFault(func(w http.ResponseWriter, _ *http.Request) bool { refuse(w, "not today"); return true })
	r = s.serve(flags...)
	if got := r.await(1, "not today").Version; got != version {
		t.Errorf("it is at %s, and was at %s", got, version)
	}
	s.put("g", 101, s.snapshot(2))
	s.fault.Store(nil)
	if got := r.await(2, "").Version; got != "s3%3A%2F%2Fgraphs%2Fg::101" {
		t.Errorf("it is at %s", got)
	}
}

func TestAcceptedChangesStayOnTopOfANewUpload(t *testing.T) {
	t.Parallel()
	s := startStore(t)
	s.put("g", 100, chain(1))
	r := s.serve(append(often, "--writable")...)
	version, err := r.Change(t.Context(), adapter.Change{Add: []adapter.Edge{{From: "urn:a", Label: "<urn:b>", To: "urn:c"}}})
	if err != nil || strings.HasPrefix(version, "s3") {
		t.Fatalf("a changed graph is at %q: %v", version, err)
	}
	s.put("g", 101, chain(5))
	r.await(6, "")
	s.wantNoDownload()
}
