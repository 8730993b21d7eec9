package wire

import (
	"errors"
	"fmt"
	"iter"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// EncodeVisits copies the nodes of a tree into four lists.
func EncodeVisits(visits []adapter.Visit) *lcrv1.TreeResponse {
	n := len(visits)
	message := &lcrv1.TreeResponse{Nodes: make([]string, n), Depths: make([]uint64, n), Previous: make([]string, n), Labels: make([]string, n)}
	for i, visit := range visits {
		message.Nodes[i], message.Depths[i], message.Previous[i], message.Labels[i] = visit.Node, uint64(visit.Depth), visit.Previous, visit.Label
	}
	return message
}

// DecodeVisits fails if the lists differ in length.
func DecodeVisits(message *lcrv1.TreeResponse) ([]adapter.Visit, error) {
	nodes, depths, previous, labels := message.GetNodes(), message.GetDepths(), message.GetPrevious(), message.GetLabels()
	if len(depths) != len(nodes) || len(previous) != len(nodes) || len(labels) != len(nodes) {
		return nil, fmt.Errorf("%d nodes, %d depths, %d previous nodes and %d labels", len(nodes), len(depths), len(previous), len(labels))
	}
	visits := make([]adapter.Visit, len(nodes))
	for i := range visits {
		visits[i] = adapter.Visit{Node: nodes[i], Depth: Bound(depths[i]), Previous: previous[i], Label: labels[i]}
	}
	return visits, nil
}

// DecodeEnd keeps the difference between a list that is absent and one that is empty.
func DecodeEnd(message *lcrv1.Nodes) []string {
	if message != nil && message.GetNames() == nil {
		return []string{}
	}
	return message.GetNames()
}

// EncodeEdgeLists copies the edges into three lists.
func EncodeEdgeLists(edges []adapter.Edge) *lcrv1.Edges {
	n := len(edges)
	message := &lcrv1.Edges{Sources: make([]string, n), Labels: make([]string, n), Targets: make([]string, n)}
	for i, edge := range edges {
		message.Sources[i], message.Labels[i], message.Targets[i] = edge.From, edge.Label, edge.To
	}
	return message
}

// DecodeEdgeLists fails if the lists differ in length.
func DecodeEdgeLists(message *lcrv1.Edges) ([]adapter.Edge, error) {
	sources, labels, targets := message.GetSources(), message.GetLabels(), message.GetTargets()
	if len(labels) != len(sources) || len(targets) != len(sources) {
		return nil, fmt.Errorf("%d sources, %d labels and %d targets", len(sources), len(labels), len(targets))
	}
	edges := make([]adapter.Edge, len(sources))
	for i := range edges {
		edges[i] = adapter.Edge{From: sources[i], Label: labels[i], To: targets[i]}
	}
	return edges, nil
}

// EncodePaths puts several paths into a message, or one that is too long for that into several.
func EncodePaths(paths []adapter.ShortestPath) iter.Seq[*lcrv1.PathsResponse] {
	return func(yield func(*lcrv1.PathsResponse) bool) {
		for chunk := range Chunks(paths, PathSize) {
			pairs, lengths := make([]adapter.Pair, len(chunk)), make([]uint64, len(chunk))
			for i, path := range chunk {
				pairs[i], lengths[i] = adapter.Pair{From: path.From, To: path.To}, uint64(len(path.Edges))
			}
			message, later := &lcrv1.PathsResponse{Pairs: EncodePairs(pairs), Lengths: lengths}, []adapter.Edge(nil)
			if PathSize(chunk[0]) > ChunkBytes {
				later = chunk[0].Edges
			} else {
				var edges []adapter.Edge
				for _, path := range chunk {
					edges = append(edges, path.Edges...)
				}
				message.Edges = EncodeEdgeLists(edges)
			}
			if !yield(message) {
				return
			}
			for edges := range Chunks(later, EdgeSize) {
				if !yield(&lcrv1.PathsResponse{Edges: EncodeEdgeLists(edges)}) {
					return
				}
			}
		}
	}
}

// A PathDecoder joins the messages of one result into paths.
type PathDecoder struct {
	// The pairs whose paths are not whole yet, their lengths, and the edges that have come for them.
	pairs   []adapter.Pair
	lengths []uint64
	edges   []adapter.Edge
}

// Decode returns the paths that the message completes.
func (d *PathDecoder) Decode(message *lcrv1.PathsResponse) (paths []adapter.ShortestPath, err error) {
	pairs, err := DecodePairs(message.GetPairs())
	if err != nil {
		return nil, err
	}
	if len(pairs) != len(message.GetLengths()) {
		return nil, fmt.Errorf("%d pairs but %d lengths", len(pairs), len(message.GetLengths()))
	}
	edges, err := DecodeEdgeLists(message.GetEdges())
	if err != nil {
		return nil, err
	}
	if len(d.edges) > 0 {
		edges = append(d.edges, edges...)
	}
	d.pairs, d.lengths, d.edges = append(d.pairs, pairs...), append(d.lengths, message.GetLengths()...), edges
	for len(d.pairs) > 0 && d.lengths[0] <= uint64(len(d.edges)) {
		pair, length := d.pairs[0], d.lengths[0]
		paths = append(paths, adapter.ShortestPath{From: pair.From, To: pair.To, Edges: d.edges[:length:length]})
		d.pairs, d.lengths, d.edges = d.pairs[1:], d.lengths[1:], d.edges[length:]
	}
	if len(d.pairs) == 0 && len(d.edges) > 0 {
		return nil, errors.New("it has edges of no path")
	}
	return paths, nil
}
