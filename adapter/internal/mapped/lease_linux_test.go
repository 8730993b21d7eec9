package mapped

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/lcr-adapter/lcr-adapter/core/memory"
)

// specimen ends in the middle of a page.
func specimen(t *testing.T, size int) (path string, content []byte) {
	t.Helper()
	content = make([]byte, size+123)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(content)
	path = filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, content, 0o600))
	return path, content
}

func openShared(t *testing.T, path string) *File {
	t.Helper()
	file := open(t, path)
	t.Cleanup(file.Release)
	if strings.Contains(file.Sharing(), "not known to be local") {
		t.Skip("the temporary folder is not on a local file system")
	}
	wantSharing(t, file, "shared")
	return file
}

func wantSharing(t *testing.T, file *File, prefix string) {
	t.Helper()
	// The writer goes on a moment before the outcome is recorded.
	_, _ = file.mapping.check()
	if got := file.Sharing(); !strings.HasPrefix(got, prefix) && (prefix == "shared" || !strings.HasPrefix(got, "cloned")) {
		t.Fatalf("the file is %q, want %q", got, prefix)
	}
}

func wantContent(t *testing.T, file *File, content []byte) {
	t.Helper()
	if same, err := bytes.Equal(file.Bytes(), content), file.Err(); !same || err != nil {
		t.Errorf("the content is the same: %v, with the error %v", same, err)
	}
}

func useWays(t *testing.T, list *[]way, ways ...way) {
	before := *list
	*list = ways
	t.Cleanup(func() { *list = before })
}

func overwrite(path string) error { return os.WriteFile(path, []byte("other"), 0o600) }

func TestNoWriterChangesWhatReadersSee(t *testing.T) {
	for name, write := range map[string]func(path string) error{
		"overwrite": overwrite,
		"truncate":  func(path string) error { return os.Truncate(path, 0) },
		"by another name": func(path string) error {
			return errors.Join(os.Link(path, path+"2"), os.Remove(path), overwrite(path+"2"))
		},
		"without blocking": func(path string) error {
			for {
				descriptor, err := unix.Open(path, unix.O_WRONLY|unix.O_NONBLOCK|unix.O_TRUNC, 0)
				if !errors.Is(err, unix.EWOULDBLOCK) {
					return errors.Join(err, unix.Close(descriptor))
				}
				time.Sleep(time.Millisecond)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			path, content := specimen(t, 1<<18)
			ctx, stop := context.WithCancel(t.Context())
			var readers sync.WaitGroup
			files := []*File{openShared(t, path), openShared(t, path)}
			for _, file := range files {
				readers.Go(func() {
					for ctx.Err() == nil && !t.Failed() {
						wantContent(t, file, content)
					}
				})
			}
			// Releasing one mapping must leave the leases of the others.
			open(t, path).Release()
			err := write(path)
			stop()
			readers.Wait()
			must(t, err)
			for _, file := range files {
				wantSharing(t, file, "copied to an unnamed file")
				wantContent(t, file, content)
			}
		})
	}
}

func TestEachWayOfCopyingGivesTheContentAndLeavesNoFile(t *testing.T) {
	for _, c := range []struct {
		way    way
		origin string
	}{{toOwnFolder, "copied to an unnamed file"}, {toTemporaryFolder, "copied to an unnamed file"}, {toSpareMemory, "copied to memory"}} {
		path, content := specimen(t, bytesPerCopy)
		t.Setenv("TMPDIR", filepath.Dir(path))
		useWays(t, &waysAtBreak, c.way)
		useWays(t, &waysAtOpen, c.way)
		shared, news := openShared(t, path), make(chan string, 1)
		shared.Notify(func(message string) { news <- message })
		writer, err := os.OpenFile(path, os.O_WRONLY, 0)
		must(t, err)
		late := open(t, path)
		must(t, errors.Join(writer.Truncate(0), writer.Close()))
		wantContent(t, shared, content)
		wantContent(t, late, content)
		if message := <-news; !strings.Contains(message, path+" was "+c.origin) || !strings.Contains(message, "because a program opened the file for writing") {
			t.Errorf("the warning is %q", message)
		}
		if got := late.Sharing(); !strings.HasPrefix(got, c.origin) || !strings.HasSuffix(got, "because the file was open for writing") {
			t.Errorf("the file that was opened late is %q", got)
		}
		if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
			t.Errorf("the folder holds %v", entries)
		}
		late.Release()
	}
}

func TestACopyThatDoesNotFitInMemoryGoesToDisk(t *testing.T) {
	path, content := specimen(t, 1<<20)
	writer, err := os.OpenFile(path, os.O_WRONLY, 0)
	must(t, err)
	defer func() { must(t, writer.Close()) }()
	if isInMemory(writer) {
		t.Skip("the temporary folder is not on a disk")
	}
	before := debug.SetMemoryLimit(int64(len(content)))
	file := open(t, path)
	debug.SetMemoryLimit(before)
	memory.Limit() // It reads the setting again.
	defer file.Release()
	wantSharing(t, file, "copied to an unnamed file")
	wantContent(t, file, content)
}

func wantLoss(t *testing.T, file *File, cause string) {
	t.Helper()
	if err := file.Err(); err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v, want %q", err, cause)
	}
	// Reading must not fault, although the file is shorter now.
	if zeros := bytes.Count(file.Bytes(), []byte{0}); zeros != len(file.Bytes()) {
		t.Errorf("only %d bytes are zero", zeros)
	}
}

func TestWithoutRoomForACopyTheContentIsLostAndTheWriterGoesOn(t *testing.T) {
	useWays(t, &waysAtBreak, func(context.Context, *os.File, int) (region, error) { return region{}, unix.ENOSPC })
	path, _ := specimen(t, 1<<16)
	file := openShared(t, path)
	must(t, overwrite(path))
	wantLoss(t, file, "no space left")
}

// expire does what the kernel and the clock do when a writer has waited too long.
func expire(t *testing.T, m *mapping) {
	m.trustedUntil.Store(now())
	if _, err := unix.FcntlInt(m.leased.Fd(), unix.F_SETLEASE, unix.F_UNLCK); err != nil {
		t.Error(err)
	}
}

func TestALeaseThatExpiredIsNoticedWithoutWaitingForThePoll(t *testing.T) {
	path, content := specimen(t, 1<<16)
	file := openShared(t, path)
	// After a long stop without a writer, nothing is lost.
	file.mapping.trustedUntil.Store(now())
	wantContent(t, file, content)
	wantSharing(t, file, "shared")

	file.mapping.mu.Lock()
	expire(t, file.mapping)
	err := overwrite(path)
	file.mapping.mu.Unlock()
	must(t, err)
	wantLoss(t, file, errTooLate.Error())
}

func TestACopyThatOutlastsTheLeaseIsNotTrusted(t *testing.T) {
	path, _ := specimen(t, 1<<16)
	file := openShared(t, path)
	file.mapping.mu.Lock()
	useWays(t, &waysAtBreak, func(ctx context.Context, from *os.File, size int) (region, error) {
		defer expire(t, file.mapping)
		return toMemory(ctx, from, size)
	})
	file.mapping.mu.Unlock()
	must(t, overwrite(path))
	wantLoss(t, file, errTooLate.Error())
}

func TestALeaseSendsNoSignalAndEndsWithTheLastReference(t *testing.T) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, unix.SIGIO)
	defer signal.Stop(signals)
	path, _ := specimen(t, 0)
	openShared(t, path)
	must(t, overwrite(path))

	// A copy of the descriptor, as in a forked child, must not keep the lease.
	opened, err := os.Open(path)
	must(t, err)
	defer func() { must(t, opened.Close()) }()
	file, err := Open(t.Context(), opened)
	must(t, err)
	if !isUnbroken(opened) {
		t.Fatalf("the file is %q", file.Sharing())
	}
	file.Release()
	for deadline := time.Now().Add(time.Minute); isUnbroken(opened); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the lease is still held")
		}
	}
	if len(signals) > 0 {
		t.Error("SIGIO was sent")
	}
}

func BenchmarkOpen(b *testing.B) {
	const size = 256 << 20
	path := filepath.Join(b.TempDir(), "file")
	must(b, os.WriteFile(path, bytes.Repeat([]byte{1}, size), 0o600))
	touchEachPage := func(b *testing.B) {
		b.SetBytes(size)
		for b.Loop() {
			file := open(b, path)
			for at := 0; at < size; at += 4096 {
				if file.Bytes()[at] != 1 {
					b.Fatalf("byte %d differs", at)
				}
			}
			file.Release()
		}
	}
	b.Run("shared", touchEachPage)
	writer, err := os.OpenFile(path, os.O_WRONLY, 0)
	must(b, err)
	b.Run("copied", touchEachPage)
	must(b, writer.Close())
}

func BenchmarkErr(b *testing.B) {
	path := filepath.Join(b.TempDir(), "file")
	must(b, overwrite(path))
	file := open(b, path)
	defer file.Release()
	for b.Loop() {
		if err := file.Err(); err != nil {
			b.Fatal(err)
		}
	}
}
