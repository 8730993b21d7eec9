package readstate

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
)

// AtLeast is Peek for a state that is as new as the token, unless that is empty. It waits
// for one until the context ends, or for as long as patience if that is not nil.
func (s *Store) AtLeast(ctx context.Context, token string, patience *time.Duration) (*State, error) {
	current, err := s.Peek()
	if token == "" || err == nil && token == current.Token {
		return current, err
	}
	wanted, err := dataset.ParseVersion(token)
	if err != nil {
		return nil, err
	}
	if patience != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, *patience)
		defer cancel()
	}
	asked := time.Now()
	return s.await(ctx, wanted, func(current *State, h *Health) bool {
		// Epochs have no order. But a graph that has caught up since the question
		// came is as new as any version that the asker can hold.
		if current.Version.Epoch != wanted.Epoch && h.Confirmed.After(asked) {
			current.earlierEpoch.Store(&wanted.Epoch)
		}
		earlier := current.earlierEpoch.Load()
		return earlier != nil && *earlier == wanted.Epoch
	})
}

// InEpoch is AtLeast for a caller who knows nodes by number. It takes no later epoch, in
// which a number may stand for another node.
func (s *Store) InEpoch(ctx context.Context, wanted dataset.Version, patience time.Duration) (*State, error) {
	current, err := s.Peek()
	switch {
	case err != nil:
	case current.LocalVersions:
		return nil, fmt.Errorf("%w: the sidecar does not follow this database, as its source has no journal", ErrForeign)
	case current.Version == wanted:
		return current, nil
	}
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	current, err = s.await(limited, wanted, func(*State, *Health) bool { return false })
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return current, err
}

// SetHistory says which local versions lead up to the current one. It comes before the first state of a new epoch.
func (s *Store) SetHistory(history dataset.History) { s.history.Store(&history) }

// await waits for the wanted position of its epoch, or for a state that isLater accepts.
func (s *Store) await(ctx context.Context, wanted dataset.Version, isLater func(*State, *Health) bool) (*State, error) {
	for {
		h := s.Health()
		current, err := s.Peek()
		changed, history := s.loaded, s.history.Load()
		switch {
		case errors.Is(err, ErrNotReady):
		case err != nil:
			return nil, err
		case current.Version.Source != wanted.Source:
			return nil, fmt.Errorf("%w: the sidecar follows %s, not %.200s", ErrForeign, current.Version.Source, wanted.Source)
		case history != nil && history.Excludes(wanted):
			return nil, fmt.Errorf("%w: %.200s has changes that the sidecar lacks, as its state directory is an older or another copy", ErrForeign, wanted.Token())
		case current.Version.Position >= wanted.Position && (current.Version.Epoch == wanted.Epoch || history != nil && history.Source == wanted.Source),
			isLater(current, h):
			return current, nil
		default:
			changed, err = current.superseded, fmt.Errorf("%w: it is at %s, not yet at %.200s", ErrBehind, current.Token, wanted.Token())
		}
		select {
		case <-changed:
		case <-h.superseded:
		case <-s.Context.Done():
		case <-ctx.Done():
			switch {
			case errors.Is(ctx.Err(), context.Canceled):
				return nil, ctx.Err()
			case h.Problems[SyncError] != "":
				return nil, fmt.Errorf("%w: %s", err, h.Problems[SyncError])
			}
			return nil, err
		}
	}
}
