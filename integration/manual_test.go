package integration

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// tableUnder returns the cells of the table in docs/neo4j.md that has this head, without their backquotes.
func tableUnder(t *testing.T, head string) (rows [][]string) {
	t.Helper()
	manual, err := os.ReadFile("../docs/neo4j.md")
	_, rest, found := strings.Cut(string(manual), head+"\n")
	if err != nil || !found {
		t.Fatalf("the manual has no table %q: %v", head, err)
	}
	table, _, _ := strings.Cut(rest, "\n\n")
	for _, line := range strings.Split(table, "\n")[1:] {
		line = strings.NewReplacer("`", "", `\|`, "|").Replace(line)
		rows = append(rows, strings.Split(strings.Trim(line, "| "), " | "))
	}
	return rows
}

func documentedSettings(t *testing.T) (names []string) {
	t.Helper()
	for _, row := range tableUnder(t, "| Setting | Meaning | Default |") {
		names = append(names, "dbms."+row[0])
	}
	slices.Sort(names)
	return names
}
