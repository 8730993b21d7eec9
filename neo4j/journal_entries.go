package neo4j

import (
	"encoding/binary"
	"errors"
	"math"
)

var errUnreadableJournal = errors.New("the journal cannot be read: use the jar and the sidecar of one release")

// A change is an entry about a relationship or a key. Each is a run of unsigned varints:
//
//	0         id              a relationship was deleted
//	1         id              a node was deleted, or a watched key of it changed
//	2 + type  id  start  end  a relationship was created
type change struct {
	kind           uint32
	id, start, end int64
}

const (
	deleted = iota
	rekeyed
	created
)

func decodeChanges(changes []change, encoded []byte) ([]change, error) {
	numbers := uvarints{rest: encoded}
	for len(numbers.rest) > 0 {
		c := change{kind: uint32(numbers.next(math.MaxInt32)), id: int64(numbers.next(math.MaxInt64))}
		if c.kind >= created {
			c.start, c.end = int64(numbers.next(math.MaxInt64)), int64(numbers.next(math.MaxInt64))
		}
		changes = append(changes, c)
	}
	if numbers.failed {
		return nil, errUnreadableJournal
	}
	return changes, nil
}

// A labelChange is what happened to a run of consecutive node ids. The entries about labels are unsigned varints too:
//
//	0              runs  0  these nodes were deleted
//	1 + 2 * label  runs  0  they were given the label
//	2 + 2 * label  runs  0  they lost it
//
// A run is its length, and then the distance of its first id from the end of the run before, or from 0.
type labelChange struct {
	kind, length uint32
	first        int64
}

const (
	nodesDeleted = 0
	maxRun       = 1 << 16
)

// label must not be called on a deletion.
func (c labelChange) label() (id uint32, assigned bool) { return (c.kind - 1) / 2, c.kind%2 == 1 }

func decodeLabelChanges(changes []labelChange, encoded []byte) ([]labelChange, error) {
	numbers := uvarints{rest: encoded}
	for len(numbers.rest) > 0 {
		kind, end := uint32(numbers.next(math.MaxUint32)), uint64(0)
		for length := numbers.next(maxRun); length > 0; length = numbers.next(maxRun) {
			first := end + numbers.next(math.MaxInt64)
			end = first + length
			if end > math.MaxInt64 || end < first {
				return nil, errUnreadableJournal
			}
			changes = append(changes, labelChange{kind, uint32(length), int64(first)})
		}
	}
	if numbers.failed {
		return nil, errUnreadableJournal
	}
	return changes, nil
}

// uvarints reads a sequence of numbers. After a bad one it sets failed, and returns only zeros.
type uvarints struct {
	rest   []byte
	failed bool
}

func (u *uvarints) next(limit uint64) uint64 {
	value, width := binary.Uvarint(u.rest)
	if width <= 0 || value > limit {
		u.failed, u.rest = true, nil
		return 0
	}
	u.rest = u.rest[width:]
	return value
}
