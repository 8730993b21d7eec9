package adapter_test

import (
	"context"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/statedir"
)

// promptly fails the test if the call blocks.
func promptly(t *testing.T, what string, call func() error) {
	t.Helper()
	done := make(chan error, 1)
	go func() { done <- call() }()
	select {
	case err := <-done:
		must(t, err)
	case <-time.After(10 * time.Second):
		t.Fatalf("%s is blocked", what)
	}
}

func TestAFollowerMayConfirmDuringAnEdit(t *testing.T) {
	service, feed := startFed(t)
	must(t, feed.Load(t.Context(), empty("e")))
	promptly(t, "the change", func() error {
		return feed.Change(1, func(e *adapter.Editor) error {
			edit(e, 1, "a", 2, true)
			feed.Confirm()
			return nil
		})
	})
	if status := service.Status(); !status.Following || status.Edges != 1 || status.Journal != at("e", 1) {
		t.Errorf("got %+v", status)
	}
}

// slowCheckpoints holds up each checkpoint until proceed is closed.
type slowCheckpoints struct {
	statedir.FS
	proceed chan struct{}
}

func (s slowCheckpoints) Rename(from, to string) error {
	if to == statedir.Checkpoint {
		<-s.proceed
	}
	return s.FS.Rename(from, to)
}

func TestAFollowersLoadDoesNotWaitForACheckpoint(t *testing.T) {
	files := slowCheckpoints{newCrashFS(1), make(chan struct{})}
	options := kept("dir")
	options.State.UseFiles(files)
	follower := puppet{feed: make(chan *adapter.Feed)}
	service := adapter.Start(follower, options)
	defer service.Close()
	defer close(files.proceed)

	feed := <-follower.feed
	must(t, feed.Load(t.Context(), empty("first")))
	feed.Checkpoint(t.Context(), func() []byte { return nil })
	promptly(t, "the second load", func() error { return feed.Load(context.Background(), empty("second")) })
	if status := service.Status(); status.Journal != at("second", 0) || status.Checkpoints != 0 {
		t.Errorf("got %+v", status)
	}
}
