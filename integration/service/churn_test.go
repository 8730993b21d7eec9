package service

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

var churnNames = flag.Int("churn-names", 1_000_000, "how many names TestMemoryAndDiskStayFlatUnderChurn goes through")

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

// Both figures rise and fall with each compaction, further on a busy machine. So the test compares their
// lowest values over a fifth of the run, or a million names.
func TestMemoryAndDiskStayFlatUnderChurn(t *testing.T) {
	const live, batch = 5000, 1000
	// The log may hold a few changes even at its shortest, in kB.
	const logSlack = 500
	state := t.TempDir()
	s := sidecartest.Start(t, nil, "--writable", "--state", state)
	sidecar := attach(t, s)
	edges := func(first int) (list []adapter.Edge) {
		for i := first; i >= 0 && i < first+batch; i++ {
			list = append(list, adapter.Edge{From: fmt.Sprint("http://example.org/session/", i), Label: "<urn:p>", To: fmt.Sprint("http://example.org/token/", i)})
		}
		return list
	}
	next := 0
	// run returns each figure after each change, in rising order.
	run := func(names int) (memory, disk []int64) {
		for range names / 2 / batch {
			_, err := sidecar.Change(t.Context(), adapter.Change{Add: edges(next), Remove: edges(next - live)})
			must(t, err)
			next, memory, disk = next+batch, append(memory, residentBytes(t, s)/1000), append(disk, folderBytes(t, state)/1000)
		}
		slices.Sort(memory)
		slices.Sort(disk)
		return memory, disk
	}
	run(10 * live)
	var firstMemory, firstDisk int64
	for 2*next < *churnNames {
		memory, disk := run(min(*churnNames/5, 1_000_000))
		middle, most := len(disk)/2, len(disk)-1
		t.Logf("%d names; least, median and most kB of memory: %d, %d, %d; of disk: %d, %d, %d",
			2*next, memory[0], memory[middle], memory[most], disk[0], disk[middle], disk[most])
		if firstMemory == 0 {
			firstMemory, firstDisk = memory[0], disk[0]
		}
		if memory[0] > 2*firstMemory || disk[0] > 2*firstDisk+logSlack {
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
