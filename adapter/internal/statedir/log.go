package statedir

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
)

// A log is the file that records are appended to.
type log struct {
	file         File
	number, salt uint64
	// after is the position that the log follows.
	after        uint64
	size, synced int64
	// spoiled says that a failed write may have left something beyond synced.
	spoiled bool
}

func logName(number uint64) string { return fmt.Sprintf("changes-%06d.log", number) }

// mend cuts off what a failed write left. A failed sync may have dropped any page
// that was waiting, so nothing beyond the last good one is trusted.
func (l *log) mend() error {
	if !l.spoiled {
		return nil
	}
	if err := l.file.Truncate(l.synced); err != nil {
		return err
	}
	if err := l.file.Sync(); err != nil {
		return err
	}
	l.size, l.spoiled = l.synced, false
	l.vouch()
	return nil
}

// vouch needs no sync, and may fail: the next frame says the same.
func (l *log) vouch() {
	if l.synced > headBytes {
		_ = l.write(frame{})
	}
}

func (l *log) write(f frame) error {
	f.synced = l.synced
	encoded := f.encode(l.salt, l.size)
	_, err := l.file.WriteAt(encoded, l.size)
	if err == nil {
		l.size += int64(len(encoded))
	}
	return err
}

// Append returns once the records are on disk, with the positions from first on.
// After an error a restart finds all of them or none, and none once a later call has succeeded.
func (d *Dir) Append(first uint64, records [][]byte) error {
	l := d.log
	if err := l.mend(); err != nil {
		return err
	}
	err := l.write(frame{first: first, records: records})
	if err == nil {
		err = l.file.Sync()
	}
	if err != nil {
		l.spoiled = true
		_ = l.mend() // The next call tries again.
		return err
	}
	l.synced = l.size
	l.vouch()
	return nil
}

// LogBytes returns the size of the records in the present log, with their frames.
func (d *Dir) LogBytes() int64 { return d.log.size - headBytes }

// Rotate returns the number of a log that holds nothing up to this position, which is
// the last one appended, or 0 if a new numbering begins. A checkpoint of the position makes the logs before it needless.
func (d *Dir) Rotate(position uint64) (uint64, error) {
	number := uint64(1)
	if old := d.log; old != nil {
		if err := old.mend(); err != nil || old.size == headBytes && old.after <= position {
			return old.number, err
		}
		number = old.number + 1
	}
	next := &log{number: number, salt: rand.Uint64(), after: position, size: headBytes, synced: headBytes}
	err := d.put(logName(number), bytes.NewReader(encodeHead(next.salt, position)))
	if err == nil {
		next.file, err = d.files.Open(logName(number), os.O_RDWR)
	}
	if err != nil {
		return 0, err
	}
	// All records of the old one are on disk, whatever closing it says.
	_ = d.closeLog()
	d.log = next
	return number, nil
}

func (d *Dir) closeLog() error {
	if d.log == nil {
		return nil
	}
	return errors.Join(d.log.mend(), d.log.file.Sync(), d.log.file.Close())
}
