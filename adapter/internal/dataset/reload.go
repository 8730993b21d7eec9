package dataset

import "context"

type reloadKey struct{}

// ForReload marks the context of a load whose failure leaves an older graph in use.
func ForReload(ctx context.Context) context.Context { return context.WithValue(ctx, reloadKey{}, true) }

// IsReload reports whether the context comes from ForReload.
func IsReload(ctx context.Context) bool { return ctx.Value(reloadKey{}) != nil }
