package adapter_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestLimitsRefuseAndGiveThePlaceBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		service := startReady(t, graphOf("x a y"), adapter.Options{Writable: true, Limits: adapter.Limits{Batch: 2, Time: time.Second, Concurrent: 1}})
		ctx, three := t.Context(), []string{"x", "y", "z"}
		errs := askAll(ctx, service, adapter.Query{Path: "a*", Avoid: three}, "x")
		_, _, err := service.Reachable(ctx, anyAB, slices.Repeat(xToZ, 3))
		errs = append(errs, err)
		_, _, err = service.Count(ctx, anyAB, adapter.Set{Nodes: three})
		errs = append(errs, err)
		_, err = service.Change(ctx, change("x a z, y a z", "x a y"))
		wantAll(t, append(errs, err), adapter.ErrTooLarge)

		admitted, done, err := service.Admit(ctx)
		must(t, err)
		wantAll(t, askAll(admitted, service, anyAB, "x"), nil)
		_, err = service.Change(ctx, change("x a z", ""))
		wantAll(t, append(askAll(ctx, service, anyAB, "x"), err), adapter.ErrBusy)
		done()

		_, err = service.Read(ctx, "test", "", func(ctx context.Context, _ *adapter.Moment) error { <-ctx.Done(); return ctx.Err() })
		if !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), "limit of 1s") {
			t.Errorf("got %v", err)
		}

		func() {
			defer func() { _ = recover() }()
			_, _ = service.Reach(ctx, anyAB, adapter.Set{Nodes: three[:1]}, 0, func([]string) error { panic("in the middle of a search") })
		}()
		if got := reachSorted(t, service, "ab*", "x"); !slices.Equal(got, three[:2]) {
			t.Errorf("after a panic: %v", got)
		}
	})
}
