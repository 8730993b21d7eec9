package dense

import (
	"os"
	"syscall"
	"unsafe"
)

func adviseHugePages(memory []byte) {
	page := uintptr(os.Getpagesize())
	skip := -uintptr(unsafe.Pointer(&memory[0])) % page
	// A kernel without huge pages refuses; the array works all the same.
	_ = syscall.Madvise(memory[skip:], syscall.MADV_HUGEPAGE)
}
