package service

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

var churnNames = flag.Int("churn-names", 2_000_000, "how many names TestMemoryAndDiskStayFlatUnderChurn goes through")

var residentLine = regexp.MustCompile(`(?m)^process_resident_memory_bytes (\S+)$`)

func residentBytes(t *testing.T, s *sidecartest.Server) int64 {
	t.Helper()
	found := residentLine.FindSubmatch(get(t, s, "/metrics"))
	if found == nil {
		t.Skip("this system does not report a process's memory")
	}
	bytes, err := strconv.ParseFloat(string(found[1]), 64)
	must(t, err)
	return int64(bytes)
}

func folderBytes(t *testing.T, folder string) (bytes int64) {
	t.Helper()
	entries, err := os.ReadDir(folder)
	must(t, err)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil { // A file may have been deleted since.
			bytes += info.Size()
		}
	}
	return bytes
}

// Both figures rise and fall with each compaction, so the test compares their means over a fifth of the run, or a million names.
func TestMemoryAndDiskStayFlatUnderChurn(t *testing.T) {
	const live, batch = 5000, 1000
	state := t.TempDir()
	s := sidecartest.Start(t, nil, "--writable", "--state", state)
	sidecar := attach(t, s)
	edges := func(first int) (list []adapter.Edge) {
		for i := first; i >= 0 && i < first+batch; i++ {
			list = append(list, adapter.Edge{From: fmt.Sprint("http://example.org/session/", i), Label: "<urn:p>", To: fmt.Sprint("http://example.org/token/", i)})
		}
		return list
	}
	var firstMemory, firstDisk int64
	changes := int64(min(*churnNames/5, 1_000_000) / 2 / batch)
	for next := 0; 2*next < *churnNames; {
		var memory, disk, mostMemory, mostDisk int64
		for range changes {
			_, err := sidecar.Change(t.Context(), adapter.Change{Add: edges(next), Remove: edges(next - live)})
			must(t, err)
			next += batch
			nowMemory, nowDisk := residentBytes(t, s), folderBytes(t, state)
			memory, disk, mostMemory, mostDisk = memory+nowMemory/changes, disk+nowDisk/changes, max(mostMemory, nowMemory), max(mostDisk, nowDisk)
		}
		t.Logf("%d names: memory %d kB (at most %d), disk %d kB (at most %d)", 2*next, memory/1000, mostMemory/1000, disk/1000, mostDisk/1000)
		if firstMemory == 0 {
			firstMemory, firstDisk = memory, disk
		}
		if memory > 2*firstMemory || disk > 2*firstDisk {
			t.Fatal("one of them has doubled")
		}
		last := edges(next - 1)[0]
		answers, _, err := sidecar.Reachable(t.Context(), adapter.Query{Path: "<urn:p>+"},
			[]adapter.Pair{{From: last.From, To: last.To}, {From: edges(next - live - 1)[0].From, To: edges(next - live - 1)[0].To}})
		if must(t, err); !answers[0] || answers[1] || statusOf(t, s).Edges != live {
			t.Fatalf("the answers are %v, and the status is %+v", answers, statusOf(t, s))
		}
	}
}
