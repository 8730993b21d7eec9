package compat

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

const (
	storedNodes = 1500
	// pinnedPath is precomputed. No change touches its labels, nor those of landmarkPath.
	pinnedPath   = "(ex:p0|^ex:p1)*"
	landmarkPath = "(ex:p0|ex:p1|ex:p2)*"
)

// storedGraph writes a seeded random graph with named graphs, literals and a blank node.
func storedGraph(t *testing.T) string {
	random := rand.New(rand.NewPCG(13, 13))
	var text strings.Builder
	text.WriteString(`@prefix ex: <http://example.org/> .
		ex:n0 ex:name "zero"@en, "nul"@nl, 0, 0.5, "two\nlines, ünïcode" ; ex:p3 [ ex:p3 ex:n1 ] .
		ex:n1 ex:p4 ex:n2 . ex:g0 { ex:n1 ex:p4 ex:n2 ; ex:name "one" } ex:g1 { ex:n1 ex:p4 ex:n2 }
		`)
	for range 4 * storedNodes {
		triple := fmt.Sprintf("ex:n%d ex:p%d ex:n%d .", random.IntN(storedNodes), random.IntN(5), random.IntN(storedNodes))
		if graph := random.IntN(10); graph < 3 {
			triple = fmt.Sprintf("ex:g%d { %s }", graph, triple)
		}
		text.WriteString(triple + "\n")
	}
	return write(t, "graph.trig", text.String())
}

func releaseSnapshot(t *testing.T, flags ...string) string {
	t.Helper()
	snapshot := filepath.Join(t.TempDir(), "graph.lcr")
	run(t, ".", releaseBinary(t), append([]string{"load", "--data", storedGraph(t), "-o", snapshot}, flags...)...)
	return snapshot
}

func TestSnapshots(t *testing.T) {
	for _, test := range []struct{ flags, sample string }{
		{"--index auto --precompute " + pinnedPath, "a view answers"},
		{"--index auto --landmarks 20", "the landmarks answer"},
		{"--index pruned", "the landmarks answer"},
		{"--index li --landmarks 50", "the landmarks answer"},
		{"--index li+ --landmarks 50 --entries 5", "the landmarks answer"},
		{"--index views --precompute all", "a view answers"},
		{"--index search", "the search answers"},
	} {
		t.Run(test.flags, func(t *testing.T) {
			snapshot := releaseSnapshot(t, strings.Fields(test.flags)...)
			requireKept(t, snapshotFacts(t, releaseBinary(t), snapshot), snapshotFacts(t, sidecartest.Binary(t), snapshot), test.sample)
		})
	}
}

func TestSnapshotCheckNoticesARebuiltIndex(t *testing.T) {
	snapshot := releaseSnapshot(t, "--index", "pruned")
	// Another number of landmarks makes the same binary build them again.
	lost := snapshotFacts(t, releaseBinary(t), snapshot).lostIn(snapshotFacts(t, releaseBinary(t), snapshot, "--landmarks", "7"))
	rebuilt := func(fact string) bool { return strings.HasPrefix(fact, "the status has build_seconds") }
	if !slices.Contains(lost, "it opens with 0 warnings") || !slices.ContainsFunc(lost, rebuilt) {
		t.Errorf("the check reports only %q", lost)
	}
}

func snapshotFacts(t *testing.T, binary, snapshot string, flags ...string) (found facts) {
	t.Helper()
	s := serve(t, binary, append(flags, "--data", snapshot)...)
	defer s.Kill()
	// A saved index reports the time of its original build, which a new build would not hit.
	status := s.call("/v1/status", nil)
	for _, field := range []string{"build_seconds", "views_built", "indexed_labels", "stopped"} {
		found.add("the status has %s %v", field, status[field])
	}
	return slices.Concat(found, s.indexFacts(), s.contentFacts())
}

func TestStateDirectories(t *testing.T) {
	for name, signal := range map[string]os.Signal{"stopped": syscall.SIGTERM, "killed": syscall.SIGKILL} {
		t.Run(name, func(t *testing.T) {
			state, _, version := releaseState(t, signal)
			released := stateFacts(t, releaseBinary(t), state)
			for _, sample := range []string{"the version is " + version, "a view answers", "the landmarks answer", "resumed is true"} {
				if !slices.Contains(released, sample) {
					t.Fatalf("the release's own facts lack %q", sample)
				}
			}
			requireKept(t, released, stateFacts(t, sidecartest.Binary(t), state), addedQuad)
		})
	}
}

func TestStateCheckNoticesLostChanges(t *testing.T) {
	state, beforeChanges, version := releaseState(t, syscall.SIGKILL)
	lost := stateFacts(t, releaseBinary(t), state).lostIn(stateFacts(t, releaseBinary(t), beforeChanges))
	if !slices.Contains(lost, addedQuad) || !slices.Contains(lost, "the version is "+version) {
		t.Errorf("the check reports only %q", lost)
	}
}

func TestAStateDirectoryThatTheReleaseCannotOpenAgain(t *testing.T) {
	state := t.TempDir()
	s := serve(t, releaseBinary(t), "--writable", "--state", state)
	version := s.call("/v1/changes", object{"add": [][]string{{"u:x", "<u:p>", "u:y"}}})["version"]
	// The release logs this change, and only then finds that it has too many labels.
	var edges [][]string
	for i := range 524_300 {
		edges = append(edges, []string{"u:x", fmt.Sprintf("<u:%d>", i), "u:z"})
	}
	if response, reply := s.send(http.MethodPost, "/v1/changes", encode(t, object{"add": edges}), "Content-Type", "application/json"); response.StatusCode != http.StatusInternalServerError {
		t.Fatalf("the release answers %s: %s", response.Status, reply)
	}
	s.Kill()
	if _, err := sidecartest.Launch(t.Context(), releaseBinary(t), nil, "--state", copyFolder(t, state)); err == nil {
		t.Fatal("the release opens the directory")
	}
	s = serve(t, sidecartest.Binary(t), "--writable", "--state", state)
	if response, reply := s.send(http.MethodPost, "/v1/changes", encode(t, object{"add": edges}), "Content-Type", "application/json"); response.StatusCode != http.StatusRequestEntityTooLarge {
		t.Errorf("the same change now gets %s: %s", response.Status, reply)
	}
	s.call("/v1/changes", object{"add": [][]string{{"u:y", "<u:p>", "u:w"}}})
	s.Kill()
	s = serve(t, sidecartest.Binary(t), "--state", state)
	if count := s.call("/v1/count", object{"path": "!<u:none>+", "from": "u:x", "at_least": version})["count"]; count != 2.0 {
		t.Errorf("it reaches %v nodes", count)
	}
}

const addedQuad = "it has the quad <http://example.org/n3> <http://example.org/newLabel> <http://example.org/newNode>"

// releaseState has the release write a checkpoint, log some changes, and end by a signal.
// It returns the directory, a copy from before the changes, and the last version.
func releaseState(t *testing.T, signal os.Signal) (state, beforeChanges, version string) {
	t.Helper()
	state = t.TempDir()
	s := serve(t, releaseBinary(t), "--data", storedGraph(t), "--precompute", pinnedPath, "--writable", "--state", state)
	// The first checkpoint has the graph, and the second its indexes too.
	eventually(t, "the second checkpoint", func() bool { return s.call("/v1/status", nil)["checkpoints"].(float64) >= 2 })
	beforeChanges = copyFolder(t, state)
	for _, change := range []object{
		{"add": [][]string{{"ex:n3", "ex:newLabel", "ex:newNode"}, {"ex:n3", "ex:name", `"three"@en`}, {"ex:n5", "ex:p3", "ex:n6"}}},
		{"remove": [][]string{{"ex:n1", "ex:p4", "ex:n2"}, {"ex:n5", "ex:p3", "ex:n6"}}},
		{"remove": [][]string{{"ex:n0", "ex:name", `"nul"@nl`}}, "add": [][]string{{"ex:newNode", "ex:p4", "ex:n0"}}},
	} {
		version = s.call("/v1/changes", change)["version"].(string)
	}
	// A rebuild, whose checkpoint would empty the log, starts a second after a change at the earliest.
	must(t, s.Process.Signal(signal))
	if err := s.Wait(); signal == syscall.SIGTERM {
		must(t, err)
	}
	return state, beforeChanges, version
}

func copyFolder(t *testing.T, folder string) string {
	t.Helper()
	copied := t.TempDir()
	must(t, os.CopyFS(copied, os.DirFS(folder)))
	return copied
}

// stateFacts opens a copy of a state directory without its source, and also goes on writing to it.
func stateFacts(t *testing.T, binary, state string) facts {
	t.Helper()
	s := serve(t, binary, "--precompute", pinnedPath, "--writable", "--state", copyFolder(t, state))
	defer s.Kill()
	found := append(s.indexFacts(), s.contentFacts()...)
	status := s.call("/v1/status", nil)
	found.add("resumed is %v", status["resumed"])
	found.add("the version is %v", status["version"])
	// The epoch of a version after a restart is random, so that two copies of a directory do not share it.
	next := strings.Split(s.call("/v1/changes", object{"add": [][]string{{"ex:n7", "ex:p0", "ex:last"}}})["version"].(string), ":")
	found.add("the next version is position %s of %s", next[2], next[0])
	found.add("the version before it gives %v", s.call("/v1/count", object{"path": "ex:p0", "from": "ex:n7", "at_least": status["version"]})["count"])
	return found
}

var indexedLine = regexp.MustCompile(`"msg":"indexed",("index":"[^"]*","landmarks":\d+,"views":\d+),"bytes":\d+,("seconds":[^,]*)`)

// indexFacts says with which indexes a server started, and which of them answer.
func (s server) indexFacts() (found facts) {
	s.t.Helper()
	indexed := indexedLine.FindStringSubmatch(s.Log())
	if indexed == nil {
		s.t.Fatalf("the log does not describe the indexes:\n%s", s.Log())
	}
	found.add("it starts with %s, built in %s", indexed[1], indexed[2])
	// Whatever must be built again gives a warning.
	found.add("it opens with %d warnings", strings.Count(s.Log(), `"level":"WARN"`))
	for _, path := range []string{pinnedPath, landmarkPath} {
		s.call("/v1/reachable", object{"path": path, "pairs": randomPairs()})
	}
	status := s.call("/v1/status", nil)
	answered := status["answered"].(object)
	// Under auto a label set may earn a view at any moment, so only a pinned one is sure to answer.
	if views, _ := status["views"].([]any); answered["view"] != 0.0 && slices.ContainsFunc(views, func(view any) bool { return view.(object)["pinned"] == true }) {
		found.add("a view answers")
	}
	if answered["landmarks"] != 0.0 {
		found.add("the landmarks answer")
	}
	if status["index"] == "search" && answered["search"] != 0.0 {
		found.add("the search answers")
	}
	return found
}

func randomPairs() (pairs [][]string) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		pairs = append(pairs, []string{fmt.Sprint("ex:n", random.IntN(storedNodes)), fmt.Sprint("ex:n", random.IntN(storedNodes))})
	}
	return pairs
}

// contentFacts lists a server's quads and prefixes, and its answers to each kind of question.
func (s server) contentFacts() (found facts) {
	s.t.Helper()
	const everything = "SELECT ?s ?p ?o ?g { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
	response, table := s.send(http.MethodPost, "/sparql", []byte(everything), "Content-Type", "application/sparql-query", "Accept", "text/tab-separated-values")
	quads := lines(table)
	if response.StatusCode != http.StatusOK || len(quads) < 4*storedNodes {
		s.t.Fatalf("%s gives %s: %.200s", everything, response.Status, table)
	}
	found.add("it has %d quads", len(quads))
	for _, quad := range quads[1:] {
		found.add("it has the quad %s", strings.Join(strings.Fields(quad), " "))
	}
	catalog := s.call("/v1/labels", nil)
	found.add("its labels are %s", unordered("labels", catalog["labels"]))
	for name, iri := range catalog["prefixes"].(object) {
		found.add("its prefix %s is %s", name, iri)
	}

	some := []string{"ex:n0", "ex:n1", "ex:n3", "ex:n5", "ex:n8"}
	for _, path := range []string{pinnedPath, landmarkPath, "(ex:p3|ex:p4|ex:newLabel)+", "!ex:p0*", "^ex:p2*", "(ex:p4|^ex:p4)*"} {
		for route, question := range map[string]struct {
			request object
			field   string
		}{
			"reachable": {object{"pairs": randomPairs()}, "reachable"},
			"reach":     {object{"from": some}, "nodes"},
			"count":     {object{"to": some}, "count"},
			"between":   {object{"from": some, "to": some}, "pairs"},
		} {
			question.request["path"] = path
			found.add("%s over %s gives %s", route, path, unordered(question.field, s.call("/v1/"+route, question.request)[question.field]))
		}
	}
	return found
}
