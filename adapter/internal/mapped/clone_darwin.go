package mapped

import (
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// clone returns an unnamed file that shares the blocks of the given one until either is written.
// It works on the APFS volume that has the temporary folder.
func clone(file *os.File) (*os.File, error) {
	folder, err := os.MkdirTemp("", "lcr-snapshot-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	path := filepath.Join(folder, "clone")
	if err := unix.Fclonefileat(int(file.Fd()), unix.AT_FDCWD, path, 0); err != nil {
		return nil, err
	}
	return os.Open(path)
}
