package neo4j

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

const notationKind = "neo4j"

// savedNotation is the notation as snapshots hold it. Every later release must read it.
type savedNotation struct {
	Kind string `json:"kind"`
}

func (notation) MarshalJSON() ([]byte, error) { return json.Marshal(savedNotation{notationKind}) }

// RestoreNotation is the [adapter.Snapshot] Notation for a snapshot of a Neo4j database. For
// a snapshot of any other source, the error matches [errors.ErrUnsupported].
func RestoreNotation(saved []byte) (adapter.Notation, error) {
	var s savedNotation
	if err := json.Unmarshal(saved, &s); err != nil || s.Kind != notationKind {
		return nil, fmt.Errorf("its source is not Neo4j%.0w", errors.ErrUnsupported)
	}
	return notation{}, nil
}
