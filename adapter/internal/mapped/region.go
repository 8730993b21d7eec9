package mapped

import (
	"os"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/lcr-adapter/lcr-adapter/core/memory"
)

// A region is a range of mapped pages.
type region struct {
	data []byte
	// origin says how a copy was made.
	origin string
	// anonymous says that no disk is behind the pages of a copy, so that the kernel cannot drop them.
	anonymous bool
}

// anonymousBytes is the size of all anonymous regions.
var anonymousBytes atomic.Int64

func mapPages(descriptor, size, protection, flags int, anonymous bool) (region, error) {
	start, err := unix.MmapPtr(descriptor, 0, nil, uintptr(size), protection, flags)
	if err != nil {
		return region{}, err
	}
	r := region{data: unsafe.Slice((*byte)(start), size), anonymous: anonymous}
	r.count(+1)
	return r, nil
}

func mapFile(file *os.File, size int, anonymous bool) (region, error) {
	return mapPages(int(file.Fd()), size, unix.PROT_READ, unix.MAP_SHARED, anonymous)
}

func (r *region) start() unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(r.data)) }

func (r *region) size() uintptr { return uintptr(len(r.data)) }

// count adds the region to the memory in use, or with a sign of -1 takes it out.
func (r *region) count(sign int64) {
	bytes := sign * int64(len(r.data))
	memory.CountMapped(bytes, r.anonymous)
	if r.anonymous {
		anonymousBytes.Add(bytes)
	}
}

func (r *region) unmap() {
	_ = unix.MunmapPtr(r.start(), r.size()) // It fails only for a range that is not mapped.
	r.count(-1)
}
