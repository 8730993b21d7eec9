package statedir

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
)

// An FS is one directory. Nothing in it survives a power cut until it is synced:
// contents by [File.Sync], names by Sync.
type FS interface {
	Names() ([]string, error)
	// Open takes the flags of [os.OpenFile].
	Open(name string, flags int) (File, error)
	Rename(from, to string) error
	Remove(name string) error
	Sync() error
	Close() error
}

// A File is an open file of an [FS].
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Truncate(size int64) error
	Sync() error
}

// A disk holds a lock on the directory itself, which the kernel releases however
// the process ends, and which deleting a file cannot break.
type disk struct{ *os.File }

// Disk makes the directory if need be, and keeps other processes out of it until Close.
func Disk(path string) (FS, error) {
	if err := makeDirectory(filepath.Clean(path)); err != nil {
		return nil, err
	}
	directory, err := os.OpenFile(path, os.O_RDONLY|syscall.O_DIRECTORY, 0)
	if err != nil {
		return nil, err
	}
	err = syscall.Flock(int(directory.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		err = errors.New("another process is using it: stop that one, or give each its own directory")
	}
	if err != nil {
		return nil, errors.Join(err, directory.Close())
	}
	return disk{directory}, nil
}

// makeDirectory syncs the parent of each directory that it makes.
func makeDirectory(path string) error {
	parent := filepath.Dir(path)
	if _, err := os.Stat(path); !errors.Is(err, os.ErrNotExist) || parent == path {
		return err
	}
	if err := makeDirectory(parent); err != nil {
		return err
	}
	if err := os.Mkdir(path, 0o700); err != nil && !errors.Is(err, os.ErrExist) {
		return err
	}
	above, err := os.Open(parent)
	if err != nil {
		return err
	}
	return errors.Join(above.Sync(), above.Close())
}

func (d disk) path(name string) string { return d.Name() + string(filepath.Separator) + name }

func (d disk) Names() (names []string, err error) {
	entries, err := os.ReadDir(d.Name())
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names, err
}

func (d disk) Open(name string, flags int) (File, error) {
	return os.OpenFile(d.path(name), flags, 0o600)
}

func (d disk) Rename(from, to string) error { return os.Rename(d.path(from), d.path(to)) }

func (d disk) Remove(name string) error { return os.Remove(d.path(name)) }
