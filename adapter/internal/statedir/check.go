package statedir

import (
	"errors"
	"fmt"
	"os"
)

// An open file can still be written and synced after it has been deleted or moved. So before it
// acknowledges anything, a Dir looks at what a restart would find under the directory's path.

// checkInPlace fails if the path leads to no state directory, or to another. Nothing may then be written,
// as a volume may have been unmounted, or another process may own what is there now.
func (d *Dir) checkInPlace() error {
	err := d.files.InPlace()
	if err == nil {
		_, err = d.stat(manifestName)
	}
	if errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("%w. Put it back; or back up the running sidecar, which has every accepted change, and start again from that", err)
	}
	return err
}

func (d *Dir) stat(name string) (Info, error) {
	info, err := d.files.Stat(name)
	if errors.Is(err, os.ErrNotExist) {
		err = fmt.Errorf("%s has been removed%.0w", name, os.ErrNotExist)
	}
	return info, err
}

// Check fails if a restart would not find all that has been saved and appended.
// Unless the whole directory has gone, Rotate and Save repair that.
func (d *Dir) Check() error {
	if err := d.checkInPlace(); err != nil {
		return err
	}
	if err := d.checkCheckpoint(); err != nil {
		return err
	}
	return d.checkLog()
}

func (d *Dir) checkCheckpoint() error {
	d.saving.Lock()
	defer d.saving.Unlock()
	if d.checkpoint == nil {
		return nil
	}
	found, err := d.stat(Checkpoint)
	if err == nil && (found.Size != d.checkpoint.Size || !found.Modified.Equal(d.checkpoint.Modified)) {
		err = fmt.Errorf("%s has been overwritten by another program", Checkpoint)
	}
	return err
}

func (d *Dir) checkLog() error {
	if d.log == nil {
		return nil
	}
	name := logName(d.log.number)
	found, err := d.stat(name)
	if err == nil && (found.Inode != d.log.inode || found.Size < d.log.synced) {
		err = fmt.Errorf("%s has been replaced or cut short by another program", name)
	}
	return err
}
