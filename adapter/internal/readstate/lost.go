package readstate

import "fmt"

// Lost returns an error that matches ErrLoadFailed if a writer has destroyed the generation's snapshot.
// Nil vouches for all that was read before the call.
func (g *Generation) Lost() error {
	if err := g.File.Err(); err != nil {
		return fmt.Errorf("%w%.0w", err, ErrLoadFailed)
	}
	return nil
}
