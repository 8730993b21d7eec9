package compat

import (
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestCommandsAndFlags(t *testing.T) {
	requireKept(t, commandFacts(t, releaseTree(t), overlay{}), commandFacts(t, workingTree, overlay{}), "lcr-adapter serve reads --state from LCR_STATE")
}

func TestFlagCheckNoticesARemovedFlag(t *testing.T) {
	tree := releaseTree(t)
	const file = "cmd/lcr-adapter/reach.go"
	change := overlay{file: edited(t, filepath.Join(tree, file), `flags.Var(&f.maxHops, "max-hops", "most edges on a path")`, "")}
	requireBreaks(t, commandFacts(t, tree, overlay{}).lostIn(commandFacts(t, tree, change)),
		`lcr-adapter reach has the flag --max-hops: type number, default "", repeats false, value when bare ""`,
		"lcr-adapter reach reads --max-hops from LCR_MAX_HOPS")
}

func commandFacts(t *testing.T, tree string, change overlay) facts {
	t.Helper()
	// Files are initialised in the order of their names, and this one must be last.
	change["cmd/lcr-adapter/zz_list_commands.go"] = read(t, "testdata/list_commands.go")
	return run(t, tree, change.build(t, tree, "./cmd/lcr-adapter"))
}

// Some variables, such as passwords, have no flag.
func TestOtherVariables(t *testing.T) {
	requireKept(t, variableFacts(t, releaseTree(t)), variableFacts(t, workingTree), "the Java code names LCR_TOKEN")
}

var quotedVariable = regexp.MustCompile(`"((?:LCR|AWS)_[A-Z0-9_]+)"`)

// variableFacts lists the variables whose names stand as strings in the product's source.
func variableFacts(t *testing.T, tree string) (found facts) {
	t.Helper()
	for _, folder := range []string{"cmd", "plugin", "neo4j", "sparql", "adapter"} {
		must(t, filepath.WalkDir(filepath.Join(tree, folder), func(path string, _ fs.DirEntry, err error) error {
			language := map[string]string{".go": "Go", ".java": "Java"}[filepath.Ext(path)]
			if err != nil || language == "" || strings.HasSuffix(path, "_test.go") || strings.Contains(path, "/src/test/") {
				return err
			}
			for _, match := range quotedVariable.FindAllStringSubmatch(read(t, path), -1) {
				if !strings.HasPrefix(match[1], "LCR_TEST_") {
					found.add("the %s code names %s", language, match[1])
				}
			}
			return nil
		}))
	}
	return found
}
