package adapter

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"
)

// The errors of a question that asks for a version.
var (
	// ErrBehind means that the graph has not reached a version in time.
	ErrBehind = errors.New("the sidecar is behind its source")
	// ErrForeign means that a version belongs to another source than the graph's.
	ErrForeign = errors.New("the version is from another source")
)

// A Version is a point in the history of a source.
type Version struct {
	// Source tells one database from any other.
	Source string `json:"source"`
	// Positions compare only within one epoch.
	Epoch    string `json:"epoch"`
	Position uint64 `json:"position"`
}

// localSource starts the Source of a local version.
const localSource = "sidecar-"

// IsLocal reports whether one sidecar began the version's history, so that no other has it.
func (v Version) IsLocal() bool { return strings.HasPrefix(v.Source, localSource) }

// newHistory begins the versions of a graph whose source has none to give.
func newHistory() Version {
	return Version{Source: localSource + strings.ToLower(rand.Text()[:16]), Position: 1}
}

// Token is the form in which users hold a version, also across releases.
func (v Version) Token() string {
	return url.QueryEscape(v.Source) + ":" + url.QueryEscape(v.Epoch) + ":" + strconv.FormatUint(v.Position, 10)
}

// ParseVersion is the inverse of [Version.Token].
func ParseVersion(token string) (Version, error) {
	if parts := strings.SplitN(token, ":", 3); len(parts) == 3 {
		source, sourceErr := url.QueryUnescape(parts[0])
		epoch, epochErr := url.QueryUnescape(parts[1])
		position, positionErr := strconv.ParseUint(parts[2], 10, 64)
		if source != "" && errors.Join(sourceErr, epochErr, positionErr) == nil {
			return Version{source, epoch, position}, nil
		}
	}
	return Version{}, invalid("version", fmt.Errorf("%.200q is not one that a sidecar gave out", token))
}

// atLeast returns a state that is as new as the token, unless that is empty.
func (s *Service) atLeast(ctx context.Context, token string, patience *time.Duration) (*state, error) {
	current, err := s.state()
	if token == "" || err == nil && token == current.token {
		return current, err
	}
	wanted, err := ParseVersion(token)
	if err != nil {
		return nil, err
	}
	if patience != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, *patience)
		defer cancel()
	}
	asked := time.Now()
	return s.await(ctx, wanted, func(current *state, h *health) bool {
		// Epochs have no order. But a graph that has caught up since the question
		// came is as new as any version that the asker can hold.
		if current.version.Epoch != wanted.Epoch && h.settled.After(asked) {
			current.outlived.Store(&wanted.Epoch)
		}
		outlived := current.outlived.Load()
		return outlived != nil && *outlived == wanted.Epoch
	})
}

// await waits for the wanted position of its epoch, or else until enough says so.
func (s *Service) await(ctx context.Context, wanted Version, enough func(*state, *health) bool) (*state, error) {
	for {
		h := s.health.Load()
		current, err := s.state()
		changed := s.loaded
		switch {
		case errors.Is(err, ErrNotReady):
		case err != nil:
			return nil, err
		case current.version.Source != wanted.Source:
			return nil, fmt.Errorf("%w: the sidecar follows %s, not %.200s", ErrForeign, current.version.Source, wanted.Source)
		case current.version.Epoch == wanted.Epoch && current.version.Position >= wanted.Position, enough(current, h):
			return current, nil
		default:
			changed, err = current.superseded, fmt.Errorf("%w: it is at %s, not yet at %.200s", ErrBehind, current.token, wanted.Token())
		}
		select {
		case <-changed:
		case <-h.superseded:
		case <-s.closed:
		case <-ctx.Done():
			switch {
			case errors.Is(ctx.Err(), context.Canceled):
				return nil, ctx.Err()
			case h.problem != "":
				return nil, fmt.Errorf("%w: %s", err, h.problem)
			}
			return nil, err
		}
	}
}
