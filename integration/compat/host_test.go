package compat

import (
	"testing"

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

func TestOldHostLaunchesNewChild(t *testing.T) {
	tree := releaseTree(t)
	host := overlay{"examples/host/main.go": read(t, "testdata/host.go")}.build(t, tree, "./examples/host")
	answers := run(t, tree, host, sidecartest.Binary(t))
	if lost := hostAnswers.lostIn(answers); len(lost) > 0 {
		t.Errorf("the release's host got\n%q\nin place of\n%q", facts(answers).lostIn(hostAnswers), lost)
	}
}
