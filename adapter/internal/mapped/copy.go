package mapped

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sys/unix"

	"github.com/lcr-adapter/lcr-adapter/core/memory"
)

// A way makes a copy of a file's first size bytes that no other program can reach.
type way func(ctx context.Context, file *os.File, size int) (region, error)

// At the start, memory is the fastest place. Later a disk comes first: every process that shared
// the file copies it at the same moment, and nobody has planned memory for that.
var (
	waysAtOpen  = []way{toClone, toSpareMemory, toOwnFolder, toTemporaryFolder, toMemory}
	waysAtBreak = []way{toClone, toOwnFolder, toTemporaryFolder, toSpareMemory}
)

// privateCopy takes the first way that works.
func privateCopy(ctx context.Context, file *os.File, size int, ways []way) (private region, err error) {
	for _, copyBy := range ways {
		private, err = copyBy(ctx, file, size)
		switch {
		case err == nil || ctx.Err() != nil && errors.Is(err, ctx.Err()):
			return private, err
		case errors.Is(err, io.EOF):
			return region{}, errors.New("it became shorter while it was being copied")
		}
	}
	return region{}, fmt.Errorf("no copy of it could be made on disk or in memory: %w", err)
}

func toClone(_ context.Context, file *os.File, size int) (region, error) {
	cloned, err := clone(file)
	if err != nil {
		return region{}, err
	}
	defer func() { _ = cloned.Close() }() // The mapping keeps the file.
	info, err := cloned.Stat()
	if err != nil || info.Size() < int64(size) {
		return region{}, cmp.Or(err, io.EOF)
	}
	private, err := mapFile(cloned, size, false)
	private.origin = "cloned"
	return private, err
}

func toOwnFolder(ctx context.Context, file *os.File, size int) (region, error) {
	folder := filepath.Dir(file.Name())
	target, err := createUnnamed(folder)
	if err != nil {
		return region{}, err
	}
	return toFile(ctx, file, size, target, folder)
}

func toTemporaryFolder(ctx context.Context, file *os.File, size int) (region, error) {
	target, err := os.CreateTemp("", "lcr-snapshot-")
	if err != nil {
		return region{}, err
	}
	if err := os.Remove(target.Name()); err != nil {
		return region{}, errors.Join(err, target.Close())
	}
	return toFile(ctx, file, size, target, os.TempDir())
}

// bytesPerCopy is how much is copied between two checks of the context.
const bytesPerCopy = 8 << 20

// toFile closes the target.
func toFile(ctx context.Context, file *os.File, size int, target *os.File, folder string) (region, error) {
	defer func() { _ = target.Close() }() // The mapping keeps the file.
	inMemory := isInMemory(target)
	if inMemory && !fitsInMemory(size) {
		return region{}, errNoSpareMemory
	}
	_, err := file.Seek(0, io.SeekStart)
	for done := 0; done < size && err == nil; done += bytesPerCopy {
		_, err = io.CopyN(target, file, int64(min(bytesPerCopy, size-done)))
		err = cmp.Or(err, ctx.Err())
	}
	if err != nil {
		return region{}, err
	}
	private, err := mapFile(target, size, inMemory)
	private.origin = "copied to an unnamed file in " + folder
	return private, err
}

var errNoSpareMemory = errors.New("it would take over half of the memory that the process may use")

func memoryLimit() int64 { return min(cmp.Or(memory.Limit(), math.MaxInt64), physicalMemory()) }

func fitsInMemory(size int) bool {
	return anonymousBytes.Load()+int64(size) <= memoryLimit()/2
}

func toSpareMemory(ctx context.Context, file *os.File, size int) (region, error) {
	if !fitsInMemory(size) {
		return region{}, errNoSpareMemory
	}
	return toMemory(ctx, file, size)
}

// toMemory reads on all cores.
func toMemory(ctx context.Context, file *os.File, size int) (region, error) {
	private, err := allocate(ctx, size)
	if err != nil {
		return region{}, err
	}
	private.origin = "copied to memory"
	preferHugePages(private.data)
	tasks, running := errgroup.WithContext(ctx)
	tasks.SetLimit(runtime.GOMAXPROCS(0))
	for first := 0; first < size && running.Err() == nil; first += bytesPerCopy {
		tasks.Go(func() error {
			_, err := file.ReadAt(private.data[first:min(size, first+bytesPerCopy)], int64(first))
			return err
		})
	}
	if err := cmp.Or(tasks.Wait(), ctx.Err(), unix.Mprotect(private.data, unix.PROT_READ)); err != nil {
		private.unmap()
		return region{}, err
	}
	return private, nil
}

// allocate maps writable pages, if there is room for them under the memory limit.
func allocate(ctx context.Context, size int) (region, error) {
	ctx, release := memory.Open(ctx)
	defer release()
	if err := memory.Charge(ctx, int64(size)); err != nil {
		return region{}, err
	}
	return mapPages(-1, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON, true)
}
