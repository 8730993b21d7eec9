//go:build unix

package container

import (
	"os"
	"runtime"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// mapFile maps a file for as long as anything points into it.
//
// No owner could know when to unmap: callers keep names, which are strings inside
// the file, and the garbage collector does not follow pointers out of its heap. So
// the file is mapped over an untouched array on the heap. Every slice and string
// keeps that array alive, and its finalizer puts ordinary memory back before the
// runtime may use the addresses again. The runtime never moves such an array, and
// neither reads nor writes it while it lives, as it holds no pointers.
func mapFile(file *os.File, size int) ([]byte, error) {
	// A fixed mapping that fails may leave a hole, so a free one tries the file first.
	trial, err := unix.Mmap(int(file.Fd()), 0, size, unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return nil, err
	}
	if err := unix.Munmap(trial); err != nil {
		return nil, err
	}

	page := os.Getpagesize()
	length, alignment := size+-size&(page-1), page
	if size >= hugePage {
		alignment = hugePage
	}
	array := uncleared(length + alignment)
	skip := -uintptr(unsafe.Pointer(array)) % uintptr(alignment)
	start := unsafe.Add(unsafe.Pointer(array), skip)
	var release func(*byte)
	release = func(array *byte) {
		if mapAt(unsafe.Add(unsafe.Pointer(array), skip), length, -1, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON) != nil {
			runtime.SetFinalizer(array, release) // keeps the array from reuse, and tries again
		}
	}
	// Unlike a cleanup, a finalizer runs before the memory is freed.
	runtime.SetFinalizer(array, release)
	if err := mapAt(start, length, int(file.Fd()), unix.PROT_READ, unix.MAP_SHARED); err != nil {
		return nil, err
	}
	return unsafe.Slice((*byte)(start), size), nil
}

// mapAt is exempt from pointer checks, which take the address that comes back for arithmetic gone astray.
//
//go:nocheckptr
func mapAt(start unsafe.Pointer, length, descriptor, protection, flags int) error {
	_, err := unix.MmapPtr(descriptor, 0, start, uintptr(length), protection, flags|unix.MAP_FIXED)
	return err
}

// uncleared allocates without the clearing by which make may fault in every page.
func uncleared(size int) *byte {
	var array strings.Builder
	array.Grow(size)
	array.WriteByte(0)
	return unsafe.StringData(array.String())
}
