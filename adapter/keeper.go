package adapter

import (
	"context"
	"errors"
	"fmt"
	"sync"
)

// A keeper is the one writer of a graph whose source is not a [Follower]. It makes the
// changes, reloads and checkpoints.
type keeper struct {
	service *Service
	source  Source
	// store is nil without a state directory.
	store *store

	writes chan *write
	jobs   chan func()
	// reloading admits one reload, and saving one checkpoint. Take them before sending a job.
	reloading chan struct{}
	saving    sync.Mutex

	// The rest belongs to the goroutine of serve.
	head        *draft
	accepted    accepted
	fingerprint map[string]string
	// refusal, unless nil, is why the log cannot continue the checkpoint on disk.
	refusal error
	// broken, unless nil, is why a logged change was not made. Only a restart mends that.
	broken error
}

// A write is a change on its way to the log.
type write struct {
	record  []byte
	version string
	done    chan error
}

const (
	// groupBytes ends a group of changes that share one sync.
	groupBytes = 4 << 20
	// longestLog calls for a checkpoint though no rebuild has, which bounds the time of a restart.
	longestLog = 64 << 20
)

func newKeeper(s *Service, source Source) *keeper {
	return &keeper{service: s, source: source, writes: make(chan *write), jobs: make(chan func()), reloading: make(chan struct{}, 1)}
}

// serve returns when the context ends, or with the error of the first load.
func (k *keeper) serve(ctx context.Context, store *store) error {
	k.store = store
	var background sync.WaitGroup
	defer background.Wait()
	restored, err := k.restore(ctx)
	if restored {
		loaded := k.fingerprint
		background.Go(func() { k.compareSource(ctx, loaded) })
	} else if err == nil {
		err = k.load(ctx, func(swap func()) error { swap(); return nil })
	}
	if err != nil {
		return err
	}
	if store != nil {
		background.Go(func() { k.keepCheckpointing(ctx) })
	}
	for {
		select {
		case first := <-k.writes:
			k.commit(k.gather(first))
		case job := <-k.jobs:
			job()
		case <-ctx.Done():
			return nil
		}
	}
}

// do runs a job on the goroutine of serve.
func (k *keeper) do(job func()) error {
	done := make(chan struct{})
	select {
	case k.jobs <- func() { defer close(done); job() }:
		<-done
		return nil
	case <-k.service.closed:
		return ErrClosed
	}
}

// write gives up only while the change has not been taken, so that its error is the truth.
func (k *keeper) write(ctx context.Context, record []byte) (string, error) {
	w := &write{record: record, done: make(chan error, 1)}
	select {
	case k.writes <- w:
		err := <-w.done
		return w.version, err
	case <-ctx.Done():
		return "", ctx.Err()
	case <-k.service.closed:
		return "", ErrClosed
	}
}

// gather adds the changes that have come during the last sync.
func (k *keeper) gather(first *write) []*write {
	group := []*write{first}
	for bytes := len(first.record); bytes < groupBytes; {
		select {
		case next := <-k.writes:
			group, bytes = append(group, next), bytes+len(next.record)
		default:
			return group
		}
	}
	return group
}

func (k *keeper) commit(group []*write) {
	version, records := k.head.version, make([][]byte, len(group))
	for i, w := range group {
		records[i] = w.record
	}
	err := k.broken
	if err == nil {
		err = k.log(version.Position+1, records)
	}
	if err == nil {
		err = k.apply(records)
	}
	for _, w := range group {
		if version.Position++; err == nil {
			w.version = version.Token()
		}
		w.done <- err
	}
}

func (k *keeper) apply(records [][]byte) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
		if err != nil {
			err = fmt.Errorf("a change could not be made, and none is taken before a restart: %w", err)
			k.broken = err
			k.service.complain(stateError, err)
		}
	}()
	return k.head.change(k.head.version.Position+uint64(len(records)), func(e *Editor) (err error) {
		for _, record := range records {
			err = errors.Join(err, k.accepted.apply(e, record))
		}
		return err
	})
}

func (k *keeper) log(first uint64, records [][]byte) error {
	if k.store == nil {
		return nil
	}
	err := k.refusal
	if err == nil {
		err = k.store.Append(first, records)
	}
	if err != nil {
		err = fmt.Errorf("%w: %w", ErrStorage, err)
		// One that succeeds frees the logs' room, and takes the complaint back.
		k.service.complain(stateError, err)
		k.service.wantCheckpoint()
	}
	bytes := k.store.LogBytes()
	if k.service.logBytes.Store(bytes); bytes > longestLog {
		k.service.wantCheckpoint()
	}
	return err
}
