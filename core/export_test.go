package core

import "context"

// Compact does now what Live otherwise does when patches have become common.
func (l *Live) Compact(ctx context.Context) { _ = l.compact(ctx) }
