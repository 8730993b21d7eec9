package mapped

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

const zfsMagic = 0x2fc12fc1

func fileSystem(file *os.File) uint32 {
	var system unix.Statfs_t
	_ = unix.Fstatfs(int(file.Fd()), &system) // After an error the type is 0, which is on no list.
	return uint32(system.Type)
}

// protect keeps writers off a file. It returns the descriptor that holds the lease, or nil if the file needs none.
func protect(file *os.File) (leased *os.File, err error) {
	switch fileSystem(file) {
	case unix.SQUASHFS_MAGIC, unix.EROFS_SUPER_MAGIC_V1:
		// These formats cannot be written. A read-only mount proves nothing, as another mount may be writable.
		return nil, nil
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.F2FS_SUPER_MAGIC,
		unix.BCACHEFS_SUPER_MAGIC, zfsMagic, unix.TMPFS_MAGIC, unix.OVERLAYFS_SUPER_MAGIC:
		return takeLease(file)
	}
	// A lease binds only this kernel's writers, not those behind NFS, FUSE or a virtual machine's shared folder.
	return nil, errors.New("its file system is not known to be local")
}

func takeLease(file *os.File) (*os.File, error) {
	descriptor, err := unix.FcntlInt(file.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, fmt.Errorf("no descriptor was left for a lease: %w", err)
	}
	leased := os.NewFile(uintptr(descriptor), file.Name())
	// A new lease signals its process, until the owner is cleared. SIGIO could end a program
	// that is not Go's own, while SIGURG is ignored, and Go sends it all the time.
	if _, err = unix.FcntlInt(leased.Fd(), unix.F_SETSIG, int(unix.SIGURG)); err == nil {
		_, err = unix.FcntlInt(leased.Fd(), unix.F_SETLEASE, unix.F_RDLCK)
	}
	if err == nil {
		_, _ = unix.FcntlInt(leased.Fd(), unix.F_SETOWN, 0)
		return leased, nil
	}
	_ = leased.Close()
	switch {
	case errors.Is(err, unix.EAGAIN):
		return nil, errHasWriter
	case errors.Is(err, unix.EACCES):
		return nil, errors.New("the file belongs to another user")
	}
	return nil, fmt.Errorf("the kernel gives no lease on the file: %w", err)
}

// isUnbroken is false once a writer has come, whether or not it still waits.
func isUnbroken(leased *os.File) bool {
	kind, err := unix.FcntlInt(leased.Fd(), unix.F_GETLEASE, 0)
	return err == nil && kind == unix.F_RDLCK
}

// releaseLease closes the descriptor, which may be nil. It reports false if the kernel had
// already taken the lease away. Closing alone would leave the lease to a mapping or a forked child.
func releaseLease(leased *os.File) (wasHeld bool) {
	if leased == nil {
		return false
	}
	_, err := unix.FcntlInt(leased.Fd(), unix.F_SETLEASE, unix.F_UNLCK)
	_ = leased.Close() // Nothing was written.
	return err == nil
}

// writerDelay is a little less than the time for which the kernel holds up a writer.
var writerDelay = sync.OnceValue(func() time.Duration {
	text, _ := os.ReadFile("/proc/sys/fs/lease-break-time")
	seconds, _ := strconv.Atoi(strings.TrimSpace(string(text)))
	// One second is the shortest that the setting can be.
	return time.Duration(max(1, seconds)) * time.Second / 10 * 9
})

// HasWriter reports whether the file is known to be open for writing, other than by this descriptor.
// That can be known only where a lease can be had. It ends any lease on this opening of the file.
func HasWriter(file *os.File) bool {
	flags, err := unix.FcntlInt(file.Fd(), unix.F_GETFL, 0)
	if err != nil || flags&unix.O_ACCMODE != unix.O_RDONLY {
		return false
	}
	leased, err := protect(file)
	releaseLease(leased)
	return errors.Is(err, errHasWriter)
}
