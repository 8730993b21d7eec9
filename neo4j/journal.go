package neo4j

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// errNeedsScan means that the graph cannot be brought up to date without a new scan.
var errNeedsScan = errors.New("scanning again")

// A journal is a cursor over the log of changes that the jar keeps inside Neo4j.
type journal struct {
	version adapter.Version
	// A node's element id is prefix followed by its id.
	prefix string
	// types holds the names of the relationship types by their ids.
	types []string
}

// A change is one entry of the journal. Each is a run of unsigned varints:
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

// open moves to the journal's head, and tells the jar to record changes of the key property.
func (j *journal) open(ctx context.Context, r *reader) error {
	row, err := r.one(ctx, "CALL lcr.journal.open($key) YIELD source, epoch, position, prefix, types RETURN source, epoch, position, prefix, types", nil)
	if err != nil {
		return err
	}
	*j = journal{version: adapter.Version{Source: row[0].(string), Epoch: row[1].(string), Position: uint64(row[2].(int64))}, prefix: row[3].(string)}
	for _, name := range row[4].([]any) {
		j.types = append(j.types, name.(string))
	}
	return nil
}

// lacksType reports whether a change creates a relationship whose type is not in the list.
func (j *journal) lacksType(c change) bool {
	return c.kind >= created && (int(c.kind-created) >= len(j.types) || j.types[c.kind-created] == "")
}

// fetchNewTypes reads the list of types again if the changes have one that is not in it.
func (j *journal) fetchNewTypes(ctx context.Context, r *reader, changes []change) error {
	if !slices.ContainsFunc(changes, j.lacksType) {
		return nil
	}
	var now journal
	if err := now.open(ctx, r); err != nil {
		return err
	}
	j.types = now.types
	return nil
}

// typeName takes a change that came from scan or read, which fetch the names of new types.
func (j *journal) typeName(c change) (string, error) {
	if j.lacksType(c) {
		return "", fmt.Errorf("the journal names relationship type %d, which the database lacks", c.kind-created)
	}
	return j.types[c.kind-created], nil
}

// scan passes every relationship of the chosen types to visit, as a change that creates it.
func (j *journal) scan(ctx context.Context, r *reader, visit func([]change) error) error {
	var batch []change
	return r.each(ctx, "CALL lcr.journal.scan($types) YIELD changes RETURN changes", nil, func(row []any) (err error) {
		if batch, err = decodeChanges(batch[:0], row[0].([]byte)); err != nil {
			return err
		}
		if err := j.fetchNewTypes(ctx, r, batch); err != nil {
			return err
		}
		return visit(batch)
	})
}

// read returns the transactions up to the journal's head and the position after
// them. If there are none it waits a while for some.
func (j *journal) read(ctx context.Context, r *reader, wait time.Duration) (changes []change, position uint64, err error) {
	position = j.version.Position
	parameters := map[string]any{"epoch": j.version.Epoch, "after": int64(position), "wait": wait.Milliseconds()}
	err = r.each(ctx, "CALL lcr.journal.read($epoch, $after, $wait) YIELD position, changes, lost RETURN position, changes, lost", parameters,
		func(row []any) (err error) {
			if cause, lost := row[2].(string); lost {
				return fmt.Errorf("%s: %w", cause, errNeedsScan)
			}
			position = uint64(row[0].(int64))
			changes, err = decodeChanges(changes, row[1].([]byte))
			return err
		})
	if err == nil {
		// A connection that is lost here costs a retry. While the changes are applied, it would cost a scan.
		err = j.fetchNewTypes(ctx, r, changes)
	}
	return changes, position, err
}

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
		return nil, errors.New("the journal's entries cannot be read: use the jar and the sidecar of one release")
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
