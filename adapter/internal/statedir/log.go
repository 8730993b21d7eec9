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
	file                File
	number, salt, inode uint64
	// after is the position before the log's first record, and last that of its last.
	after, last  uint64
	size, synced int64
	// acknowledged is where the last frame with records ends.
	acknowledged int64
	// dirtyTail says that a failed write may have left something beyond synced.
	dirtyTail bool
}

func logName(number uint64) string { return fmt.Sprintf("changes-%06d.log", number) }

// truncateTail cuts off what a failed write left. A failed sync may have dropped any page
// that was waiting, so nothing beyond the last good one is trusted.
func (l *log) truncateTail() error {
	if !l.dirtyTail {
		return nil
	}
	if err := l.file.Truncate(l.synced); err != nil {
		return err
	}
	if err := l.file.Sync(); err != nil {
		return err
	}
	l.size, l.dirtyTail = l.synced, false
	l.writeSyncMarker()
	return nil
}

// writeSyncMarker records how much of the file is on disk. It needs no sync, and may fail,
// because the next frame records that too.
func (l *log) writeSyncMarker() {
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
	if err := l.truncateTail(); err != nil {
		return err
	}
	err := l.write(frame{first: first, records: records})
	if err == nil {
		err = l.file.Sync()
	}
	if err != nil {
		l.dirtyTail = true
		_ = l.truncateTail() // The next call tries again.
		return err
	}
	l.synced, l.acknowledged, l.last = l.size, l.size, first+uint64(len(records))-1
	l.writeSyncMarker()
	_ = d.writeEnd() // An older end is still true.
	return nil
}

// LogBytes returns the size of the records in the present log, with their frames.
func (d *Dir) LogBytes() int64 {
	if d.log == nil {
		return 0
	}
	return d.log.size - headBytes
}

// Rotate starts a new log, unless the present one is empty, and returns its number. Position is
// that of the last record appended, or 0 if a new numbering begins. Once a checkpoint of that
// position is saved, the earlier logs can be deleted.
func (d *Dir) Rotate(position uint64) (uint64, error) {
	if err := d.checkInPlace(); err != nil {
		return 0, err
	}
	number := uint64(1)
	if old := d.log; old != nil {
		if err := old.truncateTail(); err != nil || old.size == headBytes && old.after <= position && d.checkLog() == nil {
			return old.number, err
		}
		number = old.number + 1
	}
	next := &log{number: number, salt: rand.Uint64(), after: position, last: position, size: headBytes, synced: headBytes, acknowledged: headBytes}
	err := d.writeAtomically(logName(number), bytes.NewReader(encodeHead(next.salt, position)))
	if err == nil {
		err = d.openLog(next)
	}
	if err != nil {
		return 0, err
	}
	// All records of the old one are on disk, whatever closing it says.
	_ = d.closeLog()
	d.log = next
	d.dropEndFile()
	_ = d.writeEnd() // An older end is still true.
	return number, nil
}

func (d *Dir) openLog(l *log) error {
	flags := os.O_RDWR
	if d.readOnly {
		flags = os.O_RDONLY
	}
	file, err := d.files.Open(logName(l.number), flags)
	if err != nil {
		return err
	}
	info, err := d.files.Stat(logName(l.number))
	if err != nil {
		return errors.Join(err, file.Close())
	}
	l.file, l.inode = file, info.Inode
	return nil
}

func (d *Dir) closeLog() error {
	if d.log == nil {
		return nil
	}
	return errors.Join(d.log.truncateTail(), d.log.file.Sync(), d.log.file.Close())
}
