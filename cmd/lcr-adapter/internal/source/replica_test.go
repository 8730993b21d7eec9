package source

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/s3"
)

const objectURL = "s3://graphs/graph.nt"

// A store is an S3 server on loopback that holds objectURL.
type store struct {
	t       *testing.T
	objects *s3mem.Backend
	options s3.Options
	checks  atomic.Int64
}

func startStore(t *testing.T) *store {
	t.Setenv("AWS_ACCESS_KEY_ID", "test-access-key")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "test-secret-key")
	t.Setenv("AWS_SESSION_TOKEN", "")
	t.Setenv("AWS_REGION", "us-east-1")
	s := &store{t: t, objects: s3mem.New()}
	must(t, s.objects.CreateBucket("graphs"))
	handler := gofakes3.New(s.objects).Server()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodHead {
			s.checks.Add(1)
		}
		handler.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	s.options.Endpoint = server.URL
	return s
}

// put stores the object as if it had been uploaded at that Unix second.
func (s *store) put(second int64, content string) {
	meta := map[string]string{"Last-Modified": time.Unix(second, 0).UTC().Format(http.TimeFormat)}
	_, err := s.objects.PutObject("graphs", "graph.nt", meta, strings.NewReader(content), int64(len(content)), nil)
	must(s.t, err)
}

func TestAReplicaLoadsEachUploadOnceAndNeverGoesBack(t *testing.T) {
	bucket := startStore(t)
	bucket.put(100, triples)
	d := data("", objectURL)
	d.Store = bucket.options
	source, err := d.Detect()
	must(t, err)
	object := source.(*Object)
	object.IsReplica, object.Refresh = true, time.Millisecond
	service := adapter.Start(object, adapter.Options{})
	defer service.Close()
	must(t, service.WaitReady(t.Context()))
	var reloads atomic.Int64
	object.StartRefreshing(t.Context(), service, func(ctx context.Context) error {
		reloads.Add(1)
		return service.Reload(ctx)
	})

	more := triples + "<urn:c> <urn:p> <urn:d> .\n"
	for i, step := range []struct {
		second  int64
		content string
		// The rest is the status afterwards.
		position    uint64
		edges       int
		reloadError string
	}{
		{200, more, 200, 3, ""},
		{150, triples, 200, 3, "50 s older"},
		{300, "not RDF", 200, 3, "graph.nt"},
		{400, triples, 400, 2, ""},
	} {
		bucket.put(step.second, step.content)
		// Checks and reloads alternate, so after three more checks the upload has been seen and dealt with.
		for enough, deadline := bucket.checks.Load()+3, time.Now().Add(time.Minute); bucket.checks.Load() < enough; time.Sleep(time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatal("the replica has stopped checking")
			}
		}
		status := service.Status()
		if status.Journal.Position != step.position || status.Edges != step.edges || reloads.Load() != int64(i+1) ||
			!strings.Contains(status.ReloadError, step.reloadError) || (status.ReloadError == "") != (step.reloadError == "") {
			t.Errorf("upload at %d: %d reloads, position %d, %d edges, error %q", step.second, reloads.Load(), status.Journal.Position, status.Edges, status.ReloadError)
		}
	}
}
