package mapped

import (
	"fmt"
	"math"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// clone returns an unnamed file that shares the blocks of the given one until either is written.
func clone(file *os.File) (cloned *os.File, err error) {
	for _, folder := range []string{filepath.Dir(file.Name()), os.TempDir()} {
		if cloned, err = createUnnamed(folder); err != nil {
			continue
		}
		if err = unix.IoctlFileClone(int(cloned.Fd()), int(file.Fd())); err == nil {
			return cloned, nil
		}
		_ = cloned.Close()
	}
	return nil, err
}

func createUnnamed(folder string) (*os.File, error) {
	return os.OpenFile(folder, unix.O_TMPFILE|os.O_RDWR|os.O_EXCL, 0o600)
}

func isInMemory(file *os.File) bool { return fileSystem(file) == unix.TMPFS_MAGIC }

func physicalMemory() int64 {
	var system unix.Sysinfo_t
	if unix.Sysinfo(&system) != nil {
		return math.MaxInt64
	}
	return int64(system.Totalram) * int64(system.Unit)
}

// preferHugePages saves most page faults of a copy. A kernel that declines costs only speed.
func preferHugePages(pages []byte) { _ = unix.Madvise(pages, unix.MADV_HUGEPAGE) }

// moveOver replaces the pages of a region of the same size, in one step for all threads. It uses r up.
func (r *region) moveOver(target *region) error {
	if _, err := unix.MremapPtr(r.start(), r.size(), target.start(), target.size(), unix.MREMAP_MAYMOVE|unix.MREMAP_FIXED); err != nil {
		r.unmap()
		return fmt.Errorf("its copy could not be put in its place: %w", err)
	}
	target.count(-1)
	target.anonymous = r.anonymous
	return nil
}
