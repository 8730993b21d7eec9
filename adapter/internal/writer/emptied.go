package writer

import "errors"

// checkNotEmptied refuses a reload that has lost every edge of the source. That is nearly always a
// dump that failed or has only just begun, and its result would be a false answer to every question.
func (w *Writer) checkNotEmptied(next *mutableGraph) error {
	if w.head == nil || w.config.Follows || next.Live.Engine().Graph().Edges() > 0 {
		return nil
	}
	if w.head.Live.Engine().Graph().Edges() > w.head.changes.count(addedToSource)-w.head.changes.count(removedFromSource) {
		return errors.New("the source has no edges any more: write it again; or, if that is meant, start a new sidecar on it")
	}
	return nil
}
