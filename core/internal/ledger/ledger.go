// Package ledger keeps the process within its memory limit.
//
// What is in use is measured, by asking the runtime, so nothing can be forgotten. Whoever is about to
// allocate much first reserves it on an [Account], and releases the reservation once the runtime counts
// the memory. If there is no room, the reservation waits for its turn, frees idle memory and collects
// garbage. It fails as soon as waiting cannot help, so accounts that wait for each other do not hang.
//
// Without a limit nothing is counted. All of the package is safe for any number of goroutines.
package ledger

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
	"weak"

	"github.com/dustin/go-humanize"
)

// ErrShort means that there is no room under the limit.
var ErrShort = errors.New("not enough memory")

// Small is the size below which an allocation is not worth a reservation.
const Small = 64 << 10

// books holds the totals of all accounts.
var books struct {
	// granting makes a measurement and the reservation that relies on it one step.
	granting sync.Mutex
	// held and reserved are those of the foreground accounts, and building is what the others have reserved.
	held, reserved, building atomic.Int64
}

// An Account is the memory of one request or build. It is also a context, in which [From] finds it.
type Account struct {
	context.Context
	// Keep is the room that each reservation must leave for requests.
	Keep int64
	// Background says that the work is long, so that no request should wait for it to end.
	Background bool
	// CanBePutOff holds the work within the Leeway even where the kernel sets no limit.
	CanBePutOff bool

	// held is pooled memory that the account is using, and reserved what it may yet allocate.
	held, reserved atomic.Int64
	// charged is the sum that Charge has been given.
	charged atomic.Int64
	refusal atomic.Pointer[error]
}

type accountKey struct{}

// Value implements [context.Context].
func (a *Account) Value(key any) any {
	if key == (accountKey{}) {
		return a
	}
	return a.Context.Value(key)
}

// From returns the context's account, or nil.
func From(ctx context.Context) *Account {
	a, _ := ctx.Value(accountKey{}).(*Account)
	return a
}

// Hold records that the account has begun to use so much pooled memory, or has ended to if that is negative.
func (a *Account) Hold(bytes int64) {
	// Close may have ended the holding already.
	bytes = max(bytes, -a.held.Load())
	a.held.Add(bytes)
	books.held.Add(bytes)
	if bytes < 0 {
		wake()
	}
}

// Release ends a reservation.
func (a *Account) Release(bytes int64) {
	if bytes > 0 {
		a.book(-bytes)
		wake()
	}
}

// Close ends all that the account has reserved or holds. It can be used again.
func (a *Account) Close() {
	if a.charged.Load() != 0 {
		a.charged.Store(0)
	}
	a.Release(a.reserved.Load())
	if held := a.held.Load(); held > 0 {
		a.Hold(-held)
	}
}

func (a *Account) book(bytes int64) {
	a.reserved.Add(bytes)
	if a.Background {
		books.building.Add(bytes)
	} else {
		books.reserved.Add(bytes)
	}
}

// Charge reserves so much more, until Close. It is cheap enough to call for each result.
func (a *Account) Charge(ctx context.Context, bytes int64) error {
	total := a.charged.Add(bytes)
	if missing := total/Small*Small - (total-bytes)/Small*Small; missing > 0 {
		if _, err := a.Reserve(ctx, Need{Bytes: missing}); err != nil {
			a.charged.Add(-bytes)
			return err
		}
	}
	return nil
}

// A Need is what a reservation is for.
type Need struct {
	Bytes int64
	// Keep takes the place of the account's if it is larger.
	Keep int64
	// Reuse, unless nil, is tried during a wait, and reports whether it has met the need with idle memory.
	Reuse func() bool
}

// TryReserve is Reserve for an account that would first give up what it holds, so it neither waits nor goes before others.
func (a *Account) TryReserve(bytes int64) (reserved int64, granted bool) {
	switch {
	case bytes < Small:
		return 0, true
	case !Contended() && a.grant(Need{Bytes: bytes, Keep: a.Keep}, false):
		return bytes, true
	}
	return 0, false
}

// Reserve returns what the caller must release, which may be nothing. The error is the context's, or matches [ErrShort].
func (a *Account) Reserve(ctx context.Context, need Need) (reserved int64, err error) {
	if Limit() == Unlimited || need.Bytes < Small && need.Keep == 0 {
		return 0, nil
	}
	need.Keep = max(need.Keep, a.Keep)
	own := a.held.Load() + a.reserved.Load()
	// An account that has memory goes first, because the others may be waiting for it to end. So does one that needs little.
	if (own > 0 || !Contended() || need.Bytes < Limit()/256) && a.grant(need, false) {
		return need.Bytes, nil
	}
	return a.await(ctx, need, own)
}

// grant reserves the bytes if they fit. As a last resort, work that need keep nothing for others may go
// up to the hard limit. It need not count what builds have reserved, since those keep room for it.
func (a *Account) grant(need Need, lastResort bool) bool {
	books.granting.Lock()
	defer books.granting.Unlock()
	limit, wanted := latest.Load(), allocated()+books.reserved.Load()+need.Bytes
	withFiles := wanted + mapped(limit.soft)
	fits := withFiles+books.building.Load() <= limit.soft && withFiles-books.held.Load()-books.reserved.Load()+need.Keep <= limit.soft
	most := limit.hard
	if a.CanBePutOff {
		most = limit.soft + Leeway()
	}
	if !fits && (!lastResort || need.Keep > 0 || wanted > most) {
		return false
	}
	a.book(need.Bytes)
	return true
}

func (a *Account) shortage(need Need) error {
	size := func(bytes int64) string { return humanize.IBytes(uint64(bytes)) }
	limit := Limit()
	text := fmt.Sprintf("it needs %s more, and %s of the limit of %s is in use", size(need.Bytes), size(Used()), size(limit))
	if need.Keep > 0 {
		text += fmt.Sprintf(", with %s to be kept free", size(need.Keep))
	}
	err := fmt.Errorf("%w: %s", ErrShort, text)
	a.refusal.CompareAndSwap(nil, &err)
	return err
}

// Refusal returns the error of the account's first reservation that found no room, or nil.
func (a *Account) Refusal() error {
	if err := a.refusal.Load(); err != nil {
		return *err
	}
	return nil
}

// settled returns the memory in use, but for the arrays of running requests.
func settled(limit int64) int64 { return allocated() + mapped(limit) - books.held.Load() }

// Used returns the memory that is in use or reserved. It includes garbage that has not been collected yet.
func Used() int64 {
	return allocated() + mapped(Limit()) + books.reserved.Load() + books.building.Load()
}

// Room returns how much an account that keeps so much free could reserve, once the running requests
// have ended. It collects garbage unless the room is at least what is wanted anyway.
func Room(wanted, keep int64) int64 {
	limit := Refresh()
	if limit == Unlimited {
		return Unlimited
	}
	if limit-settled(limit)-keep < wanted {
		collect()
	}
	return limit - settled(limit) - keep
}

// pools holds a function for each pool, which drops its idle memory.
var pools = struct {
	sync.Mutex
	drains map[*func()]bool
}{drains: map[*func()]bool{}}

// AddPool lets the ledger drain a pool when memory is short, for as long as the pool is reachable.
func AddPool[T any](pool *T, drain func(*T)) {
	pointer := weak.Make(pool)
	drainIfAlive := func() {
		if pool := pointer.Value(); pool != nil {
			drain(pool)
		}
	}
	pools.Lock()
	defer pools.Unlock()
	pools.drains[&drainIfAlive] = true
	runtime.AddCleanup(pool, func(key *func()) {
		pools.Lock()
		defer pools.Unlock()
		delete(pools.drains, key)
	}, &drainIfAlive)
}

// collect frees all that can be freed. It takes milliseconds, since the large arrays hold no pointers.
func collect() {
	pools.Lock()
	for drain := range pools.drains {
		(*drain)()
	}
	pools.Unlock()
	runtime.GC()
	lastCollection.Store(&collection{time.Now(), settled(Limit()) - books.reserved.Load()})
}

// A collection records how much was in use after it, apart from what the running requests had.
type collection struct {
	at      time.Time
	lasting int64
}

var lastCollection atomic.Pointer[collection]

// collectingMayHelp reports false if, by a recent collection, the running requests alone leave no room for the bytes.
func collectingMayHelp(bytes int64) bool {
	last := lastCollection.Load()
	return last == nil || time.Since(last.at) > time.Second || last.lasting+books.held.Load()+books.reserved.Load()+books.building.Load()+bytes <= Limit()
}
