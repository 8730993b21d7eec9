package statedir

import (
	"errors"
	"fmt"
	"os"

	"github.com/cespare/xxhash/v2"
)

// A log that has been cut short looks like one that ended there, so its end is also recorded in a file of its own:
//
//	| number of the log: 8 | its size: 8 | position of its last record: 8 | XXH64 of these: 8 |
//
// The record is overwritten after each sync of the log, and so is never ahead of it. It is itself synced
// only by Close, which keeps a change at one sync. After a power cut it may be old, torn or missing.
const endName = "log-end"

// A logEnd is how far the logs are known to go. The zero value claims nothing.
type logEnd struct {
	number   uint64
	size     int64
	position uint64
}

func (d *Dir) readEnd() (logEnd, error) {
	content, err := d.read(endName)
	if errors.Is(err, os.ErrNotExist) {
		return logEnd{}, nil
	}
	if err != nil || len(content) != headBytes || little.Uint64(content[checksumOffset:]) != xxhash.Sum64(content[:checksumOffset]) {
		return logEnd{}, err
	}
	return logEnd{little.Uint64(content), int64(little.Uint64(content[8:])), little.Uint64(content[16:])}, nil
}

// writeEnd records how much of the present log is on disk.
func (d *Dir) writeEnd() error {
	if d.endFile == nil {
		file, err := d.files.Open(endName, os.O_WRONLY|os.O_CREATE)
		if err != nil {
			return err
		}
		d.endFile = file
	}
	content := little.AppendUint64(little.AppendUint64(little.AppendUint64(nil, d.log.number), uint64(d.log.acknowledged)), d.log.last)
	_, err := d.endFile.WriteAt(little.AppendUint64(content, xxhash.Sum64(content)), 0)
	return err
}

// dropEndFile makes the next writeEnd open the file again, in case it has been removed.
func (d *Dir) dropEndFile() {
	if d.endFile != nil {
		_ = d.endFile.Close() // The next record replaces whatever this loses.
		d.endFile = nil
	}
}

func (d *Dir) syncEnd() error {
	d.dropEndFile()
	defer d.dropEndFile()
	if err := d.writeEnd(); err != nil {
		return fmt.Errorf("record the end of the log: %w", err)
	}
	return errors.Join(d.endFile.Sync(), d.files.Sync())
}

// check fails if the replayed logs, which hold the changes up to position, stop short of the end.
func (e logEnd) check(logs []*log, position uint64) error {
	var cause error
	for _, l := range logs {
		if l.number == e.number && l.synced < e.size {
			cause = fmt.Errorf("%s is intact for only %d of its %d bytes, so acknowledged changes up to %d are lost", logName(l.number), l.synced, e.size, e.position)
		}
	}
	if e.number > logs[len(logs)-1].number {
		cause = fmt.Errorf("%s is missing", logName(e.number))
	}
	if cause == nil {
		return nil
	}
	return fmt.Errorf("%w; or, to keep the changes up to %d and lose the later ones, remove the file %s", Damaged(cause), position, endName)
}
