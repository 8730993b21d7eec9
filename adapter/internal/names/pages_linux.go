package names

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for huge pages behind a large array, before it is written.
// Look-ups land at random, and with small pages each also misses the TLB.
func preferHugePages[T byte | uint64](array []T) {
	const worthwhile = 8 << 20
	start := unsafe.SliceData(array)
	size := cap(array) * int(unsafe.Sizeof(*start))
	if size < worthwhile {
		return
	}
	page := os.Getpagesize()
	memory := unsafe.Slice((*byte)(unsafe.Pointer(start)), size)
	memory = memory[-uintptr(unsafe.Pointer(start))%uintptr(page):]
	// A kernel that declines the advice costs only speed.
	_ = unix.Madvise(memory[:len(memory)/page*page], unix.MADV_HUGEPAGE)
}
