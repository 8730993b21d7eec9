package writer

import (
	"encoding/binary"
	"errors"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// netChanges is the net effect of all submitted changes, which a reload applies again to the
// new graph. An edge that changes have added and removed again leaves no trace, so it
// is never larger than the loaded graph and the present one together.
type netChanges map[core.Edge]edgeStatus

// An edgeStatus is how a changed edge differs from the source. Checkpoints hold these numbers.
type edgeStatus byte

const (
	unchanged         edgeStatus = 0
	removedFromSource edgeStatus = 1
	addedToSource     edgeStatus = 2
	// alsoInSource is an added edge that the source has too.
	alsoInSource edgeStatus = 3
	// movedToDefault is an edge of a source with named graphs that was removed, and so left those, and then added again.
	movedToDefault edgeStatus = 4
)

// apply makes the change in a record, and notes its effect.
func (n netChanges) apply(e *Editor, record []byte) error {
	return decodeRecord(record, func(action Action, from, label, to []byte) {
		if action == Add {
			start, _ := e.Node(from)
			end, _ := e.Node(to)
			n.add(e, core.Edge{From: start, Label: e.Label(label), To: end})
		} else if edge, known := findEdge(&e.Names, from, label, to); known {
			n.remove(e, edge)
		}
	})
}

func (n netChanges) add(e *Editor, edge core.Edge) {
	wasMissing := e.Add(edge)
	switch status := n[edge]; {
	case status == addedToSource, status == movedToDefault:
	case status == unchanged && wasMissing:
		n[edge] = addedToSource
	case status == removedFromSource && e.Graphs.Len() > 0:
		n[edge] = movedToDefault
	default:
		n[edge] = alsoInSource
	}
}

func (n netChanges) remove(e *Editor, edge core.Edge) {
	switch {
	case !e.has(edge):
		return
	case n[edge] == addedToSource:
		delete(n, edge)
	default:
		n[edge] = removedFromSource
	}
	e.Remove(edge)
}

func (n netChanges) count(status edgeStatus) (edges int) {
	for _, own := range n {
		if own == status {
			edges++
		}
	}
	return edges
}

func findEdge(names *dataset.Names, from, label, to []byte) (edge core.Edge, known bool) {
	var found [3]bool
	edge.From, found[0] = names.Nodes.Find(string(from))
	edge.Label, found[1] = names.Labels.Find(string(label))
	edge.To, found[2] = names.Nodes.Find(string(to))
	return edge, found == [3]bool{true, true, true}
}

// record returns the one change that has the same effect.
func (n netChanges) record(names *dataset.Names) (record []byte) {
	for edge, status := range n {
		from, label, to := names.Nodes.Name(edge.From), names.Labels.Name(edge.Label), names.Nodes.Name(edge.To)
		if status == removedFromSource || status == movedToDefault {
			record = AppendEntry(record, Remove, from, label, to)
		}
		if status != removedFromSource {
			record = AppendEntry(record, Add, from, label, to)
		}
	}
	return record
}

// A checkpoint's note is | start: 4 | label: 4 | end: 4 | status: 1 | for each edge, little-endian.
const changedEdgeBytes = 13

func (n netChanges) encode() []byte {
	note := make([]byte, 0, changedEdgeBytes*len(n))
	for edge, status := range n {
		for _, id := range [...]uint32{edge.From, edge.Label, edge.To} {
			note = binary.LittleEndian.AppendUint32(note, id)
		}
		note = append(note, byte(status))
	}
	return note
}

func decodeNetChanges(note []byte, names *dataset.Names) (netChanges, error) {
	n, id := make(netChanges, len(note)/changedEdgeBytes), binary.LittleEndian.Uint32
	for ; len(note) >= changedEdgeBytes; note = note[changedEdgeBytes:] {
		edge, status := core.Edge{From: id(note), Label: id(note[4:]), To: id(note[8:])}, edgeStatus(note[12])
		if int(max(edge.From, edge.To)) >= names.Nodes.Len() || int(edge.Label) >= names.Labels.Len() || status == unchanged || status > movedToDefault {
			break
		}
		n[edge] = status
	}
	if len(note) > 0 {
		return nil, errors.New("the checkpoint's list of changed edges is malformed")
	}
	return n, nil
}
