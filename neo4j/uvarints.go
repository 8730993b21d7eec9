package neo4j

import "encoding/binary"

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
