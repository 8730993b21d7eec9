package statedir

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A spy is a real directory that lists the calls that write to it, and fails the one named in failing.
// Power cuts are simulated by the tests of package adapter.
type spy struct {
	FS
	calls   []string
	failing string
}

func (s *spy) call(name string, do func() error) error {
	s.calls = append(s.calls, name)
	if name == s.failing {
		s.failing = ""
		return syscall.EIO
	}
	return do()
}

func (s *spy) Rename(from, to string) error {
	return s.call("rename to "+to, func() error { return s.FS.Rename(from, to) })
}

func (s *spy) Sync() error { return s.call("sync the directory", func() error { return nil }) }

func (s *spy) Open(name string, flags int) (File, error) {
	file, err := s.FS.Open(name, flags)
	return spyFile{file, s, name}, err
}

type spyFile struct {
	File
	spy  *spy
	name string
}

func (f spyFile) Sync() error { return f.spy.call("sync "+f.name, func() error { return nil }) }

func (f spyFile) WriteAt(data []byte, offset int64) (int, error) {
	// A write that fails has still written something.
	half, _ := f.File.WriteAt(data[:len(data)/2], offset)
	if err := f.spy.call("write "+f.name, func() error { return nil }); err != nil {
		return half, err
	}
	return f.File.WriteAt(data, offset)
}

func open(t *testing.T, path string) (*Dir, *spy) {
	t.Helper()
	disk, err := Disk(path)
	must(t, err)
	files := &spy{FS: disk}
	dir, err := Open(files, "files")
	must(t, err)
	return dir, files
}

// start returns a directory with a checkpoint of position 0 and an empty first log.
func start(t *testing.T) (path string, dir *Dir, files *spy) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "new", "state")
	dir, files = open(t, path)
	_, err := dir.Rotate(0)
	must(t, errors.Join(err, dir.Save(strings.NewReader("first"))))
	files.calls = nil
	return path, dir, files
}

func records(texts ...string) (all [][]byte) {
	for _, text := range texts {
		all = append(all, []byte(text))
	}
	return all
}

func replay(dir *Dir, firstLog, position uint64) (applied, warnings []string, err error) {
	last, err := dir.Replay(firstLog, position,
		func(record []byte) error { applied = append(applied, string(record)); return nil },
		func(message string) { warnings = append(warnings, message) })
	if err == nil && last != position+uint64(len(applied)) {
		err = fmt.Errorf("%d records after position %d end at %d", len(applied), position, last)
	}
	return applied, warnings, err
}

func replayAndClose(t *testing.T, path string) (applied, warnings []string, err error) {
	t.Helper()
	dir, _ := open(t, path)
	defer func() { must(t, dir.Close()) }()
	return replay(dir, 1, 0)
}

func TestRandomHistoriesReplayToWhatFollowsTheCheckpoint(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 1))
		path, dir, _ := start(t)
		var history []string
		firstLog, saved := uint64(1), 0
		for step := range 80 {
			switch random.IntN(6) {
			default:
				group := make([]string, 1+random.IntN(3))
				for i := range group {
					group[i] = strings.Repeat(fmt.Sprint(step, i), random.IntN(100))
				}
				must(t, dir.Append(uint64(len(history)+1), records(group...)))
				history = append(history, group...)
			case 0:
				// A checkpoint may stop after any of its three steps.
				number, err := dir.Rotate(uint64(len(history)))
				must(t, err)
				if dir.LogBytes() != 0 {
					t.Fatalf("seed %d: a new log has %d bytes", seed, dir.LogBytes())
				}
				steps := random.IntN(3)
				if steps > 0 {
					must(t, dir.Save(strings.NewReader("later")))
					firstLog, saved = number, len(history)
				}
				if steps > 1 {
					dir.Trim(number)
				}
			case 1:
				must(t, dir.Close())
				dir, _ = open(t, path)
				applied, warnings, err := replay(dir, firstLog, uint64(saved))
				logs, _ := filepath.Glob(filepath.Join(path, "*.log"))
				if err != nil || warnings != nil || !slices.Equal(applied, history[saved:]) || filepath.Base(logs[0]) != logName(firstLog) {
					t.Fatalf("seed %d, step %d: %d records, want %d; logs %q; %q, %v", seed, step, len(applied), len(history)-saved, logs, warnings, err)
				}
			}
		}
		must(t, dir.Close())
	}
}

func TestDataIsSyncedBeforeItIsNamedOrAcknowledged(t *testing.T) {
	_, dir, files := start(t)
	must(t, dir.Append(1, records("a", "b")))
	must(t, dir.Save(strings.NewReader("second")))
	want := []string{
		"write changes-000001.log", "sync changes-000001.log", "write changes-000001.log", "write log-end",
		"write checkpoint.lcr.tmp", "sync checkpoint.lcr.tmp", "rename to checkpoint.lcr", "sync the directory",
	}
	if !slices.Equal(files.calls, want) {
		t.Errorf("got %q", files.calls)
	}
	must(t, dir.Close())
}

func TestAFailedAppendLeavesNoTrace(t *testing.T) {
	for _, failing := range []string{"write changes-000001.log", "sync changes-000001.log"} {
		path, dir, files := start(t)
		must(t, dir.Append(1, records("kept")))
		files.failing = failing
		if err := dir.Append(2, records(strings.Repeat("refused", 50))); !errors.Is(err, syscall.EIO) {
			t.Fatalf("%s: got %v", failing, err)
		}
		must(t, errors.Join(dir.Append(2, records("next")), dir.Close()))
		if applied, warnings, err := replayAndClose(t, path); err != nil || warnings != nil || !slices.Equal(applied, []string{"kept", "next"}) {
			t.Errorf("%s: got %q, %q, %v", failing, applied, warnings, err)
		}
	}
}

func TestAFailedSaveSaysWhetherTheOldCheckpointIsCertain(t *testing.T) {
	for failing, unsure := range map[string]bool{
		"write checkpoint.lcr.tmp": false, "sync checkpoint.lcr.tmp": false, "rename to checkpoint.lcr": true, "sync the directory": true,
	} {
		path, dir, files := start(t)
		files.failing = failing
		err := dir.Save(strings.NewReader("second"))
		content, _ := os.ReadFile(filepath.Join(path, Checkpoint))
		if !errors.Is(err, syscall.EIO) || errors.Is(err, ErrUnsure) != unsure || !unsure && string(content) != "first" {
			t.Errorf("%s: got %v, and the checkpoint is %q", failing, err, content)
		}
		must(t, dir.Close())
		dir, _ = open(t, path)
		if left, _ := filepath.Glob(filepath.Join(path, "*.tmp")); left != nil {
			t.Errorf("%s: %q is left after a restart", failing, left)
		}
		must(t, dir.Close())
	}
}

func TestATornEndIsDroppedButDamageIsRefused(t *testing.T) {
	path, dir, _ := start(t)
	must(t, errors.Join(dir.Append(1, records("one")), dir.Append(2, records("two", "three")), dir.Close()))
	name := filepath.Join(path, logName(1))
	whole, err := os.ReadFile(name)
	must(t, err)
	const firstEnd, secondEnd = 2*headBytes + 4, 4*headBytes + 4 + 10
	for length := headBytes; length <= len(whole); length++ {
		// A power cut that tears the log may lose the record of its end too.
		must(t, errors.Join(os.WriteFile(name, whole[:length], 0o600), os.Remove(filepath.Join(path, endName))))
		var want []string
		if length >= firstEnd {
			want = append(want, "one")
		}
		if length >= secondEnd {
			want = append(want, "two", "three")
		}
		torn := !slices.Contains([]int{headBytes, firstEnd, firstEnd + headBytes, secondEnd, len(whole)}, length)
		if applied, warnings, err := replayAndClose(t, path); err != nil || !slices.Equal(applied, want) || (warnings != nil) != torn {
			t.Fatalf("cut to %d bytes: got %q, %q, %v", length, applied, warnings, err)
		}
	}
	for i := range secondEnd {
		damaged := slices.Clone(whole)
		damaged[i] ^= 0x10
		must(t, os.WriteFile(name, damaged, 0o600))
		_, _, err := replayAndClose(t, path)
		if after, _ := os.ReadFile(name); err == nil || !strings.Contains(err.Error(), "it is damaged") || !slices.Equal(after, damaged) {
			t.Fatalf("byte %d: got %v, or the log was changed", i, err)
		}
	}
}

func TestAGapBetweenPositionsIsDamage(t *testing.T) {
	path, dir, _ := start(t)
	must(t, errors.Join(dir.Append(1, records("one")), dir.Append(3, records("three")), dir.Close()))
	if _, _, err := replayAndClose(t, path); err == nil || !strings.Contains(err.Error(), "has change 3 at byte 100, where 2 is due") {
		t.Errorf("got %v", err)
	}
}

func TestAFrameIsValidOnlyAtItsOwnOffsetInItsOwnLog(t *testing.T) {
	encoded := frame{synced: headBytes, first: 1, records: records("x")}.encode(7, headBytes)
	for _, c := range []struct {
		salt   uint64
		offset int64
		valid  bool
	}{{7, headBytes, true}, {8, headBytes, false}, {7, headBytes + 8, false}} {
		if _, size := decodeFrame(append(make([]byte, c.offset), encoded...), c.salt, c.offset); (size > 0) != c.valid {
			t.Errorf("%+v: the size is %d", c, size)
		}
	}
}

func TestOpenTakesOnlyItsOwnDirectories(t *testing.T) {
	const own = `{"format":1,"source":"files"}`
	for _, c := range []struct {
		files map[string]string
		want  string
	}{
		{map[string]string{"lost+found": "", ".snapshot": "", "state.json.tmp": "{"}, "<nil>"},
		{map[string]string{"state.json": "\ufeff" + own + "\r\n"}, "<nil>"},
		{map[string]string{"notes.txt": ""}, `it holds "notes.txt" but no state.json`},
		{map[string]string{"state.json": `{"format":2}`}, "it has format 2"},
		{map[string]string{"state.json": `{}`}, "does not give a format"},
		{map[string]string{"state.json": `{"format":1,"source":"database"}`}, `of the kind "database", not "files"`},
		{map[string]string{"state.json": own, logName(2): ""}, "checkpoint.lcr is missing"},
	} {
		path := t.TempDir()
		for name, content := range c.files {
			must(t, os.WriteFile(filepath.Join(path, name), []byte(content), 0o600))
		}
		// The second round shows that the first has released the lock.
		for range 2 {
			files, err := Disk(path)
			must(t, err)
			dir, err := Open(files, "files")
			if !strings.Contains(fmt.Sprint(err), c.want) {
				t.Errorf("%q: got %v, want %q", c.files, err, c.want)
			}
			if err == nil {
				must(t, dir.Close())
			}
		}
	}
}

func TestADirectoryHasOneUserAtATime(t *testing.T) {
	path, dir, _ := start(t)
	if _, err := Disk(path); err == nil || !strings.Contains(err.Error(), "another process is using it") {
		t.Errorf("got %v", err)
	}
	must(t, dir.Close())
}
