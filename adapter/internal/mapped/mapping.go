package mapped

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"
)

// pollInterval is how long a writer may wait before it is noticed. The kernel could send a
// signal instead, but signals belong to the program that embeds this library.
const pollInterval = 100 * time.Millisecond

const forever = math.MaxInt64

var processStart = time.Now()

func now() int64 { return int64(time.Since(processStart)) }

// The reasons not to share a file.
var (
	errHasWriter = errors.New("the file was open for writing")
	errBroken    = errors.New("a program opened the file for writing")
)

// A mapping is the memory of a File. Its address never changes.
//
// The kernel holds up a writer for a limited time. So a lease that was unbroken at one
// moment vouches for the content until that time has passed, even if this process is stopped.
type mapping struct {
	region
	name string
	// trustedUntil is the time, by now, before which the content cannot have changed.
	trustedUntil atomic.Int64
	sharing      atomic.Pointer[string]
	warn         atomic.Pointer[func(string)]

	mu sync.Mutex
	// leased is nil unless the file itself is mapped under a lease, and opened describes it at the start.
	leased *os.File
	opened fs.FileInfo
	lost   error
}

// share maps the file itself, or returns why that is not safe.
func (m *mapping) share(file *os.File) (err error) {
	asked := now()
	leased, err := protect(file)
	if err != nil {
		return err
	}
	// Only now is the size final.
	if m.opened, err = file.Stat(); err == nil {
		m.region, err = mapFile(file, int(m.opened.Size()), false)
	}
	if err != nil {
		releaseLease(leased)
		return fmt.Errorf("the file cannot be mapped: %w", err)
	}
	m.sharing.Store(new("shared"))
	if leased != nil {
		m.leased = leased
		m.trustedUntil.Store(asked + int64(writerDelay()))
		time.AfterFunc(pollInterval, m.poll)
	}
	return nil
}

func (m *mapping) describe(private region, cause error) {
	m.sharing.Store(new(fmt.Sprintf("%s, because %v", private.origin, cause)))
}

func (m *mapping) poll() {
	if stillLeased, _ := m.check(); stillLeased {
		time.AfterFunc(pollInterval, m.poll)
	}
}

func (m *mapping) err() error {
	until := m.trustedUntil.Load()
	if until == forever || now() < until {
		return nil
	}
	_, err := m.check()
	return err
}

// check renews the trust in the lease, or makes way for a writer.
func (m *mapping) check() (stillLeased bool, lost error) {
	var news string
	// The warning comes after the unlock, since its receiver may ask for the status.
	defer func() {
		if warn := m.warn.Load(); news != "" && warn != nil && *warn != nil {
			(*warn)(news)
		}
	}()
	m.mu.Lock()
	defer m.mu.Unlock()
	asked := now()
	switch {
	case m.leased == nil:
		return false, m.lost
	case isUnbroken(m.leased):
		m.trustedUntil.Store(asked + int64(writerDelay()))
		return true, nil
	}
	if err := m.moveToCopy(); err != nil {
		m.lost = fmt.Errorf("not ready: the snapshot %s was opened for writing while in use, and %w; reload or restart", m.name, err)
		news = m.lost.Error()
		return false, m.lost
	}
	m.trustedUntil.Store(forever)
	news = fmt.Sprintf("the snapshot %s was %s; the graph stays as it was until a reload", m.name, *m.sharing.Load())
	return false, nil
}

var errTooLate = errors.New("this process was stopped or slow for longer than the kernel lets a writer wait")

// moveToCopy ends the lease. After an error the memory holds zeros, which unlike a truncated file cannot fault.
func (m *mapping) moveToCopy() error {
	var private region
	err := errTooLate
	if now() < m.trustedUntil.Load() || !HasChanged(m.leased, m.opened) {
		private, err = privateCopy(context.Background(), m.leased, len(m.data), waysAtBreak)
	}
	if err == nil {
		err = private.moveOver(&m.region)
	}
	if err != nil {
		m.discard()
	}
	heldThroughout := releaseLease(m.leased)
	m.leased = nil
	switch {
	case !heldThroughout:
		m.discard()
		return errTooLate
	case err != nil:
		return err
	}
	m.describe(private, errBroken)
	return nil
}

// discard withdraws the trust first, so that whoever reads a zero then gets an error.
func (m *mapping) discard() {
	m.trustedUntil.Store(math.MinInt64)
	// If this fails the old pages stay, and Err reports all the same.
	_, _ = unix.MmapPtr(-1, 0, m.start(), m.size(), unix.PROT_READ, unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_FIXED)
}

// closeInBackground returns at once. Unmapping takes tens of milliseconds for each gigabyte, which no request should wait for.
func (m *mapping) closeInBackground() {
	go func() {
		m.mu.Lock()
		defer m.mu.Unlock()
		releaseLease(m.leased)
		m.leased = nil
		m.unmap()
	}()
}

// HasChanged reports whether an open file has another size or time of modification than before.
// Renaming or removing a file changes neither.
func HasChanged(file *os.File, before fs.FileInfo) bool {
	after, err := file.Stat()
	return err != nil || after.Size() != before.Size() || !after.ModTime().Equal(before.ModTime())
}
