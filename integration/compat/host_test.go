package compat

import (
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

// hostAnswers follow from reading examples/access.ttl.
var hostAnswers = facts{
	"status: ready 26 47 7 true",
	"pairs: [true false true] []",
	"hop bound: [false false true] []",
	"avoid: [false false true] []",
	"unknown label: [false false false] [typo]",
	"stream: [true false true]",
	"set: [accounts bob budget finance handbook payroll staff]",
	"backward set: [accounts bob carol finance payroll]",
	"limit: 2 2 true",
	"count: 7",
	"between: [{alice handbook} {alice roadmap} {bob handbook}]",
	"witness: {true [{bob memberOf finance} {finance canRead accounts} {accounts contains payroll}]}",
	"length: 5",
	"malformed path: InvalidArgument",
	"new version: true",
	"after the change: [true true false] []",
}

// The release ignores a walk's expression, and answers for the empty path.
func TestNewJavaHostTakesNoWrongAnswerFromOldChild(t *testing.T) {
	jar := jvmtest.Need(t, func() (string, error) { return neo4jtest.Jar(t.Context()) })
	for binary, want := range map[string][]string{
		releaseBinary(t):      {"closure: true", "expression: NOT_COVERED", "tree: NOT_COVERED"},
		sidecartest.Binary(t): {"closure: true", "expression: true", "tree: 2"},
	} {
		if got := run(t, workingTree, "java", "-cp", jar, absolute(t, "testdata/NewHost.java"), binary); !slices.Equal(got, want) {
			t.Errorf("%s gives %q, want %q", binary, got, want)
		}
	}
}

func TestOldHostLaunchesNewChild(t *testing.T) {
	tree := releaseTree(t)
	host := overlay{"examples/host/main.go": read(t, "testdata/host.go")}.build(t, tree, "./examples/host")
	answers := run(t, tree, host, sidecartest.Binary(t))
	if lost := hostAnswers.lostIn(answers); len(lost) > 0 {
		t.Errorf("the release's host got\n%q\nin place of\n%q", facts(answers).lostIn(hostAnswers), lost)
	}
}
