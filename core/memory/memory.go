// Package memory lets the callers of package core share its account of the process's memory.
//
// The limit is GOMEMLIMIT or nine tenths of the control group's limit, whichever is lower. Engines keep
// their builds, rebuilds and readers within it on their own. A caller that is about to allocate
// much for a request or a load opens an account and charges it first. A program that may run in a
// control group should call [Enforce] at its start.
package memory

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
)

// ErrShort means that there is no room under the limit, even after a wait.
var ErrShort = ledger.ErrShort

// Limit returns the limit of the process in bytes, or 0 if it has none.
func Limit() int64 {
	if limit := ledger.Refresh(); limit != ledger.Unlimited {
		return limit
	}
	return 0
}

// Limited reports whether there was a limit when Limit was last called or an engine made. It costs next to nothing.
func Limited() bool { return ledger.Limit() != ledger.Unlimited }

// Used returns how much memory is in use or charged, garbage included.
func Used() int64 { return ledger.Used() }

// Open returns a context with a new account, which also has the readers and builders that get the
// context. Calling release ends the charges so far, and the last call must follow the last charge.
func Open(ctx context.Context) (_ context.Context, release func()) {
	if !Limited() {
		return ctx, func() {}
	}
	account := &ledger.Account{Context: ctx}
	return account, account.Close
}

// Charge sets aside so many more bytes on the context's account, if it has one. It may wait some seconds
// for others to end. Small charges only add to a sum, so it can be called for each result.
func Charge(ctx context.Context, bytes int64) error {
	if !Limited() {
		return nil
	}
	if account := ledger.From(ctx); account != nil {
		return account.Charge(ctx, bytes)
	}
	return nil
}

// CountMapped records memory that was mapped past the runtime, or unmapped if the bytes are
// negative. A file's pages count for at most half of the limit, since the kernel can read them again.
func CountMapped(bytes int64, anonymous bool) { ledger.CountMapped(bytes, anonymous) }

// Enforce makes the garbage collector keep to the limit too, by setting the runtime's memory limit.
// It is for a program's main function: nothing else in this module changes that setting.
func Enforce() { ledger.Enforce() }
