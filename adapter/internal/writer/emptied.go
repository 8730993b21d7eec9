package writer

import (
	"errors"
	"fmt"
	"maps"
	"slices"
)

// checkNotEmptied refuses a reload that has lost every edge of the source, or of one of its files. That is
// nearly always a dump that failed or has only just begun, and its result would be false answers.
func (w *Writer) checkNotEmptied(next *mutableGraph) error {
	old := w.head
	if old == nil || w.config.Follows {
		return nil
	}
	if next.Live.Engine().Graph().Edges() == 0 &&
		old.Live.Engine().Graph().Edges() > old.changes.count(addedToSource)-old.changes.count(removedFromSource) {
		return errors.New("the source has no edges any more: write it again; or, if that is meant, start a new sidecar on it")
	}
	for _, name := range slices.Sorted(maps.Keys(next.parts)) {
		if old.parts[name] && !next.parts[name] {
			return fmt.Errorf("%s has no edges any more: write it again; or, if that is meant, take it out of the source", name)
		}
	}
	return nil
}
