package statedir

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"time"
)

// An FS is one directory. Nothing in it survives a power cut until it is synced:
// contents by [File.Sync], names by Sync.
type FS interface {
	Names() ([]string, error)
	// Open takes the flags of [os.OpenFile].
	Open(name string, flags int) (File, error)
	Rename(from, to string) error
	Remove(name string) error
	Stat(name string) (Info, error)
	// InPlace fails with [os.ErrNotExist] if the directory's path no longer leads to it.
	InPlace() error
	Sync() error
	Close() error
}

// Info describes a file of an [FS].
type Info struct {
	// Inode tells the file from any other, for as long as it is open.
	Inode    uint64
	Size     int64
	Modified time.Time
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
	return lockDirectory(path, syscall.LOCK_EX)
}

// DiskToRead needs the directory to exist, and keeps out only processes that write to it.
func DiskToRead(path string) (FS, error) { return lockDirectory(path, syscall.LOCK_SH) }

// ErrInUse means that another process has the directory open.
var ErrInUse = errors.New("another process is using it")

func lockDirectory(path string, kind int) (FS, error) {
	directory, err := os.OpenFile(path, os.O_RDONLY|syscall.O_DIRECTORY, 0)
	if err != nil {
		return nil, err
	}
	err = syscall.Flock(int(directory.Fd()), kind|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		err = ErrInUse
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

func (d disk) Stat(name string) (Info, error) {
	found, err := os.Stat(d.path(name))
	if err != nil {
		return Info{}, err
	}
	info := Info{Size: found.Size(), Modified: found.ModTime()}
	if system, isUnix := found.Sys().(*syscall.Stat_t); isUnix {
		info.Inode = system.Ino
	}
	return info, nil
}

func (d disk) InPlace() error {
	found, err := os.Stat(d.Name())
	if errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("it has been removed or moved%.0w", os.ErrNotExist)
	}
	if err != nil {
		return err
	}
	locked, err := d.File.Stat()
	if err == nil && !os.SameFile(found, locked) {
		err = fmt.Errorf("another has taken its place%.0w", os.ErrNotExist)
	}
	return err
}

func (d disk) Rename(from, to string) error { return os.Rename(d.path(from), d.path(to)) }

func (d disk) Remove(name string) error { return os.Remove(d.path(name)) }
