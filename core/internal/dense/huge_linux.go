package dense

import (
	"os"
	"syscall"
	"unsafe"
)

func adviseHugePages(memory []byte) { advise(memory, syscall.MADV_HUGEPAGE) }

func releasePages(memory []byte) { advise(memory, syscall.MADV_DONTNEED) }

// advise leaves out the pages at the two ends, which may hold other things too.
func advise(memory []byte, advice int) {
	page := os.Getpagesize()
	memory = memory[-uintptr(unsafe.Pointer(&memory[0]))%uintptr(page):]
	// If the kernel refuses, the array works all the same.
	_ = syscall.Madvise(memory[:len(memory)/page*page], advice)
}
