package deploy

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httptrace"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	apps "k8s.io/api/apps/v1"
	core "k8s.io/api/core/v1"
)

func TestContainersRun(t *testing.T) {
	binary := buildBinary(t)
	t.Run("sidecar", func(t *testing.T) { testSidecar(t, binary) })
	t.Run("replica", func(t *testing.T) { testReplica(t, binary) })
}

// Before Neo4j answers, the sidecar must stay alive, and no probe may wait for more.
func testSidecar(t *testing.T, binary string) {
	sidecar := all[*apps.StatefulSet](t)[0].Spec.Template.Spec.InitContainers[0]
	notNeo4j := httptest.NewServer(http.NotFoundHandler())
	defer notNeo4j.Close()
	p := start(t, binary, sidecar, "127.0.0.1:7687", notNeo4j.Listener.Addr().String(), sidecar.VolumeMounts[0].MountPath, t.TempDir())
	probe := exec.CommandContext(t.Context(), binary, sidecar.LivenessProbe.Exec.Command[1:]...)
	probe.Env = p.Env
	if output, err := probe.CombinedOutput(); err != nil {
		t.Errorf("the liveness probe: %v\n%s", err, output)
	}
	if sidecar.StartupProbe != nil || sidecar.ReadinessProbe != nil {
		t.Error("Neo4j would wait for a sidecar that waits for Neo4j")
	}
}

// serveBucket stands in for S3, and holds back its one object until the channel is closed.
func serveBucket(t *testing.T, binary string, released <-chan struct{}) string {
	t.Helper()
	snapshot := filepath.Join(t.TempDir(), "graph.lcr")
	if output, err := exec.CommandContext(t.Context(), binary, "load", "--data", "../examples/access.ttl", "-o", snapshot).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	bucket := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/bucket/graph.lcr" || !strings.Contains(r.Header.Get("Authorization"), "Credential=access-key-id/") {
			t.Errorf("S3 got %s %s, signed %q", r.Method, r.URL, r.Header.Get("Authorization"))
		}
		select {
		case <-released:
			w.Header().Set("ETag", `"1"`)
			http.ServeFile(w, r, snapshot)
		case <-r.Context().Done():
		}
	}))
	t.Cleanup(bucket.Close)
	return bucket.URL
}

func testReplica(t *testing.T, binary string) {
	replica := all[*apps.Deployment](t)[0].Spec.Template.Spec.Containers[0]
	released := make(chan struct{})
	p := start(t, binary, replica, "https://s3.example.com", serveBucket(t, binary, released))
	for _, port := range replica.Ports {
		if p.addresses[fmt.Sprint(port.ContainerPort)] == "" {
			t.Fatalf("nothing listens on the port %s", port.Name)
		}
	}
	passes := func(probe *core.Probe) bool {
		reply, err := http.Get("http://" + p.addresses[fmt.Sprint(portNumber(replica, probe.HTTPGet.Port))] + probe.HTTPGet.Path)
		return err == nil && reply.Body.Close() == nil && reply.StatusCode == http.StatusOK
	}
	if !passes(replica.LivenessProbe) || passes(replica.ReadinessProbe) {
		t.Error("a replica that loads must be alive, and not ready")
	}
	close(released)
	await(t, "ready", func() bool { return passes(replica.ReadinessProbe) })

	// The server asks for the body once the request runs, and gets it only after it has stopped listening.
	body, writer := io.Pipe()
	running := make(chan struct{})
	ctx := httptrace.WithClientTrace(t.Context(), &httptrace.ClientTrace{Got100Continue: func() { close(running) }})
	request, _ := http.NewRequestWithContext(ctx, http.MethodPost, "http://"+p.addresses["7420"]+"/v1/reachable", body) // It is well formed.
	request.Header = http.Header{"Authorization": {"Bearer token"}, "Content-Type": {"application/json"}, "Expect": {"100-continue"}}
	answer := make(chan string, 1)
	go func() { answer <- replyText(http.DefaultClient.Do(request)) }()
	select {
	case <-running:
	case early := <-answer:
		t.Fatal(early)
	}
	if err := p.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	await(t, "draining", func() bool { return !passes(replica.LivenessProbe) })
	_, _ = io.WriteString(writer, `{"path": "ex:memberOf+", "pairs": [["ex:alice", "ex:staff"]]}`) // A failure shows in the answer.
	_ = writer.Close()
	if got, err := <-answer, p.Wait(); !strings.Contains(got, `"reachable":[true]`) || err != nil {
		t.Errorf("during the drain: %s; the process: %v", got, err)
	}
}

func replyText(reply *http.Response, err error) string {
	if err != nil {
		return err.Error()
	}
	defer func() { _ = reply.Body.Close() }()
	text, _ := io.ReadAll(reply.Body) // A cut shows in the text.
	return string(text)
}

func await(t *testing.T, state string, reached func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !reached(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("the replica is still not %s", state)
		}
	}
}
