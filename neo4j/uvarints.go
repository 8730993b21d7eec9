package neo4j

import "encoding/binary"

// uvarints reads a run of numbers. After a bad one it is broken, and gives only zeros.
type uvarints struct {
	rest   []byte
	broken bool
}

func (u *uvarints) next(most uint64) uint64 {
	value, width := binary.Uvarint(u.rest)
	if width <= 0 || value > most {
		u.broken, u.rest = true, nil
		return 0
	}
	u.rest = u.rest[width:]
	return value
}
