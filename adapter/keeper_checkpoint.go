package adapter

import (
	"context"
	"errors"
	"io"
	"time"
)

// checkpointPause follows a failed checkpoint.
const checkpointPause = 2 * time.Second

func (k *keeper) keepCheckpointing(ctx context.Context) {
	var again <-chan time.Time
	for due := k.service.checkpointDue; ; {
		select {
		case <-due:
		case <-again:
		case <-ctx.Done():
			return
		}
		err := k.checkpoint()
		if errors.Is(err, ErrClosed) {
			return
		}
		k.store.reportCheckpoint(err)
		if due, again = k.service.checkpointDue, nil; err != nil {
			due, again = nil, time.After(checkpointPause)
		}
	}
}

// checkpoint holds up changes only while it begins a new log.
func (k *keeper) checkpoint() (err error) {
	k.saving.Lock()
	defer k.saving.Unlock()
	var file io.WriterTo
	var log uint64
	var refused bool
	if closed := k.do(func() {
		refused = k.refusal != nil
		file, log, err = k.capture(k.head, k.accepted, k.fingerprint)
	}); closed != nil || err != nil {
		return errors.Join(closed, err)
	}
	if err := k.store.save(file); err != nil {
		return err
	}
	if k.store.Trim(log); refused {
		return k.do(func() { k.refusal = nil })
	}
	return nil
}

// capture returns a checkpoint of the head or of its successor, and the first log that it needs.
func (k *keeper) capture(d *draft, changes accepted, fingerprint map[string]string) (io.WriterTo, uint64, error) {
	if k.broken != nil {
		return nil, 0, k.broken
	}
	var logged uint64
	if k.head != nil && k.head.ownVersions && d.ownVersions {
		logged = k.head.version.Position
	}
	log, err := k.store.Rotate(logged)
	if err != nil {
		return nil, 0, err
	}
	k.service.logBytes.Store(0)
	file, err := k.store.capture(d, savedState{Log: log, Borrowed: !d.ownVersions, Source: fingerprint}, changes.encode())
	return file, log, err
}
