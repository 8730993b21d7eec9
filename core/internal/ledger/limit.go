package ledger

import (
	"math"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// limits holds two sizes, each Unlimited if there is none.
type limits struct {
	// soft is what work waits for, or is cut down to.
	soft int64
	// hard is where the kernel is about to end the process. Work that nothing
	// else could make room for may go past soft, but never past this.
	hard int64
}

// Unlimited is the room of a process without a limit.
const Unlimited = math.MaxInt64

// cgroupLimit is the lowest limit of the process's control group and those above it.
var cgroupLimit = sync.OnceValue(func() int64 {
	bytes, err := memlimit.FromCgroup()
	if err != nil || bytes == 0 || bytes > Unlimited {
		return Unlimited
	}
	return int64(bytes)
})

// newLimits leaves part of a control group's limit to what the runtime does not count, which is the
// program's text and the kernel's tables, and to the garbage that is made during a collection.
func newLimits(cgroup, runtimeLimit int64) limits {
	if cgroup == Unlimited {
		return limits{soft: runtimeLimit, hard: Unlimited}
	}
	const leastMargin = 16 << 20
	hard := max(cgroup-max(cgroup/25, leastMargin), cgroup/2)
	return limits{soft: min(runtimeLimit, cgroup/10*9, hard), hard: hard}
}

var latest atomic.Pointer[limits]

// Refresh reads the runtime's limit again, which a program may set at any time, and returns [Limit].
func Refresh() int64 {
	if enforced.Load() {
		return Limit()
	}
	sample := []metrics.Sample{{Name: "/gc/gomemlimit:bytes"}}
	metrics.Read(sample)
	latest.Store(new(newLimits(cgroupLimit(), int64(sample[0].Value.Uint64()))))
	return Limit()
}

// Limit returns the soft limit as of the last Refresh.
func Limit() int64 {
	if l := latest.Load(); l != nil {
		return l.soft
	}
	return Refresh()
}

// Leeway returns how far past Limit the work may go that nothing else can make room for. Where
// the kernel sets no end to that, it returns only as much as others should count on.
func Leeway() int64 {
	limit := Limit()
	return min(latest.Load().hard-limit, limit/16)
}

// allocated returns what the process holds and cannot give back. That includes garbage.
func allocated() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/memory/classes/heap/free:bytes"}}
	metrics.Read(samples)
	return anonymousBytes.Load() + int64(samples[0].Value.Uint64()-samples[1].Value.Uint64()-samples[2].Value.Uint64())
}

// These count the mappings that the runtime does not know of, with and without a file behind them.
var fileBytes, anonymousBytes atomic.Int64

// CountMapped records a mapping, or its end if the bytes are negative.
func CountMapped(bytes int64, anonymous bool) {
	if !anonymous {
		fileBytes.Add(bytes)
		return
	}
	anonymousBytes.Add(bytes)
	setRuntimeLimit()
}

// mapped returns the room that mapped files get. The kernel can read their pages
// again, so a large file makes questions slower, and must not stop them.
func mapped(limit int64) int64 { return min(fileBytes.Load(), limit/2) }

var (
	// enforced says that the runtime's limit is derived from latest, and not the other way round.
	enforced  atomic.Bool
	enforcing sync.Mutex
)

// Enforce fixes the limits, and from then on keeps the runtime's at the soft one less the anonymous mappings.
func Enforce() {
	enforced.Store(Refresh() != Unlimited)
	setRuntimeLimit()
}

func setRuntimeLimit() {
	enforcing.Lock()
	defer enforcing.Unlock()
	if enforced.Load() {
		debug.SetMemoryLimit(max(Limit()-anonymousBytes.Load(), Limit()/8))
	}
}
