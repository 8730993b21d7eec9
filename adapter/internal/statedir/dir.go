package statedir

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
)

const (
	// Checkpoint is the name of the checkpoint's file.
	Checkpoint   = "checkpoint.lcr"
	manifestName = "state.json"
	temporary    = ".tmp"

	format = 1
)

// ErrUnsure means that a restart may find the new file or the old one.
var ErrUnsure = errors.New("the file may or may not be in place")

// Damaged adds the remedy to a fault in what the directory holds.
func Damaged(cause error) error {
	return fmt.Errorf("it is damaged: %w. Restore it from a backup; or move it away, to start from the source without the changes that it holds", cause)
}

type manifest struct {
	Format int    `json:"format"`
	Source string `json:"source"`
}

// A Dir is an open state directory.
type Dir struct {
	files FS
	// logs and hasCheckpoint are what Open found.
	logs          []uint64
	hasCheckpoint bool

	log *log
}

// Open takes over a directory that is empty, or was made for the same kind of source.
// Before the first Append, call Replay if there is a checkpoint, and else Rotate.
func Open(files FS, source string) (*Dir, error) {
	d := &Dir{files: files}
	if err := d.scan(source); err != nil {
		return nil, errors.Join(err, files.Close())
	}
	return d, nil
}

func (d *Dir) scan(source string) error {
	names, err := d.files.Names()
	if err != nil {
		return err
	}
	if err := d.checkManifest(names, source); err != nil {
		return err
	}
	for _, name := range names {
		whole, isTemporary := strings.CutSuffix(name, temporary)
		number, isLog := logNumber(whole)
		switch {
		case isTemporary && (isLog || whole == Checkpoint):
			_ = d.files.Remove(name) // It only takes up room.
		case isLog:
			d.logs = append(d.logs, number)
		case name == Checkpoint:
			d.hasCheckpoint = true
		}
	}
	// Only the first log is made before there is a checkpoint, and it stays empty until then.
	if !d.hasCheckpoint && len(d.logs) > 0 {
		if content, err := d.read(logName(1)); len(d.logs) > 1 || err != nil || len(content) > headBytes {
			return Damaged(fmt.Errorf("%s is missing", Checkpoint))
		}
	}
	// A killed process may have left its last rename unsynced.
	return d.files.Sync()
}

func logNumber(name string) (number uint64, isLog bool) {
	_, err := fmt.Sscanf(name, "changes-%d.log", &number)
	return number, err == nil && name == logName(number)
}

func (d *Dir) checkManifest(names []string, source string) error {
	if !slices.Contains(names, manifestName) {
		for _, name := range names {
			// The root of a fresh volume is not quite empty.
			if name != manifestName+temporary && name != "lost+found" && !strings.HasPrefix(name, ".") {
				return fmt.Errorf("it holds %q but no %s: give a directory that is empty, or that the sidecar has made", name, manifestName)
			}
		}
		content, err := json.Marshal(manifest{Format: format, Source: source})
		if err != nil {
			return err
		}
		return d.writeAtomically(manifestName, bytes.NewReader(append(content, '\n')))
	}
	content, err := d.read(manifestName)
	if err != nil {
		return err
	}
	var found manifest
	switch err := json.Unmarshal(bytes.TrimPrefix(content, []byte("\ufeff")), &found); {
	case found.Format > format:
		return fmt.Errorf("it has format %d, and this release reads only format %d: use the release that wrote it, or a later one", found.Format, format)
	case err != nil || found.Format < 1:
		return Damaged(fmt.Errorf("%s does not give a format", manifestName))
	case found.Source != source:
		return fmt.Errorf("it was made for a source of the kind %q, not %q: give another directory", found.Source, source)
	}
	return nil
}

// OpenCheckpoint returns nil if Open found none.
func (d *Dir) OpenCheckpoint() (File, error) {
	if !d.hasCheckpoint {
		return nil, nil
	}
	return d.files.Open(Checkpoint, os.O_RDONLY)
}

// Save replaces the checkpoint.
func (d *Dir) Save(checkpoint io.WriterTo) error { return d.writeAtomically(Checkpoint, checkpoint) }

// Trim removes the logs before this one, as far as it can. It may run beside the other methods.
func (d *Dir) Trim(firstNeeded uint64) {
	names, _ := d.files.Names()
	for _, name := range names {
		if number, isLog := logNumber(name); isLog && number < firstNeeded {
			_ = d.files.Remove(name) // The next checkpoint tries again.
		}
	}
}

// Close syncs the log and unlocks the directory.
func (d *Dir) Close() error { return errors.Join(d.closeLog(), d.files.Close()) }

// writeAtomically writes a file whole or not at all.
func (d *Dir) writeAtomically(name string, content io.WriterTo) error {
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
	err = d.files.Rename(name+temporary, name)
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
