package neo4j

import (
	"context"
	"strings"
)

// A description tells a user which node an error is about.
type description struct {
	key       any
	elementID string
	labels    []string
}

// describe returns nil for a node that no longer exists.
func (t *nodeTable) describe(ctx context.Context, id int64) (*description, error) {
	row, err := t.reader.one(ctx, t.reader.describe, map[string]any{"id": id})
	if err != nil || row == nil {
		return nil, err
	}
	return &description{key: row[0], elementID: row[1].(string), labels: labelsOf(row[2])}, nil
}

func (d *description) String() string {
	if len(d.labels) == 0 {
		return d.elementID
	}
	return d.elementID + " (:" + strings.Join(d.labels, ":") + ")"
}

// kindOf names the type of a property that is neither a string nor an integer.
func kindOf(value any) string {
	switch value.(type) {
	case bool:
		return "a boolean"
	case float64:
		return "a float"
	case []any:
		return "a list"
	case []byte:
		return "a byte array"
	default:
		return "a temporal or spatial value"
	}
}
