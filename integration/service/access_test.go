package service

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

// reach runs the command, and returns its standard output and error, and its exit status.
func reach(t *testing.T, env []string, input string, flags ...string) (output, log string, status int) {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), sidecartest.Binary(t), append([]string{"reach"}, flags...)...)
	cmd.Env, cmd.Stdin, cmd.Stderr = append(os.Environ(), env...), strings.NewReader(input), &stderr
	stdout, _ := cmd.Output()
	return string(stdout), stderr.String(), cmd.ProcessState.ExitCode()
}

func TestBothListenersNeedTLSAndTheTokenWhichIsNeverLogged(t *testing.T) {
	t.Parallel()
	const token = "open-sesame"
	folder := t.TempDir()
	certificate, err := neo4jtest.WriteCertificate(folder)
	must(t, err)
	s := sidecartest.Start(t, []string{"LCR_TOKEN=" + token}, "--data", save(t, folder, "graph.nt", chain(3)), "--log-level", "debug",
		"--tls-cert", certificate, "--tls-key", filepath.Join(folder, "private.key"))
	for _, c := range []struct {
		token  string
		flags  []string
		status int
		phrase string
	}{
		{token, []string{"https://" + s.HTTP + "/", "--server-ca-file", certificate}, 0, "3\n"},
		{token, []string{"grpcs://" + s.GRPC, "--server-ca-file", certificate}, 0, "3\n"},
		{token, []string{s.HTTP, "--server-ca-file", certificate}, 0, "3\n"},
		{token, []string{s.GRPC, "--server-ca-file", certificate}, 0, "3\n"},
		{token + "!", []string{s.HTTP, "--server-ca-file", certificate}, 1, "token is wrong"},
		{token + "!", []string{s.GRPC, "--server-ca-file", certificate}, 1, "token is wrong"},
		{"", []string{s.HTTP, "--server-ca-file", certificate}, 1, "needs a token"},
		{token, []string{s.HTTP}, 1, "use https://"},
		{token, []string{s.GRPC}, 1, "TLS"},
		{token, []string{"https://" + s.HTTP}, 1, "certificate"},
		{token, []string{"http://" + s.HTTP, "--server-ca-file", certificate}, 2, "has no TLS"},
		{"", []string{"https://user:" + token + "@" + s.HTTP}, 2, "set LCR_TOKEN"},
		{token, []string{s.HTTP, "--data", "graph.nt"}, 2, "--data cannot be used with --server"},
	} {
		output, log, status := reach(t, []string{"LCR_TOKEN=" + c.token}, "", append([]string{"--path", "<urn:next>+", "--from", "urn:n:0", "--count", "--server"}, c.flags...)...)
		if status != c.status || !strings.Contains(output+log, c.phrase) || strings.Contains(log, token) {
			t.Errorf("%v: got status %d, %q, %q; want %d with %q", c.flags, status, output, log, c.status, c.phrase)
		}
	}
	must(t, s.Process.Signal(syscall.SIGTERM))
	must(t, s.Wait())
	if log := s.Log(); strings.Contains(log, token) || !strings.Contains(log, `"path":"/v1/count","status":200`) {
		t.Errorf("the log is\n%s", log)
	}
	for line := range strings.Lines(s.Log()) {
		if !json.Valid([]byte(line)) {
			t.Errorf("%q is not JSON", line)
		}
	}
}

func TestABatchGivesTheSameLinesAndWarningsFromAServer(t *testing.T) {
	t.Parallel()
	data := save(t, t.TempDir(), "graph.nt", chain(3))
	s := sidecartest.Start(t, nil, "--data", data, "--max-batch", "2000")
	good := strings.Repeat("urn:n:0\turn:n:3\t<urn:next>+\nurn:n:0\turn:n:3\t<urn:next>?\nurn:n:3\turn:n:0\t^<urn:next>*\n", 1500)
	for _, input := range []string{"", good, good + "urn:n:0\turn:typo\t<urn:next>+\nurn:n:0\turn:n:1\t<urn:typo>\n" + good, good + "urn:n:0\t<open\t<urn:next>+\n" + good, good + "one column\n"} {
		wantOutput, wantLog, wantStatus := reach(t, nil, input, "--batch", "-", "--data", data)
		for _, address := range []string{s.HTTP, s.GRPC} {
			if output, log, status := reach(t, nil, input, "--batch", "-", "--server", address); output != wantOutput || log != wantLog || status != wantStatus {
				t.Errorf("%s: %d bytes, %q, status %d; want %d bytes, %q, status %d", address, len(output), log, status, len(wantOutput), wantLog, wantStatus)
			}
		}
	}
}
