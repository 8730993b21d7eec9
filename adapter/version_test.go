package adapter_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// later asks in the background, and waits until the question has ended or is waiting.
func later(t *testing.T, service *adapter.Service, atLeast string) (version *string, err *error) {
	version, err = new(string), new(error)
	go func() {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		_, receipt, cause := service.Count(ctx, adapter.Query{Path: "a*", AtLeast: atLeast}, adapter.Set{})
		*version, *err = receipt.Version, cause
	}()
	synctest.Wait()
	return version, err
}

func TestAtLeastWaitsUpToTheDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		service, feed := startFed(t)
		want := func(version *string, err *error, wanted string, cause error) {
			t.Helper()
			if synctest.Wait(); *version != wanted || !errors.Is(*err, cause) {
				t.Errorf("got %q, %v; want %q, %v", *version, *err, wanted, cause)
			}
		}
		soon, soonErr := later(t, service, "db:one%3Atwo:2")
		never, neverErr := later(t, service, "db:one%3Atwo:9")
		must(t, feed.Load(t.Context(), empty("one:two")))
		must(t, feed.Change(1, func(*adapter.Editor) error { return nil }))
		want(soon, soonErr, "", nil)
		must(t, feed.Change(3, func(*adapter.Editor) error { return nil }))
		want(soon, soonErr, "db:one%3Atwo:3", nil)
		time.Sleep(time.Minute)
		want(never, neverErr, "", adapter.ErrBehind)

		for token, cause := range map[string]error{"other:one%3Atwo:1": adapter.ErrForeign, "3": adapter.ErrInvalid, "db:e:-1": adapter.ErrInvalid, "::1": adapter.ErrInvalid, "db:%:1": adapter.ErrInvalid} {
			version, err := later(t, service, token)
			want(version, err, "", cause)
		}

		began := time.Now()
		wantAll(t, askAll(t.Context(), service, adapter.Query{Path: "a*", AtLeast: "db:one%3Atwo:9", Patience: new(time.Second)}, "x"), adapter.ErrBehind)
		if waited := time.Since(began); waited != 5*time.Second {
			t.Errorf("five questions waited for %v", waited)
		}

		// The first confirmation may be of a look at the source that began before the question.
		other, otherErr := later(t, service, "db:earlier:100")
		for range 2 {
			want(other, otherErr, "", nil)
			time.Sleep(time.Second)
			feed.Confirm()
		}
		want(other, otherErr, "db:one%3Atwo:3", nil)
		again, againErr := later(t, service, "db:earlier:101")
		want(again, againErr, "db:one%3Atwo:3", nil)
	})
}

func TestServicesThatGoTheirOwnWaysShareNoVersions(t *testing.T) {
	first := startReady(t, graphOf("x a y"), adapter.Options{Writable: true})
	journaled := saved(t, startReady(t, empty("epoch"), adapter.Options{}).Snapshot)
	for token, other := range map[string]*adapter.Service{
		first.Status().Version: startReady(t, streamed(saved(t, first.Snapshot)), adapter.Options{}),
		"db:epoch:0":           startReady(t, streamed(journaled), adapter.Options{Writable: true}),
	} {
		wantAll(t, askAll(t.Context(), other, adapter.Query{Path: "a*", AtLeast: token}, "x"), adapter.ErrForeign)
	}
	wantAll(t, askAll(t.Context(), startReady(t, streamed(journaled), adapter.Options{}), adapter.Query{Path: "a*", AtLeast: "db:epoch:0"}, "x"), nil)
}

func TestReadinessFollowsTheLag(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := puppet{feed: make(chan *adapter.Feed)}
		service := adapter.Start(p, adapter.Options{MaxLag: 10 * time.Second})
		feed := <-p.feed
		after := func(pause time.Duration, want error) {
			t.Helper()
			if time.Sleep(pause); !errors.Is(service.Ready(), want) {
				t.Errorf("got %v, want %v", service.Ready(), want)
			}
		}
		after(0, adapter.ErrNotReady)
		must(t, feed.Load(t.Context(), empty("epoch")))
		after(time.Minute, nil)
		feed.Stall(errors.New("the scan failed"))
		if after(0, adapter.ErrBehind); !strings.Contains(service.Ready().Error(), "the scan failed") {
			t.Error(service.Ready())
		}
		feed.Confirm()
		after(9*time.Second, nil)
		after(2*time.Second, adapter.ErrBehind)
		feed.Confirm()
		after(0, nil)
		service.Close()
		after(0, adapter.ErrClosed)
	})
}
