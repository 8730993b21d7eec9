package host

import (
	"crypto/rand"
	"strconv"
	"strings"
	"sync"
)

// A version is a token, taken apart. The zero value is no version.
type version struct {
	token, source, epoch string
	position             uint64
}

// parseVersion leaves the source empty if the token is malformed, which the sidecar reports.
func parseVersion(token string) version {
	source, rest, _ := strings.Cut(token, ":")
	epoch, number, _ := strings.Cut(rest, ":")
	position, err := strconv.ParseUint(number, 10, 64)
	if err != nil {
		return version{token: token}
	}
	return version{token, source, epoch, position}
}

// isShared is false for a history that one sidecar began. No other has it, and its
// own sidecar never goes back in it.
func (v version) isShared() bool { return v.source != "" && !strings.HasPrefix(v.source, "sidecar-") }

func (v version) comparesWith(other version) bool {
	return v.source == other.source && v.epoch == other.epoch
}

// unknownEpoch stands for the later of two versions whose order is not known. A sidecar
// answers for an epoch that is not its own only once it has caught up with its source.
func unknownEpoch(source string) version {
	return parseVersion(source + ":unknown-" + rand.Text() + ":0")
}

// A floor is the newest version that a client has seen. It is safe for many goroutines.
type floor struct {
	mu     sync.Mutex
	newest version
	// ended is an epoch of newest's source that is known to lie before newest's.
	ended version
}

// A demand is what one question asks for.
type demand struct {
	// token is at least as new as both of the others, unless their sources differ.
	token        string
	asked, floor version
}

func (f *floor) demand(atLeast string) demand {
	f.mu.Lock()
	defer f.mu.Unlock()
	d := demand{token: f.newest.token, floor: f.newest}
	if atLeast == "" {
		return d
	}
	switch d.asked = parseVersion(atLeast); {
	case !d.asked.isShared() || d.asked.source != f.newest.source:
		d.token, d.floor = atLeast, version{}
	case d.asked.comparesWith(f.newest):
		if d.asked.position > f.newest.position {
			d.token = atLeast
		}
	case !d.asked.comparesWith(f.ended):
		d.token = unknownEpoch(d.asked.source).token
	}
	return d
}

// raise takes the version that answered a demand. Answers may come in any order.
func (f *floor) raise(d demand, token string) {
	if token == d.floor.token && d.asked.token == "" {
		return
	}
	seen := parseVersion(token)
	if !seen.isShared() {
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case seen.source != f.newest.source:
		f.newest, f.ended = seen, version{}
	case seen.comparesWith(f.newest):
		if seen.position > f.newest.position {
			f.newest = seen
		}
	case d.floor.comparesWith(f.newest):
		f.newest, f.ended = seen, f.newest
	case seen.comparesWith(d.floor) || seen.comparesWith(f.ended):
		// The floor has left that epoch while the question ran.
		return
	default:
		f.newest = unknownEpoch(seen.source)
		return
	}
	if d.asked.source == seen.source && !d.asked.comparesWith(seen) {
		f.ended = d.asked
	}
}

// notice takes a version that was seen without a demand, as in a status.
func (f *floor) notice(token string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if seen := parseVersion(token); seen.isShared() && (f.newest.token == "" || seen.comparesWith(f.newest) && seen.position > f.newest.position) {
		f.newest = seen
	}
}

// forget is for a source that no replica follows any more.
func (f *floor) forget(source string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.newest.source == source {
		f.newest, f.ended = version{}, version{}
	}
}
