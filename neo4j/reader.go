package neo4j

import (
	"cmp"
	"context"
	"maps"
	"slices"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// A reader runs the queries of one scan.
type reader struct {
	queries
	session     bolt.SessionWithContext
	transaction bolt.ExplicitTransaction
	// common holds the parameters that every query gets.
	common map[string]any
}

// openReader begins the scan's one transaction. That keeps the scan on one member of a
// cluster, and stops Neo4j from giving the id of a node deleted meanwhile to another.
func openReader(ctx context.Context, session bolt.SessionWithContext, source Source) (*reader, error) {
	r := &reader{
		queries: newQueries(source.Types, source.Key, ""),
		session: session,
		common:  map[string]any{"types": append([]string{}, source.Types...), "key": source.Key},
	}
	return r, r.begin(ctx)
}

func (r *reader) begin(ctx context.Context) (err error) {
	r.transaction, err = r.session.BeginTransaction(ctx, bolt.WithTxMetadata(map[string]any{"app": userAgent}))
	return err
}

// useTypeIndex must come first, as it may have to begin the transaction again.
func (r *reader) useTypeIndex(ctx context.Context, source Source) error {
	indexed := indexedMatch(source.Types)
	if indexed == "" {
		return nil
	}
	// Planning fails, and ends the transaction, if the database has no type index.
	// Listing its indexes instead would need a further privilege.
	_, err := r.one(ctx, "EXPLAIN "+indexed+" RETURN r", nil)
	if bolt.IsNeo4jError(err) {
		_ = r.transaction.Close(ctx)
		return r.begin(ctx)
	}
	r.queries = newQueries(source.Types, source.Key, indexed)
	return err
}

// A nodeRow is a node with its key, or its element id.
type nodeRow struct {
	id     int64
	key    any
	labels []string
}

// nodes runs r.names or r.labelled, and returns the nodes that still exist in the order of their ids.
func (r *reader) nodes(ctx context.Context, query string, ids []int64) ([]nodeRow, error) {
	slices.Sort(ids) // Neo4j then reads its store's pages in order.
	found := make([]nodeRow, 0, len(ids))
	err := r.each(ctx, query, map[string]any{"ids": ids}, func(row []any) error {
		labels := labelsOf(row[0])
		for _, entry := range row[1].([]any) {
			pair := entry.([]any)
			found = append(found, nodeRow{pair[0].(int64), pair[1], labels})
		}
		return nil
	})
	slices.SortFunc(found, func(a, b nodeRow) int { return cmp.Compare(a.id, b.id) })
	return found, err
}

// labelsOf takes the result of Cypher's labels(), which is null for a node that has just been deleted.
func labelsOf(value any) (labels []string) {
	list, _ := value.([]any)
	for _, label := range list {
		labels = append(labels, label.(string))
	}
	return labels
}

// each streams the rows of a query to visit, which may run further queries.
func (r *reader) each(ctx context.Context, query string, parameters map[string]any, visit func(row []any) error) error {
	return r.eachRecord(ctx, query, parameters, func(record *bolt.Record) error { return visit(record.Values) })
}

// eachNamed is each for a call to the jar.
func (r *reader) eachNamed(ctx context.Context, query string, parameters map[string]any, visit func(*namedRow) error) error {
	return r.eachRecord(ctx, query, parameters, func(record *bolt.Record) error { return visit(&namedRow{Record: record}) })
}

func (r *reader) eachRecord(ctx context.Context, query string, parameters map[string]any, visit func(*bolt.Record) error) error {
	all := maps.Clone(r.common)
	maps.Copy(all, parameters)
	result, err := r.transaction.Run(ctx, query, all)
	if err != nil {
		return err
	}
	for result.Next(ctx) {
		if err := visit(result.Record()); err != nil {
			return err
		}
	}
	return result.Err()
}

// one returns the row of a query that gives at most one, or nil.
func (r *reader) one(ctx context.Context, query string, parameters map[string]any) (row []any, err error) {
	err = r.each(ctx, query, parameters, func(values []any) error {
		row = values
		return nil
	})
	return row, err
}
