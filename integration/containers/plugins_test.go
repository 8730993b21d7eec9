package containers

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// pluginsUnderHelm runs the image as Neo4j's Helm chart does: not as root, and with a configuration that
// the entrypoint's settings do not reach. Neo4j's launcher only prints its command, so no server starts.
func (s *stack) pluginsUnderHelm(t *testing.T) {
	const script = `mkdir /tmp/config && touch /tmp/config/neo4j.conf && NEO4J_CONF=/tmp/config neo4j console --dry-run`
	for _, apoc := range []bool{false, true} {
		run := []string{"run", "--rm", "--network=none", "--user=7474:7474"}
		want := []string{"lcr-neo4j.jar"}
		if apoc {
			run, want = append(run, `--env=NEO4J_PLUGINS=["apoc"]`), append(want, "apoc.jar")
		}
		output := s.do(t, append(run, s.inspect(t, "neo4j", "{{.Image}}"), "sh", "-c", script+" && ls /plugins/* $NEO4J_HOME/plugins/*; true")...)
		classPath := regexp.MustCompile(`-cp ["']?([^\s"']+)`).FindStringSubmatch(output)
		if classPath == nil {
			t.Fatalf("no class path in:\n%s", output)
		}
		for _, jar := range want {
			loaded := slices.ContainsFunc(strings.Fields(output), func(file string) bool {
				return path.Base(file) == jar && slices.Contains(strings.Split(classPath[1], ":"), path.Dir(file)+"/*")
			})
			if !loaded {
				t.Errorf("%s is not on the class path:\n%s", jar, output)
			}
		}
	}
}
