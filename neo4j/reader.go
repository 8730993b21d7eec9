package neo4j

import (
	"context"
	"maps"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// A reader runs the queries of one scan.
type reader struct {
	queries
	transaction bolt.ExplicitTransaction
	// common holds the parameters that every query gets.
	common map[string]any
}

// openReader begins the scan's one transaction. That keeps the scan on one member of a
// cluster, and stops Neo4j from giving the id of a node deleted meanwhile to another.
func openReader(ctx context.Context, session bolt.SessionWithContext, source Source) (r *reader, err error) {
	r = &reader{common: map[string]any{"types": source.Types, "key": source.Key}}
	tag := bolt.WithTxMetadata(map[string]any{"app": userAgent})
	if r.transaction, err = session.BeginTransaction(ctx, tag); err != nil {
		return nil, err
	}
	indexed := indexedMatch(source.Types)
	if indexed != "" {
		// Planning fails, and ends the transaction, if the database has no type index.
		// Listing its indexes instead would need a further privilege.
		if _, err = r.one(ctx, "EXPLAIN "+indexed+" RETURN r", nil); bolt.IsNeo4jError(err) {
			indexed = ""
			_ = r.transaction.Close(ctx)
			r.transaction, err = session.BeginTransaction(ctx, tag)
		}
	}
	r.queries = newQueries(source.Types, source.Key, indexed)
	return r, err
}

// each streams the rows of a query to visit, which may run further queries.
func (r *reader) each(ctx context.Context, query string, parameters map[string]any, visit func(row []any) error) error {
	all := maps.Clone(r.common)
	maps.Copy(all, parameters)
	result, err := r.transaction.Run(ctx, query, all)
	if err != nil {
		return err
	}
	for result.Next(ctx) {
		if err := visit(result.Record().Values); err != nil {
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
