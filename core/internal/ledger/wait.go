package ledger

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// These bound the wait of one reservation, for a request and for other work.
	longestWait, longestBackgroundWait = 10 * time.Second, time.Minute
	// lookAgain is how often a reservation looks for memory that was freed without an account's help.
	lookAgain = 100 * time.Millisecond
)

// A waiter is a reservation that found no room.
type waiter struct {
	// blocked is what its account has, and cannot free while it waits.
	blocked int64
	woken   chan struct{}
}

// queue holds the waiters, of which only the first tries to go on. Accounts that have more memory
// come first: the others may be waiting for them, and if one must fail, it is the one that frees most.
var queue struct {
	mu      sync.Mutex
	waiters []*waiter
	blocked int64
	length  atomic.Int64
}

// Contended reports whether some account waits for memory.
func Contended() bool { return queue.length.Load() > 0 }

// wake tells the first waiter that something has changed.
func wake() {
	if !Contended() {
		return
	}
	queue.mu.Lock()
	defer queue.mu.Unlock()
	if len(queue.waiters) > 0 {
		select {
		case queue.waiters[0].woken <- struct{}{}:
		default:
		}
	}
}

func (w *waiter) join() {
	defer wake()
	queue.mu.Lock()
	defer queue.mu.Unlock()
	place := len(queue.waiters)
	for place > 0 && queue.waiters[place-1].blocked < w.blocked {
		place--
	}
	queue.waiters, queue.blocked = slices.Insert(queue.waiters, place, w), queue.blocked+w.blocked
	queue.length.Add(1)
}

func (w *waiter) leave() {
	queue.mu.Lock()
	place := slices.Index(queue.waiters, w)
	queue.waiters, queue.blocked = slices.Delete(queue.waiters, place, place+1), queue.blocked-w.blocked
	queue.length.Add(-1)
	queue.mu.Unlock()
	wake()
}

// look reports whether the waiter is the first, and whether an account that does not wait has memory that it will free.
func (w *waiter) look() (first, othersRun bool) {
	queue.mu.Lock()
	defer queue.mu.Unlock()
	return queue.waiters[0] == w, books.held.Load()+books.reserved.Load() > queue.blocked
}

// isHopeless reports whether too little would be left free even if all running requests had ended.
func (n Need) isHopeless() bool {
	limit := Limit()
	return n.Keep > 0 && settled(limit)-books.reserved.Load()+n.Bytes+n.Keep > limit
}

func (a *Account) await(ctx context.Context, need Need, own int64) (reserved int64, err error) {
	// A build that waited in vain would hold up the requests behind it.
	if a.Background {
		collect()
		if need.isHopeless() {
			return 0, a.shortage(need)
		}
	}
	patience := longestWait
	if a.Background || a.CanBePutOff {
		patience = longestBackgroundWait
	}
	// A request should hear that memory is short, and not only that its time is over.
	if deadline, has := ctx.Deadline(); has {
		patience = min(patience, time.Until(deadline)/2)
	}
	timeout := time.After(patience)
	w := &waiter{woken: make(chan struct{}, 1)}
	if !a.Background {
		w.blocked = own
	}
	w.join()
	defer w.leave()
	var again <-chan time.Time
	for {
		select {
		case <-w.woken:
		case <-again:
		case <-timeout:
			return 0, a.shortage(need)
		case <-ctx.Done():
			return 0, ctx.Err()
		}
		// This is read first, so that whatever ends during the collection counts as running.
		first, othersRun := w.look()
		if !first {
			continue
		}
		again = time.After(lookAgain)
		switch {
		case need.Reuse != nil && need.Reuse():
			return 0, nil
		case a.grant(need, false):
			return need.Bytes, nil
		case othersRun && !collectingMayHelp(need.Bytes):
			continue
		}
		collect()
		switch {
		case a.grant(need, !othersRun):
			return need.Bytes, nil
		case !othersRun, need.isHopeless():
			return 0, a.shortage(need)
		}
	}
}
