package writer

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
)

func (w *Writer) takesFingerprints() bool { return w.hasLog() && w.config.State.Fingerprint != nil }

func (w *Writer) fingerprint(ctx context.Context) (map[string]string, error) {
	if !w.takesFingerprints() {
		return nil, nil
	}
	return w.config.State.Fingerprint(ctx)
}

// compareSource reports a source that is not what the checkpoint was loaded from.
func (w *Writer) compareSource(ctx context.Context, loaded map[string]string) {
	now, err := w.fingerprint(ctx)
	if !w.takesFingerprints() || ctx.Err() != nil || err == nil && maps.Equal(now, loaded) {
		return
	}
	if err != nil {
		err = fmt.Errorf("the source cannot be compared with what was loaded (%w)", err)
	} else {
		err = fmt.Errorf("the source has changed since it was loaded (%s)", differences(loaded, now))
	}
	// The lock keeps this from being said of a graph that a reload has just read.
	if !w.reloading.lockUnless(ctx.Done()) {
		return
	}
	defer w.reloading.Unlock()
	if current, _ := w.store.Peek(); current != nil && current.Resumed {
		w.store.SetProblem(readstate.SourceChanged, fmt.Errorf("%w, and the graph in %s is used instead: "+
			"reload (SIGHUP) to read the source and keep the accepted changes on top of it", err, w.config.State.Dir))
	}
}

func differences(before, now map[string]string) string {
	const mostNamed = 5
	all := map[string]string{}
	maps.Copy(all, now)
	maps.Copy(all, before)
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(name string) bool { return before[name] == now[name] })
	if len(names) > mostNamed {
		names = append(names[:mostNamed], fmt.Sprintf("and %d more", len(names)-mostNamed))
	}
	return strings.Join(names, ", ")
}
