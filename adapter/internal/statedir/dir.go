package statedir

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"sync"
)

const (
	// Checkpoint is the name of the checkpoint's file.
	Checkpoint = "checkpoint.lcr"
	temporary  = ".tmp"
)

// ErrUnsure means that a restart may find the new file or the old one.
var ErrUnsure = errors.New("the file may or may not be in place")

// Damaged adds the remedy to a fault in what the directory holds.
func Damaged(cause error) error {
	return fmt.Errorf("it is damaged: %w. Restore it from a backup; or move it away, to start from the source without the changes that it holds", cause)
}

// A Dir is an open state directory.
type Dir struct {
	files    FS
	readOnly bool
	manifest manifest
	// logs are those that Open found.
	logs []uint64

	log     *log
	endFile File

	// saving guards checkpoint, which describes that file as it was last found or written. It is nil if there is none.
	saving     sync.Mutex
	checkpoint *Info
}

// Open takes over a directory that is empty, or was made for the same kind of source.
// Before the first Append, call Replay if there is a checkpoint, and else Rotate.
func Open(files FS, source string) (*Dir, error) { return scanned(&Dir{files: files}, source) }

// OpenReadOnly opens a directory of any kind for OpenCheckpoint and Replay, which then change nothing in it.
func OpenReadOnly(files FS) (*Dir, error) { return scanned(&Dir{files: files, readOnly: true}, "") }

func scanned(d *Dir, source string) (*Dir, error) {
	if err := d.scan(source); err != nil {
		return nil, errors.Join(err, d.files.Close())
	}
	return d, nil
}

func (d *Dir) scan(source string) error {
	names, err := d.files.Names()
	if err != nil {
		return err
	}
	if err := d.openManifest(names, source); err != nil {
		return err
	}
	for _, name := range names {
		whole, isTemporary := strings.CutSuffix(name, temporary)
		number, isLog := logNumber(whole)
		switch {
		case isTemporary && (isLog || whole == Checkpoint) && !d.readOnly:
			_ = d.files.Remove(name) // It only takes up room.
		case isLog && !isTemporary:
			d.logs = append(d.logs, number)
		case name == Checkpoint:
			info, err := d.files.Stat(name)
			if err != nil {
				return err
			}
			d.checkpoint = &info
		}
	}
	// Only the first log is made before there is a checkpoint, and it stays empty until then.
	if d.checkpoint == nil && len(d.logs) > 0 {
		if content, err := d.read(logName(1)); len(d.logs) > 1 || err != nil || len(content) > headBytes {
			return Damaged(fmt.Errorf("%s is missing", Checkpoint))
		}
	}
	if d.readOnly {
		return nil
	}
	// A killed process may have left its last rename unsynced.
	return d.files.Sync()
}

func logNumber(name string) (number uint64, isLog bool) {
	_, err := fmt.Sscanf(name, "changes-%d.log", &number)
	return number, err == nil && name == logName(number)
}

// OpenCheckpoint returns nil if Open found none.
func (d *Dir) OpenCheckpoint() (File, error) {
	if d.checkpoint == nil {
		return nil, nil
	}
	return d.files.Open(Checkpoint, os.O_RDONLY)
}

// Save replaces the checkpoint.
func (d *Dir) Save(checkpoint io.WriterTo) error {
	err := d.checkInPlace()
	if err == nil {
		err = d.writeTemporary(Checkpoint, checkpoint)
	}
	if err == nil {
		err = d.checkInPlace() // Writing may have taken minutes.
	}
	if err != nil {
		return err
	}
	d.saving.Lock()
	defer d.saving.Unlock()
	err = d.rename(Checkpoint)
	// If the file cannot be described, Check has nothing to compare it with until the next Save.
	d.checkpoint = nil
	if info, err := d.files.Stat(Checkpoint); err == nil {
		d.checkpoint = &info
	}
	return err
}

// Trim removes the logs before this one, as far as it can. It may run beside the other methods.
func (d *Dir) Trim(firstNeeded uint64) {
	names, _ := d.files.Names()
	for _, name := range names {
		if number, isLog := logNumber(name); isLog && number < firstNeeded {
			_ = d.files.Remove(name) // The next checkpoint tries again.
		}
	}
}

// Close syncs the log, records where it ends, and unlocks the directory.
func (d *Dir) Close() (err error) {
	if d.log != nil {
		err = d.checkInPlace()
		if err == nil {
			err = d.syncEnd()
		}
	}
	d.dropEndFile()
	return errors.Join(err, d.closeLog(), d.files.Close())
}

// writeAtomically writes a file whole or not at all.
func (d *Dir) writeAtomically(name string, content io.WriterTo) error {
	if err := d.writeTemporary(name, content); err != nil {
		return err
	}
	return d.rename(name)
}

func (d *Dir) writeTemporary(name string, content io.WriterTo) error {
	file, err := d.files.Open(name+temporary, os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
	if err != nil {
		return err
	}
	_, err = content.WriteTo(io.NewOffsetWriter(file, 0))
	if err == nil {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		_ = d.files.Remove(name + temporary) // If this fails, the next Open removes it.
		return err
	}
	return nil
}

// rename gives a temporary file its name.
func (d *Dir) rename(name string) error {
	err := d.files.Rename(name+temporary, name)
	if err == nil {
		err = d.files.Sync()
	}
	if err != nil {
		return fmt.Errorf("%w%.0w", err, ErrUnsure)
	}
	return nil
}

func (d *Dir) read(name string) ([]byte, error) {
	file, err := d.files.Open(name, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // Nothing was written.
	return readAll(file)
}

func readAll(file File) ([]byte, error) {
	return io.ReadAll(io.NewSectionReader(file, 0, math.MaxInt64))
}
