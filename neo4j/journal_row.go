package neo4j

import (
	"fmt"
	"slices"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// A namedRow is a row from the jar, which may be of any release. A column that is
// missing or has another type reads as zero, and sets err.
type namedRow struct {
	*bolt.Record
	err error
}

func (r *namedRow) has(name string) bool { return slices.Contains(r.Keys, name) }

func column[T any](row *namedRow, name string) T {
	value, _ := row.Get(name)
	return valueAs[T](row, name, value)
}

func (r *namedRow) strings(name string) (list []string) {
	for _, value := range column[[]any](r, name) {
		list = append(list, valueAs[string](r, name, value))
	}
	return list
}

func valueAs[T any](row *namedRow, name string, value any) T {
	typed, ok := value.(T)
	if !ok && row.err == nil {
		row.err = fmt.Errorf("column %q has %T in place of %T, so %w", name, value, typed, errUnreadableJournal)
	}
	return typed
}
