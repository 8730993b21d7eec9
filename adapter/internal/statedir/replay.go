package statedir

import (
	"errors"
	"fmt"
	"os"
	"slices"
)

// Replay passes to apply each record after a checkpoint's position, starting with the log that
// the checkpoint names, and returns the last position. It drops a torn end, with a warning.
// It changes no file if it finds damage.
func (d *Dir) Replay(firstLog, position uint64, apply func(record []byte) error, warn func(string)) (uint64, error) {
	var logs []*log
	defer func() {
		for _, l := range logs {
			if l != d.log {
				_ = l.file.Close() // What was written has been synced.
			}
		}
	}()
	for number := firstLog; number <= slices.Max(append([]uint64{firstLog}, d.logs...)); number++ {
		l := &log{number: number}
		err := d.openLog(l)
		if errors.Is(err, os.ErrNotExist) {
			return 0, Damaged(fmt.Errorf("%s is missing", logName(number)))
		}
		if err != nil {
			return 0, err
		}
		logs = append(logs, l)
		if position, err = l.replay(position, apply); err != nil {
			return 0, err
		}
	}
	end, err := d.readEnd()
	if err == nil {
		err = end.check(logs, position)
	}
	if err != nil || d.readOnly {
		return position, err
	}
	for _, l := range logs {
		if l.size > l.synced {
			warn(fmt.Sprintf("dropped the last %d bytes of %s: they are a write that a crash cut short and that was never acknowledged, "+
				"unless the file has been shortened since", l.size-l.synced, logName(l.number)))
		}
		// A killed process may have left records unsynced, and questions are about to see them.
		l.dirtyTail = true
		if err := l.truncateTail(); err != nil {
			return 0, err
		}
	}
	d.log = logs[len(logs)-1]
	_ = d.writeEnd() // An older end is still true.
	d.Trim(firstLog)
	return position, nil
}

// replay leaves synced at the end of the last intact frame, and size at the end of the file.
func (l *log) replay(position uint64, apply func(record []byte) error) (uint64, error) {
	name := logName(l.number)
	content, err := readAll(l.file)
	if err != nil {
		return 0, err
	}
	salt, after, ok := decodeHead(content)
	switch {
	case !ok:
		return 0, Damaged(fmt.Errorf("%s does not begin as a log does", name))
	case after > position:
		return 0, Damaged(fmt.Errorf("%s follows change %d, but the files before it end at change %d", name, after, position))
	}
	l.salt, l.after, l.last, l.size, l.acknowledged = salt, after, after, int64(len(content)), headBytes
	for l.synced = headBytes; l.synced < l.size; {
		f, size := decodeFrame(content, salt, l.synced)
		if size == 0 && wasSynced(content, salt, l.synced) {
			return 0, fmt.Errorf("%w; or, to keep the changes up to %d and lose the later ones, cut that file to %d bytes and remove %s and any later log",
				Damaged(fmt.Errorf("%s fails its checksum at byte %d", name, l.synced)), position, l.synced, endName)
		}
		if size == 0 {
			break
		}
		for i, record := range f.records {
			switch recorded := f.first + uint64(i); {
			case recorded <= position:
			case recorded > position+1:
				return 0, Damaged(fmt.Errorf("%s has change %d at byte %d, where %d is due", name, recorded, l.synced, position+1))
			default:
				if err := apply(record); err != nil {
					return 0, Damaged(fmt.Errorf("%s, change %d: %w", name, recorded, err))
				}
				position = recorded
			}
		}
		l.synced += size
		if len(f.records) > 0 {
			l.acknowledged, l.last = l.synced, f.first+uint64(len(f.records))-1
		}
	}
	return position, nil
}
