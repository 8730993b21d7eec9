package neo4jtest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A running server is checked with SHOW SETTINGS, but by then it could have sent something.
func TestConfigurationTurnsReportingOff(t *testing.T) {
	for _, newest := range []bool{false, true} {
		s := &Server{home: t.TempDir(), options: Options{Newest: newest}}
		if err := s.configure([]string{"lcr.fallback=false"}); err != nil {
			t.Fatal(err)
		}
		content, err := os.ReadFile(filepath.Join(s.home, "neo4j.conf"))
		if err != nil {
			t.Fatal(err)
		}
		for setting, want := range map[string]bool{
			"dbms.usage_report.enabled": true, "server.bolt.telemetry.enabled": true,
			"dbms.fleet_manager.enabled": newest, "server.fleet_discovery.enabled": newest,
		} {
			if got := strings.Contains(string(content), "\n"+setting+"=false\n"); got != want {
				t.Errorf("with Newest %v, %s=false is present: %v", newest, setting, got)
			}
		}
	}
}
