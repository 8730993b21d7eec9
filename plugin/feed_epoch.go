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

// A fedEpoch reads the batches of one stream. The host numbers nodes and labels in the
// order of their appearance, as a load does, so its numbers are the graph's ids.
type fedEpoch struct {
	stream feedStream
	// part is the next one to read.
	part          *lcrv1.FeedRequest
	nodes, labels uint32
	name          []byte
}

// namer is what a load and a change have in common.
type namer interface {
	Node(name []byte) (core.Vertex, bool)
	Label(name []byte) core.Label
	Number(node core.Vertex, number uint64)
}

func (e *fedEpoch) Load(_ context.Context, into *adapter.Loader) (adapter.Notation, error) {
	if e.part.GetSource() == "" || e.part.GetEpoch() == "" {
		return nil, malformedBatch("the first message must name a source and an epoch")
	}
	into.At(adapter.Version{Source: e.part.GetSource(), Epoch: e.part.GetEpoch(), Position: 1})
	return byNumber{}, e.read(into, func(edge core.Edge, removed bool) error {
		if removed {
			return malformedBatch("the first one cannot remove an edge")
		}
		into.Edge(edge.From, edge.Label, edge.To)
		return nil
	})
}

func (e *fedEpoch) change(editor *adapter.Editor) error {
	return e.read(editor, func(edge core.Edge, removed bool) error {
		if removed {
			editor.Remove(edge)
		} else {
			editor.Add(edge)
		}
		return nil
	})
}

// read passes on the edges up to the end of the batch.
func (e *fedEpoch) read(names namer, take func(edge core.Edge, removed bool) error) (err error) {
	for {
		sources, labels, targets, removed := e.part.GetSources(), e.part.GetLabels(), e.part.GetTargets(), e.part.GetRemoved()
		if len(labels) != len(sources) || len(targets) != len(sources) || len(removed) > 0 && len(removed) != len(sources) {
			return malformedBatch("a part has %d sources, %d labels, %d targets and %d removal flags", len(sources), len(labels), len(targets), len(removed))
		}
		for i, source := range sources {
			edge := core.Edge{From: source, Label: labels[i], To: targets[i]}
			if err := e.introduce(names, edge); err != nil {
				return err
			}
			if err := take(edge, len(removed) > 0 && removed[i]); err != nil {
				return err
			}
		}
		if !e.part.GetMore() {
			return nil
		}
		if e.part, err = e.stream.Recv(); errors.Is(err, io.EOF) {
			return malformedBatch("the stream ended before its last part")
		} else if err != nil {
			return err
		}
	}
}

// introduce names whichever of an edge's numbers are new.
func (e *fedEpoch) introduce(names namer, edge core.Edge) error {
	for _, node := range [...]uint32{edge.From, edge.To} {
		if node > e.nodes {
			return malformedBatch("node %d comes before node %d", node, e.nodes)
		}
		if node == e.nodes {
			names.Node(e.decimal(node))
			names.Number(node, uint64(node))
			e.nodes++
		}
	}
	if edge.Label > e.labels {
		return malformedBatch("label %d comes before label %d", edge.Label, e.labels)
	}
	if edge.Label == e.labels {
		names.Label(e.decimal(edge.Label))
		e.labels++
	}
	return nil
}

func (e *fedEpoch) decimal(number uint32) []byte {
	e.name = strconv.AppendUint(e.name[:0], uint64(number), 10)
	return e.name
}

// byNumber is the notation of a graph whose names only the host knows.
type byNumber struct{}

var errByNumber = errors.New("the host feeds this graph by number, so it must ask through Ask")

func (byNumber) Node(string) (string, error)       { return "", errByNumber }
func (byNumber) Path(string) (adapter.Path, error) { return adapter.Path{}, errByNumber }
