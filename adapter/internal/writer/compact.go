package writer

import (
	"context"
	"errors"
	"maps"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
)

// A name is dead once its last edge has been removed. Compaction drops dead names: it copies the head with
// new ids, builds its indexes, applies the changes that came meanwhile, and swaps. The version stays the same.
// A follower holds ids of its own, so its graph is not compacted: it loads again instead.
const (
	// Compaction is due when dead names take both 1/deadDivisor of the names' memory and minDeadBytes.
	deadDivisor, minDeadBytes = 8, 64 << 10
	// nameOverhead is about what a node takes beside the bytes of its name.
	nameOverhead = 32
	// compactionPause is added to the length of a compaction, to give the wait before the next.
	compactionPause = 100 * time.Millisecond
	// maxCatchUps bounds how often a compaction applies the latest changes while more may come.
	maxCatchUps = 4
)

func deadThreshold(names *dataset.Names) int64 {
	return max(minDeadBytes, (names.Nodes.Bytes()+names.Labels.Bytes())/deadDivisor)
}

// noteRemovals asks for dead names to be counted, once enough edges have been removed to pay for that. It needs writing.
func (w *Writer) noteRemovals(records [][]byte) {
	g := w.head
	for _, record := range records {
		_ = decodeRecord(record, func(action Action, from, label, to []byte) { // It has been applied.
			if action == Remove {
				g.removedBytes += int64(len(from) + len(label) + len(to) + 2*nameOverhead)
			}
		})
	}
	if g.removedBytes >= deadThreshold(&g.catalog.Names) {
		signal(w.compactionDue)
	}
}

func (w *Writer) keepCompacting(ctx context.Context) {
	for {
		select {
		case <-w.compactionDue:
		case <-ctx.Done():
			return
		}
		if err := w.store.WaitIndexed(ctx); err != nil && !errors.Is(err, readstate.ErrBuildFailed) {
			return
		}
		start := time.Now()
		if err := w.Compact(ctx, false); err != nil && ctx.Err() == nil {
			w.store.Warn("drop the names of removed edges: " + err.Error())
		}
		select {
		case <-time.After(compactionPause + time.Since(start)):
		case <-ctx.Done():
		}
	}
}

// Compact drops the dead names if there are enough of them, or if it is forced to.
func (w *Writer) Compact(ctx context.Context, force bool) error {
	if !w.reloading.lockUnless(ctx.Done()) {
		return ctx.Err()
	}
	defer w.reloading.Unlock()
	w.writing.Lock()
	if err := w.checkHead(); err != nil {
		w.writing.Unlock()
		return err
	}
	old := w.head
	old.File.Acquire()
	defer old.File.Release()
	engine, names, changes := old.Live.Engine(), old.catalog.Freeze(), maps.Clone(old.changes)
	old.removedBytes, w.backlog = 0, [][]byte{}
	w.writing.Unlock()
	defer w.takeBacklog(nil)

	// A reload removes these edges again by name.
	var removed []core.Edge
	for edge, status := range changes {
		if status == removedFromSource {
			removed = append(removed, edge)
		}
	}
	if !force && deadBytes(engine.Graph(), &names, removed) < deadThreshold(&names) {
		return nil
	}
	next, err := w.renumber(ctx, old, engine, &names, changes, removed)
	if err != nil {
		return err
	}
	dropped := size{names.Nodes.Len() - next.catalog.Nodes.Len(), names.Labels.Len() - next.catalog.Labels.Len()}
	return w.catchUpAndSwap(next, dropped)
}

// deadBytes returns about how much memory the names take that no edge of the graph or of the list uses.
func deadBytes(g *core.Graph, names *dataset.Names, kept []core.Edge) (bytes int64) {
	keptNodes, keptLabels := make([]bool, g.Vertices()), make([]bool, g.Labels())
	for _, edge := range kept {
		keptNodes[edge.From], keptLabels[edge.Label], keptNodes[edge.To] = true, true, true
	}
	for v := range core.Vertex(g.Vertices()) {
		if !keptNodes[v] && !dataset.HasEdge(g, v) {
			bytes += int64(len(names.Nodes.Name(v)) + nameOverhead)
		}
	}
	for label := range core.Label(g.Labels()) {
		if !keptLabels[label] && g.LabelEdges(label) == 0 {
			bytes += int64(len(names.Labels.Name(label)) + nameOverhead)
		}
	}
	return bytes
}

// renumber returns a graph without dead names that continues the old one from the given state.
func (w *Writer) renumber(
	ctx context.Context, old *mutableGraph, engine *core.Engine, names *dataset.Names, changes netChanges, removed []core.Edge,
) (*mutableGraph, error) {
	nameBytes := names.Nodes.Bytes() + names.Labels.Bytes() + names.Quads.Bytes()
	if err := engine.CheckRoomForCopy(nameBytes); err != nil {
		return nil, err
	}
	engine, nodes, labels, buildErr := engine.Renumber(ctx, removed)
	if engine == nil {
		return nil, buildErr
	}
	ids := dataset.Renumbering{Nodes: nodes, Labels: labels}
	charged, release := memory.Open(ctx)
	var catalog dataset.Catalog
	err := memory.Charge(charged, nameBytes)
	if err == nil {
		catalog, err = names.Renumber(ctx, ids)
	}
	release()
	if err != nil {
		engine.Close()
		return nil, err
	}
	next := &mutableGraph{catalog: catalog, changes: make(netChanges, len(changes)), fingerprint: old.fingerprint, parts: old.parts}
	for edge, status := range changes {
		next.changes[ids.Edge(edge)] = status
	}
	next.Generation = w.store.Continue(old.Generation, engine, buildErr, func(first bool) {
		if !first {
			w.requestCheckpoint()
		}
	})
	return next, nil
}

// takeBacklog returns the records that have been applied since the last call. It goes on to collect them in next, unless that is nil.
func (w *Writer) takeBacklog(next [][]byte) [][]byte {
	w.writing.Lock()
	defer w.writing.Unlock()
	backlog := w.backlog
	w.backlog = next
	return backlog
}

// catchUpAndSwap makes a compacted graph the head, or discards it. Writers wait only for the last few changes.
func (w *Writer) catchUpAndSwap(next *mutableGraph, dropped size) (err error) {
	for i := 0; i < maxCatchUps && err == nil; i++ {
		err = w.applyRecords(next, 0, w.takeBacklog([][]byte{}))
	}
	w.writing.Lock()
	defer w.writing.Unlock()
	if err == nil {
		err = w.checkHead()
	}
	if err == nil {
		err = w.applyRecords(next, 0, w.backlog)
	}
	if err != nil {
		w.discard(next)
		return err
	}
	next.version, next.removedBytes = w.head.version, w.head.removedBytes
	if w.hasLog() {
		w.droppedNodes.Add(int64(dropped.nodes))
		w.droppedLabels.Add(int64(dropped.labels))
	}
	w.setHead(next)
	w.noteRemovals(nil) // The threshold has fallen.
	w.requestCheckpoint()
	return w.publishHead()
}
