// Package mapped maps a file into memory, and counts the references to it.
//
// The garbage collector does not follow pointers into a mapping, so code that reads
// one must hold a reference. The last Release unmaps the file. If a reference is never
// released, the file is unmapped once the [File] itself is unreachable.
package mapped

import (
	"os"
	"runtime"
	"strings"
	"sync/atomic"

	"golang.org/x/sys/unix"
)

// A File is a read-only mapping, safe for many goroutines. A nil File stands for
// memory on the heap, which needs no counting.
type File struct {
	data       []byte
	references atomic.Int64
	cleanup    runtime.Cleanup
	// ballast is heap memory that is never touched. The collector sets its pace by the size of the heap,
	// so without it a process whose data is all mapped would collect after every few megabytes.
	ballast strings.Builder
}

const maxBallast = 64 << 20

// Map returns the first size bytes of a file, with one reference. The mapping outlives the descriptor.
func Map(file *os.File, size int) (*File, error) {
	data, err := unix.Mmap(int(file.Fd()), 0, size, unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return nil, err
	}
	f := &File{data: data}
	f.ballast.Grow(min(size, maxBallast)) // Unlike make, this does not clear the memory.
	f.references.Store(1)
	f.cleanup = runtime.AddCleanup(f, unmap, data)
	return f, nil
}

func unmap(data []byte) { _ = unix.Munmap(data) } // It fails only for a range that is not mapped.

// Bytes returns the content. Writing to it faults.
func (f *File) Bytes() []byte { return f.data }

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
		go unmap(f.data) // That takes tens of milliseconds for each gigabyte, which no request should wait for.
	}
	runtime.KeepAlive(f) // Stop prevents the cleanup only while f is reachable.
}

// Pin keeps the file mapped for as long as f is reachable. It is for values that are
// handed to callers who close nothing. The caller must hold a reference.
func (f *File) Pin() { f.Acquire() }
