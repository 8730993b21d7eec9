package ledger

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

const mebibyte = 1 << 20

// limitTo sets limits so much above what is in use. Reservations allocate nothing, so they can be large.
func limitTo(t *testing.T, soft, hard int64) {
	runtime.GC()
	used := allocated()
	latest.Store(&limits{used + soft*mebibyte, used + hard*mebibyte})
	t.Cleanup(func() {
		Refresh()
		if left := books.held.Load() | books.reserved.Load() | books.building.Load() | queue.length.Load() | queue.blocked; left != 0 {
			t.Errorf("the books do not balance: %d", left)
		}
	})
}

func open(t *testing.T) *Account {
	a := &Account{Context: t.Context()}
	t.Cleanup(a.Close)
	return a
}

func reserve(a *Account, mebibytes int64) error {
	_, err := a.Reserve(a, Need{Bytes: mebibytes * mebibyte})
	return err
}

func TestLimitsLeaveAMargin(t *testing.T) {
	for _, test := range []struct {
		cgroup, runtime int64
		want            limits
	}{
		{Unlimited, Unlimited, limits{Unlimited, Unlimited}},
		{Unlimited, 350 * mebibyte, limits{350 * mebibyte, Unlimited}},
		{1000 * mebibyte, Unlimited, limits{900 * mebibyte, 960 * mebibyte}},
		{1000 * mebibyte, 1000 * mebibyte, limits{900 * mebibyte, 960 * mebibyte}},
		{1000 * mebibyte, 350 * mebibyte, limits{350 * mebibyte, 960 * mebibyte}},
		{64 * mebibyte, Unlimited, limits{48 * mebibyte, 48 * mebibyte}},
		{16 * mebibyte, Unlimited, limits{8 * mebibyte, 8 * mebibyte}},
	} {
		if got := newLimits(test.cgroup, test.runtime); got != test.want {
			t.Errorf("%+v: got %+v", test, got)
		}
	}
}

func TestRequestsTakeTurns(t *testing.T) {
	limitTo(t, 1000, 1100)
	var running atomic.Int64
	var all sync.WaitGroup
	for range 12 {
		all.Go(func() {
			a := open(t)
			defer a.Close()
			if err := reserve(a, 400); err != nil {
				t.Error(err)
			}
			if now := running.Add(1); now > 2 {
				t.Errorf("%d run at once", now)
			}
			time.Sleep(time.Millisecond)
			running.Add(-1)
		})
	}
	all.Wait()
}

func TestARequestAloneMayGoUpToTheHardLimit(t *testing.T) {
	limitTo(t, 1000, 1200)
	build := open(t)
	build.Keep, build.Background = 300*mebibyte, true
	if err := reserve(build, 800); !errors.Is(err, ErrShort) || !errors.Is(build.Refusal(), ErrShort) {
		t.Errorf("a build that leaves too little gets %v", err)
	}
	if err := errors.Join(reserve(build, 600), reserve(open(t), 1100)); err != nil {
		t.Error(err)
	}
}

func TestWhatCanNeverFitIsRefusedWithoutAWait(t *testing.T) {
	limitTo(t, 1000, 1200)
	start := time.Now()
	if err := reserve(open(t), 1300); !errors.Is(err, ErrShort) || time.Since(start) >= longestWait {
		t.Errorf("got %v after %v", err, time.Since(start))
	}
}

func TestOfTwoThatWaitForEachOtherOneGoesOn(t *testing.T) {
	limitTo(t, 1000, 1000)
	results, start := make(chan error), time.Now()
	accounts := []*Account{open(t), open(t)}
	if err := errors.Join(reserve(accounts[0], 400), reserve(accounts[1], 400)); err != nil {
		t.Fatal(err)
	}
	for _, a := range accounts {
		go func() {
			err := reserve(a, 400)
			a.Close()
			results <- err
		}()
	}
	first, second := <-results, <-results
	if (first == nil) == (second == nil) || !errors.Is(errors.Join(first, second), ErrShort) || time.Since(start) >= longestWait {
		t.Errorf("got %v and %v after %v", first, second, time.Since(start))
	}
}

func TestTheAccountThatHasMostFailsAndNotThoseThatWaitForIt(t *testing.T) {
	limitTo(t, 1000, 1000)
	large, result := open(t), make(chan error)
	if err := reserve(large, 800); err != nil {
		t.Fatal(err)
	}
	go func() { result <- reserve(open(t), 400) }()
	for !Contended() {
		time.Sleep(time.Millisecond)
	}
	err := reserve(large, 400)
	large.Close()
	if small := <-result; !errors.Is(err, ErrShort) || small != nil {
		t.Errorf("the large one gets %v, and the small one %v", err, small)
	}
}

func TestAWaitEndsBeforeTheDeadline(t *testing.T) {
	limitTo(t, 1000, 1000)
	if err := reserve(open(t), 800); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
	defer cancel()
	if err := reserve(&Account{Context: ctx}, 400); !errors.Is(err, ErrShort) {
		t.Errorf("got %v", err)
	}
}

func TestIdleMemoryIsDroppedAndSmallChargesAddUp(t *testing.T) {
	limitTo(t, 100, 100)
	pool := new(make([]byte, 80*mebibyte))
	AddPool(pool, func(idle *[]byte) { *idle = nil })
	a := open(t)
	var charged int64
	for charged < 200*mebibyte && a.Charge(a, 1000) == nil {
		charged += 1000
	}
	if *pool != nil || charged < 80*mebibyte || charged > 110*mebibyte {
		t.Errorf("%d bytes were granted, and the pool has %d", charged, len(*pool))
	}
}

func TestMappedFilesMakeOthersWaitButStopNobody(t *testing.T) {
	limitTo(t, 1000, 1000)
	CountMapped(5000*mebibyte, false)
	defer CountMapped(-5000*mebibyte, false)
	a := open(t)
	if _, granted := a.TryReserve(600 * mebibyte); granted {
		t.Error("the file got no room")
	}
	if err := reserve(a, 600); err != nil {
		t.Error(err)
	}
	CountMapped(500*mebibyte, true)
	defer CountMapped(-500*mebibyte, true)
	if err := reserve(a, 1); !errors.Is(err, ErrShort) {
		t.Errorf("beside an anonymous copy: %v", err)
	}
}
