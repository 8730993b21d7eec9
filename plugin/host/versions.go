package host

import (
	"crypto/rand"
	"sync"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// A version is a token with its parsed form. The zero value is no version.
type version struct {
	adapter.Version
	token string
}

// parseVersion leaves Version zero if the token is malformed. The sidecar reports that error.
func parseVersion(token string) version {
	parsed, _ := adapter.ParseVersion(token)
	return version{parsed, token}
}

// isShared reports whether replicas can have the version's history. A local history
// needs no tracking: only one sidecar has it, and that one never returns to an older version.
func (v version) isShared() bool { return v.Source != "" && !v.IsLocal() }

func (v version) sameEpoch(other version) bool {
	return v.Source == other.Source && v.Epoch == other.Epoch
}

// unknownEpoch stands for the later of two versions whose order is not known. That works
// because a sidecar answers for another epoch than its own only after catching up with its source.
func unknownEpoch(source string) version {
	unknown := adapter.Version{Source: source, Epoch: "unknown-" + rand.Text()}
	return version{unknown, unknown.Token()}
}

// A versionTracker gives a client monotonic reads: it remembers the newest version seen,
// so that later questions can require it. It is safe for many goroutines.
type versionTracker struct {
	mu     sync.Mutex
	newest version
	// earlier is from an epoch of the same source that is known to precede newest's.
	earlier version
}

// A requirement is the oldest version that may answer one question.
type requirement struct {
	// token is sent to the sidecar. It is at least as new as both asked and newest.
	token string
	// asked is the caller's Query.AtLeast. newest is the tracker's when the question
	// began, or zero if asked is from another source.
	asked, newest version
}

func (t *versionTracker) require(atLeast string) requirement {
	t.mu.Lock()
	defer t.mu.Unlock()
	r := requirement{token: t.newest.token, newest: t.newest}
	if atLeast == "" {
		return r
	}
	r.asked = parseVersion(atLeast)
	switch {
	case !r.asked.isShared() || r.asked.Source != t.newest.Source:
		r.token, r.newest = atLeast, version{}
	case r.asked.sameEpoch(t.newest):
		if r.asked.Position > t.newest.Position {
			r.token = atLeast
		}
	case !r.asked.sameEpoch(t.earlier):
		r.token = unknownEpoch(r.asked.Source).token
	}
	return r
}

// recordAnswer takes the version that answered a question. Answers may come in any order.
func (t *versionTracker) recordAnswer(r requirement, token string) {
	if token == r.newest.token && r.asked.token == "" {
		return
	}
	seen := parseVersion(token)
	if !seen.isShared() {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case seen.Source != t.newest.Source:
		t.newest, t.earlier = seen, version{}
	case seen.sameEpoch(t.newest):
		if seen.Position > t.newest.Position {
			t.newest = seen
		}
	case r.newest.sameEpoch(t.newest):
		// The question required the current epoch, so the one that answered is later.
		t.newest, t.earlier = seen, t.newest
	case seen.sameEpoch(r.newest) || seen.sameEpoch(t.earlier):
		// Another answer moved the tracker past this epoch while the question ran.
		return
	default:
		t.newest = unknownEpoch(seen.Source)
		return
	}
	if r.asked.Source == seen.Source && !r.asked.sameEpoch(seen) {
		t.earlier = r.asked
	}
}

// recordStatus takes the version in a status. That required no version, so it cannot order epochs.
func (t *versionTracker) recordStatus(token string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if seen := parseVersion(token); seen.isShared() && (t.newest.token == "" || seen.sameEpoch(t.newest) && seen.Position > t.newest.Position) {
		t.newest = seen
	}
}

// forget drops the versions of a source that no replica follows any more.
func (t *versionTracker) forget(source string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.newest.Source == source {
		t.newest, t.earlier = version{}, version{}
	}
}
