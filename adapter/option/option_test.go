package option

import "testing"

func TestAnOptionKeepsItsFieldNameUnlessItIsRenamed(t *testing.T) {
	if got := Name("Limits.Batch"); got != "Limits.Batch" {
		t.Errorf("before Rename the name is %q", got)
	}
	Rename(map[string]string{"Limits.Batch": "--max-batch"})
	defer Rename(nil)
	if renamed, other := Name("Limits.Batch"), Name("Limits.Time"); renamed != "--max-batch" || other != "Limits.Time" {
		t.Errorf("after Rename the names are %q and %q", renamed, other)
	}
}
