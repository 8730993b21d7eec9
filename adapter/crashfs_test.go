package adapter_test

import (
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"sync"
	"syscall"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/statedir"
)

// A crashFS is a directory in memory that promises no more than POSIX does. At a crash,
// each unsynced sector and each unsynced change of a name survives or not, on its own.
type crashFS struct {
	mu     sync.Mutex
	random *rand.Rand
	// names is what the process sees: durable, with all of pending.
	names, durable map[string]*inode
	pending        []func(map[string]*inode)

	// lifetime counts down the operations until the power fails. One in failEvery of them
	// fails by itself, and capacity bounds the bytes of all files. Zero turns each off.
	lifetime, failEvery, capacity int
	dead                          bool
}

const sector = 48

type inode struct {
	seen, disk []byte
	dirty      map[int]bool
}

func newCrashFS(seed uint64) *crashFS {
	return &crashFS{random: rand.New(rand.NewPCG(seed, 9)), names: map[string]*inode{}, durable: map[string]*inode{}}
}

func (c *crashFS) set(change func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	change()
}

func (c *crashFS) isDead() (dead bool) {
	c.set(func() { dead = c.dead })
	return dead
}

// restart returns what the next process finds. Without a power cut, that is all that this one saw.
func (c *crashFS) restart(powerCut bool) *crashFS {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.dead = true
	next := newCrashFS(c.random.Uint64())
	if !powerCut {
		next.names, next.durable, next.pending = c.names, c.durable, c.pending
		return next
	}
	for _, change := range c.pending {
		if c.random.IntN(2) == 0 {
			change(c.durable)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.durable)) {
		file := c.durable[name]
		c.flush(file, false)
		next.names[name] = &inode{seen: slices.Clone(file.disk), disk: slices.Clone(file.disk), dirty: map[int]bool{}}
	}
	next.durable = maps.Clone(next.names)
	return next
}

// flush writes all dirty sectors, or else some. Linux forgets the others after a failed sync too.
func (c *crashFS) flush(file *inode, all bool) {
	size := len(file.seen)
	if low, high := min(size, len(file.disk)), max(size, len(file.disk)); !all {
		size = []int{low, high, low + c.random.IntN(high-low+1)}[c.random.IntN(3)]
	}
	file.disk = resize(file.disk, size)
	for _, i := range slices.Sorted(maps.Keys(file.dirty)) {
		if start := i * sector; start < min(size, len(file.seen)) && (all || c.random.IntN(2) == 0) {
			copy(file.disk[start:], file.seen[start:min(start+sector, len(file.seen))])
		}
	}
	clear(file.dirty)
}

func resize(content []byte, size int) []byte {
	return append(content[:min(size, len(content))], make([]byte, max(0, size-len(content)))...)
}

// do runs an operation, which is told whether it is to fail halfway.
func (c *crashFS) do(operation func(fails bool) error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.lifetime--; c.lifetime == 0 || c.dead {
		c.dead = true
		return syscall.EIO
	}
	fails := c.failEvery > 0 && c.random.IntN(c.failEvery) == 0
	if err := operation(fails); err != nil || !fails {
		return err
	}
	return syscall.EIO
}

func (c *crashFS) changeNames(change func(map[string]*inode)) {
	change(c.names)
	c.pending = append(c.pending, change)
}

func (c *crashFS) Names() (names []string, err error) {
	err = c.do(func(bool) error { names = slices.Sorted(maps.Keys(c.names)); return nil })
	return names, err
}

func (c *crashFS) Open(name string, flags int) (opened statedir.File, err error) {
	err = c.do(func(bool) error {
		if flags&os.O_CREATE != 0 {
			created := &inode{dirty: map[int]bool{}}
			c.changeNames(func(names map[string]*inode) { names[name] = created })
		}
		if c.names[name] == nil {
			return os.ErrNotExist
		}
		opened = crashFile{c, c.names[name]}
		return nil
	})
	return opened, err
}

func (c *crashFS) Rename(from, to string) error {
	return c.do(func(fails bool) error {
		if file := c.names[from]; !fails || c.random.IntN(2) == 0 {
			c.changeNames(func(names map[string]*inode) { delete(names, from); names[to] = file })
		}
		return nil
	})
}

func (c *crashFS) Remove(name string) error {
	return c.do(func(fails bool) error {
		if !fails {
			c.changeNames(func(names map[string]*inode) { delete(names, name) })
		}
		return nil
	})
}

func (c *crashFS) Stat(name string) (info statedir.Info, err error) {
	err = c.do(func(bool) error {
		file := c.names[name]
		if file == nil {
			return os.ErrNotExist
		}
		info = statedir.Info{Inode: uint64(reflect.ValueOf(file).Pointer()), Size: int64(len(file.seen))}
		return nil
	})
	return info, err
}

func (c *crashFS) InPlace() error { return nil }

func (c *crashFS) Sync() error {
	return c.do(func(fails bool) error {
		if !fails {
			c.durable, c.pending = maps.Clone(c.names), nil
		}
		return nil
	})
}

func (c *crashFS) Close() error { return nil }

func (c *crashFS) used() (bytes int) {
	for _, file := range c.names {
		bytes += len(file.seen)
	}
	return bytes
}

type crashFile struct {
	fs *crashFS
	*inode
}

func (f crashFile) ReadAt(into []byte, offset int64) (count int, err error) {
	err = f.fs.do(func(bool) error {
		if count = copy(into, f.seen[min(int(offset), len(f.seen)):]); count < len(into) {
			return io.EOF
		}
		return nil
	})
	return count, err
}

func (f crashFile) WriteAt(content []byte, offset int64) (count int, err error) {
	err = f.fs.do(func(fails bool) (err error) {
		if count = len(content); fails {
			count = f.fs.random.IntN(count + 1)
		}
		if room := f.fs.capacity - f.fs.used() + len(f.seen) - int(offset); f.fs.capacity > 0 && count > room {
			count, err = max(0, room), syscall.ENOSPC
		}
		f.seen = resize(f.seen, max(len(f.seen), int(offset)+count))
		copy(f.seen[offset:], content[:count])
		for i := int(offset) / sector; i*sector < int(offset)+count; i++ {
			f.dirty[i] = true
		}
		return err
	})
	return count, err
}

func (f crashFile) Truncate(size int64) error {
	return f.fs.do(func(fails bool) error {
		if !fails {
			f.seen = resize(f.seen, int(size))
		}
		return nil
	})
}

func (f crashFile) Sync() error {
	return f.fs.do(func(fails bool) error { f.fs.flush(f.inode, !fails); return nil })
}

func (f crashFile) Close() error { return nil }
