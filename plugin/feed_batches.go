package plugin

import (
	"context"
	"errors"
	"io"
	"strconv"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// A batchReader reads the batches of one stream. The host numbers nodes and labels in the
// order of their appearance, as a load does, so its numbers are the graph's ids.
type batchReader struct {
	stream feedStream
	// part is the received message whose edges are read next.
	part *lcrv1.FeedRequest
	// nodes and labels count those seen so far.
	nodes, labels uint32
	name          []byte
}

// A namer adds names to the graph: an [adapter.Loader] or an [adapter.Editor].
type namer interface {
	Node(name []byte) (core.Vertex, bool)
	Label(name []byte) core.Label
	Number(node core.Vertex, number uint64)
}

func (r *batchReader) Load(_ context.Context, into *adapter.Loader) (adapter.Notation, error) {
	if r.part.GetSource() == "" || r.part.GetEpoch() == "" {
		return nil, malformedBatch("the first message must name a source and an epoch")
	}
	into.At(adapter.Version{Source: r.part.GetSource(), Epoch: r.part.GetEpoch(), Position: 1})
	return numberedNotation{}, r.read(into, func(edge core.Edge, removed bool) error {
		if removed {
			return malformedBatch("the first one cannot remove an edge")
		}
		into.Edge(edge.From, edge.Label, edge.To)
		return nil
	})
}

func (r *batchReader) change(editor *adapter.Editor) error {
	return r.read(editor, func(edge core.Edge, removed bool) error {
		if removed {
			editor.Remove(edge)
		} else {
			editor.Add(edge)
		}
		return nil
	})
}

// read passes each edge of the current batch to apply.
func (r *batchReader) read(names namer, apply func(edge core.Edge, removed bool) error) (err error) {
	for {
		sources, labels, targets, removed := r.part.GetSources(), r.part.GetLabels(), r.part.GetTargets(), r.part.GetRemoved()
		if len(labels) != len(sources) || len(targets) != len(sources) || len(removed) > 0 && len(removed) != len(sources) {
			return malformedBatch("a part has %d sources, %d labels, %d targets and %d removal flags", len(sources), len(labels), len(targets), len(removed))
		}
		for i, source := range sources {
			edge := core.Edge{From: source, Label: labels[i], To: targets[i]}
			if err := r.addNewNames(names, edge); err != nil {
				return err
			}
			if err := apply(edge, len(removed) > 0 && removed[i]); err != nil {
				return err
			}
		}
		if !r.part.GetMore() {
			return nil
		}
		r.part, err = r.stream.Recv()
		if errors.Is(err, io.EOF) {
			return malformedBatch("the stream ended before its last part")
		} else if err != nil {
			return err
		}
	}
}

// addNewNames adds the edge's nodes and label if they are new. The name is the number in decimal.
func (r *batchReader) addNewNames(names namer, edge core.Edge) error {
	for _, node := range [...]uint32{edge.From, edge.To} {
		if node > r.nodes {
			return malformedBatch("node %d comes before node %d", node, r.nodes)
		}
		if node == r.nodes {
			names.Node(r.decimal(node))
			names.Number(node, uint64(node))
			r.nodes++
		}
	}
	if edge.Label > r.labels {
		return malformedBatch("label %d comes before label %d", edge.Label, r.labels)
	}
	if edge.Label == r.labels {
		names.Label(r.decimal(edge.Label))
		r.labels++
	}
	return nil
}

func (r *batchReader) decimal(number uint32) []byte {
	r.name = strconv.AppendUint(r.name[:0], uint64(number), 10)
	return r.name
}

// numberedNotation is the notation of a graph whose names only the host knows.
type numberedNotation struct{}

var errNoNames = errors.New("the host feeds this graph by number, so it must ask through Ask")

func (numberedNotation) Node(string) (string, error)       { return "", errNoNames }
func (numberedNotation) Path(string) (adapter.Path, error) { return adapter.Path{}, errNoNames }
