package adapter

import (
	"encoding/binary"
	"errors"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// accepted is the net effect of all changes, which a reload makes again on the new
// graph. An edge that changes have added and removed again leaves no trace, so it
// is never larger than the loaded graph and the present one together.
type accepted map[core.Edge]fate

// A fate is the last word on an edge. Checkpoints hold these numbers.
type fate byte

const (
	removedFromSource fate = 1
	addedToSource     fate = 2
	// alsoInSource is an added edge that the source has too.
	alsoInSource fate = 3
)

// apply makes the change in a record.
func (a accepted) apply(e *Editor, record []byte) error {
	return decodeChange(record, func(action byte, from, label, to []byte) {
		if action == addition {
			start, _ := e.Node(from)
			end, _ := e.Node(to)
			a.add(e, core.Edge{From: start, Label: e.Label(label), To: end})
		} else if edge, known := e.find(from, label, to); known {
			a.remove(e, edge)
		}
	})
}

func (a accepted) add(e *Editor, edge core.Edge) {
	switch missing := e.Add(edge); {
	case a[edge] == addedToSource, a[edge] == 0 && missing:
		a[edge] = addedToSource
	default:
		a[edge] = alsoInSource
	}
}

func (a accepted) remove(e *Editor, edge core.Edge) {
	switch {
	case !e.has(edge):
		return
	case a[edge] == addedToSource:
		delete(a, edge)
	default:
		a[edge] = removedFromSource
	}
	e.Remove(edge)
}

func (c *catalog) find(from, label, to []byte) (edge core.Edge, known bool) {
	var found [3]bool
	edge.From, found[0] = c.nodes.Find(string(from))
	edge.Label, found[1] = c.labels.Find(string(label))
	edge.To, found[2] = c.nodes.Find(string(to))
	return edge, found == [3]bool{true, true, true}
}

// record returns the one change that has the same effect.
func (a accepted) record(names *catalog) (record []byte) {
	for edge, fate := range a {
		action := byte(addition)
		if fate == removedFromSource {
			action = removal
		}
		record = appendEntry(record, action, Edge{names.nodes.Name(edge.From), names.labels.Name(edge.Label), names.nodes.Name(edge.To)})
	}
	return record
}

// A checkpoint's note is | start: 4 | label: 4 | end: 4 | fate: 1 | for each edge, little-endian.
const acceptedBytes = 13

func (a accepted) encode() []byte {
	note := make([]byte, 0, acceptedBytes*len(a))
	for edge, fate := range a {
		for _, id := range [...]uint32{edge.From, edge.Label, edge.To} {
			note = binary.LittleEndian.AppendUint32(note, id)
		}
		note = append(note, byte(fate))
	}
	return note
}

func decodeAccepted(note []byte, names *catalog) (accepted, error) {
	a, id := make(accepted, len(note)/acceptedBytes), binary.LittleEndian.Uint32
	for ; len(note) >= acceptedBytes; note = note[acceptedBytes:] {
		edge, last := core.Edge{From: id(note), Label: id(note[4:]), To: id(note[8:])}, fate(note[12])
		if int(max(edge.From, edge.To)) >= names.nodes.Len() || int(edge.Label) >= names.labels.Len() || last < removedFromSource || last > alsoInSource {
			break
		}
		a[edge] = last
	}
	if len(note) > 0 {
		return nil, errors.New("the checkpoint's list of changed edges is malformed")
	}
	return a, nil
}
