package replicas

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func (s *store) wantLength(url string, length int, env ...string) {
	s.t.Helper()
	got := s.run(nil, append(env, "reach", "--data", url, "--from", "urn:n:0", "--path", "<urn:next>+", "--count")...)
	if string(got) != fmt.Sprintln(length) {
		s.t.Errorf("%s reaches %q nodes, want %d", url, got, length)
	}
}

func (s *store) wantFailure(status int, want string, words ...string) {
	s.t.Helper()
	cmd := s.command(chain(1), words...)
	output, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != status || !bytes.Contains(output, []byte(want)) || bytes.Contains(output, []byte(secretKey)) {
		s.t.Errorf("%q: %v with %q, want %d with %q and no secret", words, cmd.ProcessState, output, status, want)
	}
}

func TestASnapshotOfSeveralPartsComesBack(t *testing.T) {
	t.Parallel()
	s := startStore(t)
	const key = "a b/ü+%41?.lcr"
	input := fmt.Appendf(chain(3), "<urn:a> <urn:b> %q .\n", strings.Repeat("x", 33<<20))
	s.run(input, "load", "--data", "-", "-o", "s3://graphs/"+key)
	if size := len(s.get(key)); size < 33<<20 {
		t.Fatalf("the object has only %d bytes", size)
	}
	s.wantLength("s3://graphs/"+key, 3)
}

func TestADumpIsReadFromTheStore(t *testing.T) {
	t.Parallel()
	s := startStore(t)
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err := packer.Write(chain(4))
	must(t, errors.Join(err, packer.Close()))
	s.put("dump.nt.gz", 1, packed.Bytes())
	s.wantLength("s3://graphs/dump.nt.gz", 4)
	s.run(nil, "load", "--data", "s3://graphs/dump.nt.gz", "-o", "s3://graphs/snapshot")
	s.wantLength("s3://graphs/snapshot", 4)
	s.put("bad.nt", 1, append(chain(1), "nonsense\n"...))
	s.wantFailure(1, "s3://graphs/bad.nt:2", "inspect", "--data", "s3://graphs/bad.nt")
}

func TestSettingsComeFromTheUsualPlaces(t *testing.T) {
	t.Parallel()
	s := startStore(t)
	const url = "s3://graphs/g.nt"
	s.put("g.nt", 1, chain(2))
	file := filepath.Join(t.TempDir(), "credentials")
	fromFile := []string{"AWS_ACCESS_KEY_ID=", "AWS_SECRET_ACCESS_KEY=", "AWS_SHARED_CREDENTIALS_FILE=" + file, "AWS_PROFILE=mine"}
	must(t, os.WriteFile(file, []byte("\ufeff[mine]\r\naws_access_key_id = "+accessKey+"\r\naws_secret_access_key = "+secretKey), 0o600))
	s.wantLength(url, 2, fromFile...)
	s.wantFailure(1, `"other" (AWS_PROFILE) has no credentials`, slices.Concat(fromFile, []string{"AWS_PROFILE=other", "inspect", "--data", url})...)
	must(t, os.WriteFile(file, []byte("[mine]\n"+secretKey+"\n"), 0o600))
	s.wantFailure(1, "file is malformed", slices.Concat(fromFile, []string{"inspect", "--data", url})...)

	s.wantLength(url, 2, "AWS_ACCESS_KEY_ID="+accessKey+"\n")
	other := startStore(t)
	s.wantLength(url, 2, "AWS_ENDPOINT_URL="+other.URL, "LCR_S3_ENDPOINT="+s.URL+"/")
	s.wantLength(url, 2, "AWS_ENDPOINT_URL="+other.URL, "AWS_ENDPOINT_URL_S3="+s.URL)
	s.setFault(func(w http.ResponseWriter, r *http.Request) bool {
		refuse(w, r.Header.Get("Authorization"))
		return true
	})
	s.wantFailure(1, "/eu-north-1/s3/", "AWS_REGION=eu-north-1", "inspect", "--data", url)
}

func TestFailuresNameThePlaceAndNoSecret(t *testing.T) {
	t.Parallel()
	s := startStore(t)
	whole := s.snapshot(100)
	s.put("cut", 1, whole[:len(whole)/2])
	s.put("empty", 1, nil)
	s.put("text.lcr", 1, chain(1))
	at := ": the store at " + s.URL + ": "
	for _, c := range []struct {
		status      int
		words, want string
	}{
		{1, "inspect --data s3://graphs/none", "s3://graphs/none" + at + "there is no such object"},
		{1, "inspect --data s3://other/none", at + "there is no bucket other"},
		{1, "inspect --data s3://graphs/cut", "s3://graphs/cut: the snapshot is"},
		{1, "inspect --data s3://graphs/empty", "s3://graphs/empty: the object is empty"},
		{1, "inspect --data s3://graphs/text.lcr", "s3://graphs/text.lcr: "},
		{1, "load --data - -o s3://other/g", "cannot write s3://other/g" + at + "there is no bucket"},
		{1, "AWS_ACCESS_KEY_ID=other AWS_SESSION_TOKEN=x" + secretKey + " inspect --data s3://graphs/cut", "AccessDenied: who is x[secret]"},
		{1, "AWS_ACCESS_KEY_ID= inspect --data s3://graphs/cut", "set both AWS_ACCESS_KEY_ID and"},
		{1, "AWS_ACCESS_KEY_ID= AWS_SECRET_ACCESS_KEY= inspect --data s3://graphs/cut", "no credentials were found"},
		{2, "inspect --data s3://graphs", "want s3://BUCKET/KEY"},
		{2, "inspect --data s3://me:" + secretKey + "@graphs/g", "takes no credentials"},
		{2, "inspect --data s3://graphs/g --s3-endpoint http://me:" + secretKey + "@" + s.Listener.Addr().String(), "with no user"},
		{2, "inspect --data s3://graphs/g --data -", "must be the only --data"},
		{2, "load --data s3://graphs/g -o s3://graphs/g", "would replace the input"},
	} {
		s.wantFailure(c.status, c.want, strings.Fields(c.words)...)
	}
	s.Close()
	s.wantFailure(1, at+"dial tcp", "inspect", "--data", "s3://graphs/cut")
}

func TestAnUploadThatFailsLeavesTheOldObject(t *testing.T) {
	t.Parallel()
	s := startStore(t)
	old, words := s.snapshot(2), []string{"load", "--data", "-", "-o", "s3://graphs/g"}
	s.put("g", 1, old)
	wantUntouched := func() {
		t.Helper()
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, s.URL+"/graphs?uploads", nil)
		must(t, err)
		request.Header.Set("Authorization", "Credential="+accessKey+"/")
		response, err := s.Client().Do(request)
		must(t, err)
		uploads, err := io.ReadAll(response.Body)
		must(t, errors.Join(err, response.Body.Close()))
		if !bytes.Equal(s.get("g"), old) || !bytes.Contains(uploads, []byte("ListMultipartUploadsResult")) || bytes.Contains(uploads, []byte("<Upload>")) {
			t.Errorf("the object has changed, or parts are left: %s", uploads)
		}
	}
	for method, want := range map[string]string{http.MethodPut: "AccessDenied: full", http.MethodPost: "was not confirmed"} {
		s.setFault(func(w http.ResponseWriter, r *http.Request) bool {
			failing := r.Method == method && r.URL.Query().Has("uploadId")
			if failing {
				refuse(w, "full")
			}
			return failing
		})
		s.wantFailure(1, want, words...)
		wantUntouched()
	}
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		sending := make(chan struct{}, 1)
		s.setFault(func(_ http.ResponseWriter, r *http.Request) bool {
			if r.Method == http.MethodPut {
				_, _ = io.Copy(io.Discard, r.Body)
				sending <- struct{}{}
				<-r.Context().Done()
			}
			return r.Method == http.MethodPut
		})
		cmd := s.command(chain(3), words...)
		must(t, cmd.Start())
		eventually(t, "a part is on its way", func() bool { return len(sending) > 0 })
		if must(t, cmd.Process.Signal(signal)); cmd.Wait() == nil {
			t.Errorf("the upload outlived %v", signal)
		}
		wantUntouched()
	}
}
