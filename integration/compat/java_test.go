package compat

import (
	"archive/zip"
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/fusekitest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

const (
	neo4jJar  = "neo4j/procedures/target/lcr-neo4j.jar"
	fusekiJar = "sparql/jena/target/lcr-fuseki.jar"
)

var buildReleaseJars = sync.OnceValue(func() error {
	tree, _ := extractRelease()
	_, err := output(command(tree, "mvn", "--batch-mode", "--quiet", "--projects", "neo4j/procedures,sparql/jena", "--also-make", "-Dmaven.test.skip=true", "package"))
	return err
})

// jars returns one jar of the release, by its path in the tree, and the same of the working tree.
func jars(t *testing.T, path string, build func(context.Context) (string, error)) (released, current string) {
	t.Helper()
	tree := releaseTree(t)
	current = jvmtest.Need(t, func() (string, error) { return build(t.Context()) })
	must(t, buildReleaseJars())
	return filepath.Join(tree, path), current
}

func TestNeo4jCallsAndSettings(t *testing.T) {
	released, current := jars(t, neo4jJar, neo4jtest.Jar)
	requireKept(t, neo4jFacts(t, released, true), neo4jFacts(t, current, false), "the function lcr.count needs 2 arguments")
}

// neo4jFacts asks a real server what a jar adds. Either jar runs the working tree's sidecar.
func neo4jFacts(t *testing.T, jar string, released bool) (found facts) {
	t.Helper()
	settings := []string{"lcr.sidecar.binary=" + sidecartest.Binary(t), "lcr.fallback=false", "lcr.sidecar.max_wait=60s"}
	db := jvmtest.Need(t, func() (*neo4jtest.Server, error) {
		return neo4jtest.Start(t.Context(), neo4jtest.Options{Plugins: []string{jar}, Settings: settings})
	})
	defer func() { must(t, db.Close()) }()
	rows := func(cypher string) [][]any {
		rows, err := db.Run(t.Context(), cypher, nil)
		must(t, err)
		return rows
	}

	// A later release may add columns, and arguments that have defaults.
	addArguments := func(call string, arguments any) {
		needed := 0
		for i, argument := range arguments.([]any) {
			argument := argument.(object)
			found.add("%s has as argument %d %s :: %s, default %v", call, i+1, argument["name"], argument["type"], argument["default"])
			if argument["default"] == nil {
				needed++
			}
		}
		found.add("%s needs %d arguments", call, needed)
	}
	for _, row := range rows("SHOW PROCEDURES YIELD * WHERE name STARTS WITH 'lcr.' RETURN name, argumentDescription, returnDescription, mode, admin") {
		call := fmt.Sprint("the procedure ", row[0])
		addArguments(call, row[1])
		for _, column := range row[2].([]any) {
			found.add("%s yields %s :: %s", call, column.(object)["name"], column.(object)["type"])
		}
		found.add("%s has the mode %s, admin %v", call, row[3], row[4])
	}
	for _, row := range rows("SHOW FUNCTIONS YIELD * WHERE name STARTS WITH 'lcr.' RETURN name, argumentDescription, returnDescription") {
		call := fmt.Sprint("the function ", row[0])
		addArguments(call, row[1])
		found.add("%s returns %s", call, row[2])
	}
	declared := rows("SHOW SETTINGS YIELD * WHERE name CONTAINS 'lcr.' RETURN name, defaultValue, validValues")
	if len(declared) < len(settings) {
		t.Fatalf("the server shows only the settings %v", declared)
	}
	for _, row := range declared {
		found.add("the setting %s has the default %v, and takes: %s", row...)
	}

	rows("CREATE (:Start)-[:T]->()-[:T]->()-[:U]->()")
	eventually(t, "the sidecar", func() bool { return rows("CALL lcr.status() YIELD state RETURN state")[0][0] == "ready" })
	if count := rows("MATCH (n:Start) RETURN lcr.count(n, ['T'])")[0][0]; count != int64(3) {
		t.Errorf("with %s the sidecar counts %v nodes, want 3", jar, count)
	}
	followWithOtherRelease(t, db, released)
	return found
}

func TestFusekiSettings(t *testing.T) {
	released, current := jars(t, fusekiJar, fusekitest.Jar)
	requireKept(t, fusekiFacts(t, released), fusekiFacts(t, current), "lcr:Dataset has the setting lcr:headStartMicros")
}

var knownSettings = regexp.MustCompile(`the settings are (lcr:\w+(?:, lcr:\w+)*)`)

// fusekiFacts asks a real server what a jar adds. Either jar runs the working tree's sidecar.
func fusekiFacts(t *testing.T, jar string) (found facts) {
	t.Helper()
	start := func(settings ...string) (*fusekitest.Server, error) {
		dataset := fusekitest.WithSidecar(fusekitest.InMemory, sidecartest.Binary(t), settings...)
		return fusekitest.Start(t.Context(), fusekitest.Options{Jars: []string{jar}, Config: fusekitest.Service("data", dataset)})
	}
	server := jvmtest.Need(t, func() (*fusekitest.Server, error) {
		return start(`lcr:flags ("--memory" "64MiB")`, "lcr:predicate <urn:p>, <urn:q>", "lcr:headStartMicros 0")
	})
	defer func() { must(t, server.Close()) }()
	column := func(pattern string) []string {
		table, err := server.Query(t.Context(), "data", "PREFIX lcr: <urn:lcr-adapter:fuseki:> SELECT ?x { "+pattern+" } ORDER BY ?x", "text/csv")
		must(t, err)
		return lines(string(table))[1:]
	}
	for _, name := range column("?x lcr:status ?value") {
		found.add("lcr:status has %s", name)
	}
	must(t, server.Update(t.Context(), "data", "INSERT DATA { <urn:a> <urn:p> <urn:b> . <urn:b> <urn:p> <urn:c> }"))
	eventually(t, "the sidecar", func() bool { return slices.Contains(column(`"state" lcr:status ?x`), "ready") })
	reached, answered := column("<urn:a> <urn:p>+ ?x"), column(`"sidecar" lcr:status ?x`)
	if !slices.Equal(reached, []string{"urn:b", "urn:c"}) || !slices.Equal(answered, []string{"1"}) {
		t.Errorf("with %s the path gives %q, and the sidecar has answered %q", jar, reached, answered)
	}
	must(t, server.Close())

	// The module lists its settings when it refuses one.
	accepted, err := start("lcr:noSuchSetting 1")
	if err == nil {
		t.Fatalf("%s accepts an unknown setting; closing gives %v", jar, accepted.Close())
	}
	known := knownSettings.FindStringSubmatch(err.Error())
	if known == nil {
		t.Fatalf("the refusal lists no settings: %v", err)
	}
	for name := range strings.SplitSeq(known[1], ", ") {
		found.add("lcr:Dataset has the setting %s", name)
	}
	return found
}

func TestJavaHostAPI(t *testing.T) {
	released, current := jars(t, neo4jJar, neo4jtest.Jar)
	requireKept(t, javaFacts(t, released), javaFacts(t, current), "Launch: public java.nio.file.Path binary();")
}

func TestJavaCheckNoticesARemovedClass(t *testing.T) {
	released, _ := jars(t, neo4jJar, neo4jtest.Jar)
	archive, err := zip.OpenReader(released)
	must(t, err)
	defer func() { _ = archive.Close() }()
	var content strings.Builder
	smaller := zip.NewWriter(&content)
	for _, file := range archive.File {
		if !file.FileInfo().IsDir() && !strings.HasSuffix(file.Name, "/plugin/Launch.class") {
			must(t, smaller.Copy(file))
		}
	}
	must(t, smaller.Close())
	lost := javaFacts(t, released).lostIn(javaFacts(t, write(t, "smaller.jar", content.String())))
	aboutOthers := func(fact string) bool { return !strings.HasPrefix(fact, "Launch") }
	if !slices.Contains(lost, "Launch is a public class") || slices.ContainsFunc(lost, aboutOthers) {
		t.Errorf("the check reports %q", lost)
	}
}

const javaHost = "io.github.lcradapter.plugin."

var classHeader = regexp.MustCompile(`^(public |protected )?.*?(class|interface) ([\w$]+)(.*) \{$`)

// javaFacts lists the public classes of the Java host inside a jar, with their public and protected members.
func javaFacts(t *testing.T, jar string) (found facts) {
	t.Helper()
	archive, err := zip.OpenReader(jar)
	must(t, err)
	defer func() { _ = archive.Close() }()
	var classes []string
	for _, file := range archive.File {
		name, isClass := strings.CutSuffix(strings.ReplaceAll(file.Name, "/", "."), ".class")
		if short, inHost := strings.CutPrefix(name, javaHost); isClass && inHost && !strings.Contains(short, ".") {
			classes = append(classes, name)
		}
	}
	slices.Sort(classes) // A nested class then follows the one around it.

	public := map[string]bool{}
	class, abstract := "", 0
	for _, line := range run(t, ".", "javap", append([]string{"-protected", "-constants", "-classpath", jar}, classes...)...) {
		line = strings.ReplaceAll(line, javaHost, "")
		switch header := classHeader.FindStringSubmatch(line); {
		case header != nil:
			class, abstract = header[3], 0
			nesting := strings.LastIndex(class, "$")
			public[class] = header[1] != "" && (nesting < 0 || public[class[:nesting]])
			if public[class] {
				found.add("%s is a public %s", class, header[2])
				for supertype := range strings.FieldsSeq(strings.ReplaceAll(header[4], ",", " ")) {
					found.add("%s has in its declaration %s", class, supertype)
				}
			}
		case !public[class]:
		case line == "}":
			// One more would break the classes that implement it.
			found.add("%s has %d abstract methods", class, abstract)
		case strings.HasPrefix(line, " "):
			found.add("%s: %s", class, strings.TrimSpace(line))
			abstract += strings.Count(line, " abstract ")
		}
	}
	return found
}
