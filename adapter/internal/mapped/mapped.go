// Package mapped puts a file into memory in such a way that no writer can change it there,
// and counts the references to it.
//
// A mapping shows whatever is written to its file, and faults where the file was cut. So the
// file itself is mapped only under a lease, with which the kernel holds up a writer until the
// mapping has moved to a private copy. Without a lease, the copy is made at the start.
//
// The garbage collector does not follow pointers into a mapping, so code that reads
// one must hold a reference. The last Release unmaps the file. If a reference is never
// released, the file is unmapped once the [File] itself is unreachable.
package mapped

import (
	"context"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
)

// A File is a read-only mapping, safe for many goroutines. A nil File stands for
// memory on the heap, which needs no counting.
type File struct {
	// mapping is apart from the File so that the timer of its lease does not keep the File reachable.
	mapping    *mapping
	references atomic.Int64
	cleanup    runtime.Cleanup
	// ballast is heap memory that is never touched. The collector sets its pace by the size of the heap,
	// so without it a process whose data is all mapped would collect after every few megabytes.
	ballast strings.Builder
}

const maxBallast = 64 << 20

// Open returns the content of a file with one reference, or nil for a file that is empty or not regular.
// A lease belongs to one opening of a file, so each call needs its own. The caller may then close it.
//
// A file that was being written may give a mixture of contents, which the caller's checksums must refuse.
func Open(ctx context.Context, file *os.File) (*File, error) {
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return nil, err
	}
	m := &mapping{name: file.Name()}
	m.trustedUntil.Store(forever)
	if obstacle := m.share(file); obstacle != nil {
		m.region, err = privateCopy(ctx, file, int(info.Size()), waysAtOpen)
		if err != nil {
			return nil, err
		}
		m.describe(m.region, obstacle)
	}
	f := &File{mapping: m}
	f.ballast.Grow(int(min(int64(len(m.data)), maxBallast, memoryLimit()/16))) // Unlike make, this does not clear the memory.
	f.references.Store(1)
	f.cleanup = runtime.AddCleanup(f, (*mapping).closeInBackground, m)
	return f, nil
}

// Bytes returns the content. Writing to it faults.
func (f *File) Bytes() []byte { return f.mapping.data }

// Err returns nil if all that has been read from the file so far is what it held when it was opened.
// Otherwise the content is lost for good. That takes a writer who waited longer than the kernel
// allows, as for a stopped process, or no room for a copy. It costs one reading of the clock at most.
func (f *File) Err() error {
	if f == nil {
		return nil
	}
	return f.mapping.err()
}

// Sharing tells an operator whether the file is shared with other processes, or else why it was copied.
func (f *File) Sharing() string {
	if f == nil {
		return ""
	}
	return *f.mapping.sharing.Load()
}

// Notify sets the function that is told when a writer ends the sharing. It may be nil.
func (f *File) Notify(warn func(message string)) {
	if f != nil {
		f.mapping.warn.Store(&warn)
	}
}

// Acquire takes a reference. It reports false if the file has been unmapped, which
// cannot happen while the caller holds another reference.
func (f *File) Acquire() bool {
	if f == nil {
		return true
	}
	for count := f.references.Load(); count > 0; count = f.references.Load() {
		if f.references.CompareAndSwap(count, count+1) {
			return true
		}
	}
	return false
}

// Release gives a reference back.
func (f *File) Release() {
	if f != nil && f.references.Add(-1) == 0 {
		f.cleanup.Stop()
		f.mapping.closeInBackground()
	}
	runtime.KeepAlive(f) // Stop prevents the cleanup only while f is reachable.
}

// Pin keeps the file mapped for as long as f is reachable. It is for values that are
// handed to callers who close nothing. The caller must hold a reference.
func (f *File) Pin() { f.Acquire() }
