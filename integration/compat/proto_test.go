package compat

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestProtos(t *testing.T) {
	requireNone(t, protoBreaks(t, workingTree))
}

func TestProtoCheckNoticesARemovedCall(t *testing.T) {
	tree, copied := releaseTree(t), t.TempDir()
	const file = "plugin/proto/lcr/v1/reachability.proto"
	must(t, os.CopyFS(filepath.Join(copied, "plugin/proto"), os.DirFS(filepath.Join(tree, "plugin/proto"))))
	content := edited(t, filepath.Join(tree, file), "rpc Wait(WaitRequest) returns (WaitResponse);", "")
	must(t, os.WriteFile(filepath.Join(copied, file), []byte(content), 0o600))
	must(t, os.WriteFile(filepath.Join(copied, "buf.yaml"), []byte(read(t, filepath.Join(tree, "buf.yaml"))), 0o600))
	requireBreaks(t, protoBreaks(t, copied), `Previously present RPC "Wait" on service "ReachabilityService" was deleted.`)
}

// protoBreaks runs buf's breaking check on a tree, with the rules of that tree's buf.yaml.
func protoBreaks(t *testing.T, tree string) (breaks facts) {
	t.Helper()
	const foundBreaks = 100 // buf's exit status
	report, err := output(command(workingTree, "go", "tool", "-modfile=plugin/tools.mod",
		"buf", "breaking", absolute(t, tree), "--against", releaseTree(t), "--error-format=json"))
	if exit := new(exec.ExitError); !errors.As(err, &exit) || exit.ExitCode() != foundBreaks || report == "" {
		must(t, err)
	}
	for _, line := range lines(report) {
		var annotation struct{ Message string }
		must(t, json.Unmarshal([]byte(line), &annotation))
		breaks.add("%s", annotation.Message)
	}
	return breaks
}
