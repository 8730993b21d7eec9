package neo4j

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// errNeedsScan means that the graph cannot be brought up to date without a new scan.
var errNeedsScan = errors.New("scanning again")

// A journal is a cursor over the log of changes that the jar keeps inside Neo4j.
// Its calls have no YIELD, since the columns depend on the jar's release.
type journal struct {
	version adapter.Version
	// A node's element id is prefix followed by its id.
	prefix string
	// hasLabels is false for the jar of the first release, which tells nothing of node labels.
	hasLabels bool
	// types and labels hold the names of the relationship types and node labels by their ids.
	types, labels []string
}

// entries are those of consecutive transactions, or of a part of a scan.
type entries struct {
	changes []change
	labels  []labelChange
}

// open moves to the journal's head, and tells the jar to record changes of the key property.
func (j *journal) open(ctx context.Context, r *reader) error {
	failure := errUnreadableJournal // if there is no row
	err := r.eachNamed(ctx, "CALL lcr.journal.open($key)", nil, func(row *namedRow) error {
		*j, failure = decodeOpenRow(row)
		return nil
	})
	return cmp.Or(err, failure)
}

func decodeOpenRow(row *namedRow) (j journal, err error) {
	j.version = adapter.Version{Source: column[string](row, "source"), Epoch: column[string](row, "epoch"), Position: uint64(column[int64](row, "position"))}
	j.prefix, j.types, j.hasLabels = column[string](row, "prefix"), row.strings("types"), row.has("labels")
	if j.hasLabels {
		j.labels = row.strings("labels")
	}
	return j, row.err
}

func isNamed(names []string, id uint32) bool { return int(id) < len(names) && names[id] != "" }

// lacksType reports whether a change creates a relationship whose type is not in the list.
func (j *journal) lacksType(c change) bool {
	return c.kind >= created && !isNamed(j.types, c.kind-created)
}

func (j *journal) lacksLabel(c labelChange) bool {
	id, _ := c.label()
	return c.kind != nodesDeleted && !isNamed(j.labels, id)
}

// fetchNewNames reads the lists of types and labels again if the entries have one that is not in them.
func (j *journal) fetchNewNames(ctx context.Context, r *reader, e entries) error {
	if !slices.ContainsFunc(e.changes, j.lacksType) && !slices.ContainsFunc(e.labels, j.lacksLabel) {
		return nil
	}
	var now journal
	if err := now.open(ctx, r); err != nil {
		return err
	}
	j.types, j.labels = now.types, now.labels
	if slices.ContainsFunc(e.labels, j.lacksLabel) {
		return fmt.Errorf("the journal names a label that the database lacks: %w", errNeedsScan)
	}
	return nil
}

// typeName takes a change that came from scan or read, which fetch the names of new types.
func (j *journal) typeName(c change) (string, error) {
	if j.lacksType(c) {
		return "", fmt.Errorf("the journal names relationship type %d, which the database lacks", c.kind-created)
	}
	return j.types[c.kind-created], nil
}

// scan passes to visit the labels of every node, as changes that assign them, and then every
// relationship of the chosen types, as a change that creates it.
func (j *journal) scan(ctx context.Context, r *reader, visit func(entries) error) error {
	var batch entries
	each := func(row *namedRow) error {
		batch = entries{batch.changes[:0], batch.labels[:0]}
		if err := batch.add(row); err != nil {
			return err
		}
		if err := j.fetchNewNames(ctx, r, batch); err != nil {
			return err
		}
		return visit(batch)
	}
	if j.hasLabels {
		if err := r.eachNamed(ctx, "CALL lcr.journal.labels()", nil, each); err != nil {
			return err
		}
	}
	return r.eachNamed(ctx, "CALL lcr.journal.scan($types)", nil, each)
}

// read returns the transactions up to the journal's head and the position after
// them. If there are none it waits a while for some.
func (j *journal) read(ctx context.Context, r *reader, wait time.Duration) (read entries, position uint64, err error) {
	position = j.version.Position
	parameters := map[string]any{"epoch": j.version.Epoch, "after": int64(position), "wait": wait.Milliseconds()}
	err = r.eachNamed(ctx, "CALL lcr.journal.read($epoch, $after, $wait)", parameters, func(row *namedRow) (err error) {
		position, err = read.addTransactions(row)
		return err
	})
	if err == nil {
		// A connection that is lost here costs a retry. While the changes are applied, it would cost a scan.
		err = j.fetchNewNames(ctx, r, read)
	}
	return read, position, err
}

// addTransactions takes a row of lcr.journal.read.
func (e *entries) addTransactions(row *namedRow) (position uint64, err error) {
	if lost, _ := row.Get("lost"); lost != nil {
		return 0, fmt.Errorf("%v: %w", lost, errNeedsScan)
	}
	position = uint64(column[int64](row, "position"))
	return position, e.add(row)
}

// add takes a row that has changes, labels or both.
func (e *entries) add(row *namedRow) error {
	var changesErr, labelsErr error
	if row.has("labels") {
		e.labels, labelsErr = decodeLabelChanges(e.labels, column[[]byte](row, "labels"))
	}
	if row.has("changes") || !row.has("labels") {
		e.changes, changesErr = decodeChanges(e.changes, column[[]byte](row, "changes"))
	}
	return cmp.Or(row.err, changesErr, labelsErr)
}
