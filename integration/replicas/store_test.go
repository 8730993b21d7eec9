package replicas

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

const (
	bucket    = "graphs"
	accessKey = "test-access-key"
	secretKey = "test-secret-key"
)

func TestMain(m *testing.M) { sidecartest.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) || t.Failed() {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// A fault handles a request in the store's place, or reports that it has not.
type fault func(http.ResponseWriter, *http.Request) bool

// A store is an S3 server with one bucket. It checks the access key, but not the signature.
type store struct {
	*httptest.Server
	t       *testing.T
	objects *s3mem.Backend
	// env holds all that a process needs to reach it, and hides the machine's own settings.
	env              []string
	fault            atomic.Pointer[fault]
	downloads, looks atomic.Int64
}

func startStore(t *testing.T) *store {
	s := &store{t: t, objects: s3mem.New()}
	must(t, s.objects.CreateBucket(bucket))
	s3 := gofakes3.New(s.objects).Server()
	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodHead {
			s.looks.Add(1)
		} else if r.Method == http.MethodGet && r.URL.RawQuery == "" {
			s.downloads.Add(1)
		}
		if !strings.Contains(r.Header.Get("Authorization"), "Credential="+accessKey+"/") {
			refuse(w, "who is "+r.Header.Get("X-Amz-Security-Token"))
		} else if fault := s.fault.Load(); fault == nil || !(*fault)(w, r) {
			s3.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(s.Close)
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); strings.HasPrefix(name, "AWS_") || strings.HasPrefix(name, "LCR_") {
			s.env = append(s.env, name+"=")
		}
	}
	s.env = append(s.env, "HOME="+t.TempDir(), "AWS_ENDPOINT_URL="+s.URL, "AWS_ACCESS_KEY_ID="+accessKey, "AWS_SECRET_ACCESS_KEY="+secretKey)
	return s
}

func refuse(w http.ResponseWriter, why string) {
	w.WriteHeader(http.StatusForbidden)
	_, _ = fmt.Fprintf(w, "<Error><Code>AccessDenied</Code><Message>%s</Message></Error>", why)
}

func (s *store) setFault(f fault) { s.fault.Store(&f) }

// put stores an object as another tool would have at that second.
func (s *store) put(key string, second int64, content []byte) {
	meta := map[string]string{"Last-Modified": time.Unix(second, 0).UTC().Format(http.TimeFormat)}
	_, err := s.objects.PutObject(bucket, key, meta, bytes.NewReader(content), int64(len(content)), nil)
	must(s.t, err)
}

func (s *store) get(key string) []byte {
	object, err := s.objects.GetObject(bucket, key, nil)
	must(s.t, err)
	content, err := io.ReadAll(object.Contents)
	must(s.t, errors.Join(err, object.Contents.Close()))
	return content
}

// command takes NAME=value words, and then the arguments.
func (s *store) command(input []byte, words ...string) *exec.Cmd {
	cmd := exec.CommandContext(s.t.Context(), sidecartest.Binary(s.t))
	for cmd.Env = append(os.Environ(), s.env...); strings.Contains(words[0], "="); words = words[1:] {
		cmd.Env = append(cmd.Env, words[0])
	}
	cmd.Args, cmd.Stdin = append(cmd.Args, words...), bytes.NewReader(input)
	return cmd
}

// run returns the standard output of a command that must succeed.
func (s *store) run(input []byte, words ...string) []byte {
	s.t.Helper()
	cmd, complaint := s.command(input, words...), new(strings.Builder)
	cmd.Stderr = complaint
	output, err := cmd.Output()
	if err != nil {
		s.t.Fatalf("%q: %v\n%s", words, err, complaint)
	}
	return output
}

// chain returns the edges from <urn:n:0> to <urn:n:LENGTH>.
func chain(length int) (text []byte) {
	for i := range length {
		text = fmt.Appendf(text, "<urn:n:%d> <urn:next> <urn:n:%d> .\n", i, i+1)
	}
	return text
}

func (s *store) snapshot(length int) []byte {
	return s.run(chain(length), "load", "--data", "-", "-o", "-")
}
