package neo4j

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

const (
	// batchSize bounds the relationships that either side holds at once.
	batchSize = 32768
	// maxIDsPerRelationship is how sparse ids may be before trying each is slower than streaming.
	maxIDsPerRelationship = 8
	// minForWindows keeps the window query from being planned on a nearly empty
	// database. There Neo4j scans all relationships for each id, and it would keep
	// that plan in its cache for a scan that follows a bulk load.
	minForWindows = 1000
)

// A relationship has Neo4j's node ids at its ends.
type relationship struct {
	start, end int64
	label      core.Label
}

// A scan copies one database. Relationships arrive as numbers, a batch at a time,
// and the names and labels of nodes not seen before are fetched after each batch. So a name
// crosses the network once, and nodes outside the chosen types are never read.
type scan struct {
	reader *reader
	into   *adapter.Loader
	nodes  *nodeTable
	labels map[string]core.Label

	batch       []relationship
	done, total int64
}

func runScan(ctx context.Context, source Source, r *reader, into *adapter.Loader) error {
	if err := r.useTypeIndex(ctx, source); err != nil {
		return err
	}
	s := &scan{reader: r, into: into, nodes: newNodeTable(r, source.Key, into), labels: map[string]core.Label{}}
	if err := s.readRelationships(ctx); err != nil {
		return err
	}
	warnOfMissingTypes(into, source.Types, slices.Collect(maps.Keys(s.labels)))
	if len(source.Types) == 0 {
		if err := s.nodes.addIsolated(ctx); err != nil {
			return err
		}
	}
	s.nodes.classifyAll()
	return nil
}

func warnOfMissingTypes(into *adapter.Loader, wanted, found []string) {
	for _, name := range wanted {
		if !slices.Contains(found, name) {
			into.Warn(fmt.Sprintf("Neo4j has no relationship of type %q", name))
		}
	}
}

func (s *scan) readRelationships(ctx context.Context) error {
	extent, err := s.reader.one(ctx, s.reader.extent, nil)
	if err != nil {
		return err
	}
	s.total = extent[0].(int64)
	if s.total == 0 {
		return nil
	}
	s.progress()
	lowest, highest := extent[1].(int64), extent[2].(int64)
	if s.total >= minForWindows && (highest-lowest)/maxIDsPerRelationship < s.total {
		return s.readWindows(ctx, lowest, highest)
	}
	return s.readStream(ctx)
}

// readWindows fetches ranges of ids as a few long lists. A row costs both ends of
// the connection far more than a list element does, and Cypher has no other way to
// group rows without holding all of them.
func (s *scan) readWindows(ctx context.Context, lowest, highest int64) error {
	for first := lowest; first <= highest; first += batchSize {
		window := map[string]any{"first": first, "last": min(first+batchSize-1, highest)}
		err := s.reader.each(ctx, s.reader.window, window, func(row []any) error {
			starts, ends := row[1].([]any), row[2].([]any)
			if label, ok := s.label(row[0]); ok {
				for i := range starts {
					s.batch = append(s.batch, relationship{starts[i].(int64), ends[i].(int64), label})
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
		if err := s.flush(ctx); err != nil {
			return err
		}
	}
	return nil
}

// readStream fetches a row for each relationship, at a cost that does not depend on
// how far apart their ids are.
func (s *scan) readStream(ctx context.Context) error {
	err := s.reader.each(ctx, s.reader.stream, nil, func(row []any) error {
		if label, ok := s.label(row[0]); ok {
			s.batch = append(s.batch, relationship{row[1].(int64), row[2].(int64), label})
		}
		if len(s.batch) < batchSize {
			return nil
		}
		return s.flush(ctx)
	})
	if err != nil {
		return err
	}
	return s.flush(ctx)
}

// label reports false for a relationship that was deleted while Neo4j read it.
func (s *scan) label(relationshipType any) (core.Label, bool) {
	name, _ := relationshipType.(string)
	if name == "" {
		return 0, false
	}
	label, found := s.labels[name]
	if !found {
		label = s.into.Label([]byte(name))
		s.labels[name] = label
	}
	return label, true
}

func (s *scan) flush(ctx context.Context) error {
	if err := s.nodes.addEnds(ctx, s.batch); err != nil {
		return err
	}
	for _, r := range s.batch {
		from, to := s.nodes.vertices[r.start], s.nodes.vertices[r.end]
		if from != absent && to != absent {
			s.into.Edge(from, r.label, to)
		}
	}
	s.done += int64(len(s.batch))
	s.batch = s.batch[:0]
	s.progress()
	return ctx.Err()
}

func (s *scan) progress() {
	s.into.Progress(s.done, max(s.done, s.total), "relationships")
}
