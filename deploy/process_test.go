package deploy

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	core "k8s.io/api/core/v1"
)

func buildBinary(t *testing.T) string {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "lcr-adapter")
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-C", "..", "-o", binary, "./cmd/lcr-adapter").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return binary
}

// A process is a container's command, run on this machine. Each secret has its key as its value.
type process struct {
	*exec.Cmd
	// addresses holds the loopback address that stands for each port of the manifest.
	addresses map[string]string
}

// start applies the replacements to the arguments and variables, and waits for both listeners.
func start(t *testing.T, binary string, container core.Container, replacements ...string) *process {
	t.Helper()
	replace := strings.NewReplacer(replacements...).Replace
	p := &process{exec.CommandContext(t.Context(), binary), map[string]string{}}
	for _, argument := range container.Args {
		p.Args = append(p.Args, replace(argument))
	}
	ports := map[string]string{}
	for _, variable := range container.Env {
		value := replace(variable.Value)
		switch {
		case variable.ValueFrom != nil:
			value = variable.ValueFrom.SecretKeyRef.Key
		case variable.Name == "LCR_HTTP" || variable.Name == "LCR_GRPC":
			_, ports[variable.Name], _ = net.SplitHostPort(value)
			value = "127.0.0.1:0"
		}
		p.Env = append(p.Env, variable.Name+"="+value)
	}
	// The process must talk only to the servers of the test.
	if all := fmt.Sprint(p.Args, p.Env); strings.Contains(all, "example.com") || strings.Contains(all, ":7687") {
		t.Fatalf("an address is left in %s", all)
	}
	log, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	p.Stderr = writer
	err = p.Start()
	_ = writer.Close()
	t.Cleanup(func() { _, _ = p.Wait(), log.Close() })
	if err != nil {
		t.Fatal(err)
	}
	for lines, seen := bufio.NewScanner(log), ""; len(p.addresses) < 2; seen += lines.Text() + "\n" {
		if !lines.Scan() {
			t.Fatalf("%v ended:\n%s", p.Args, seen)
		}
		var entry struct{ Msg, HTTP, GRPC string }
		if json.Unmarshal(lines.Bytes(), &entry) != nil || entry.Msg != "listening" {
			continue
		}
		if entry.HTTP != "" {
			p.addresses[ports["LCR_HTTP"]] = entry.HTTP
			p.Env = append(p.Env, "LCR_HTTP="+entry.HTTP)
		} else {
			p.addresses[ports["LCR_GRPC"]] = entry.GRPC
		}
	}
	return p
}
