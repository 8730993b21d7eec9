package writer

import (
	"encoding/binary"
	"errors"
)

// An Action is what an entry of a record does to its edge. Logs hold these numbers.
type Action byte

// The actions.
const (
	Remove Action = 0
	Add    Action = 1
)

// AppendEntry adds an edge to the record of a change. Entries are applied in their order:
//
//	| action: 1 | start | label | end |     each name after its length as a uvarint
func AppendEntry(record []byte, action Action, from, label, to string) []byte {
	record = append(record, byte(action))
	for _, name := range [...]string{from, label, to} {
		record = append(binary.AppendUvarint(record, uint64(len(name))), name...)
	}
	return record
}

// decodeRecord passes on the entries of a record. The names are valid during the call.
func decodeRecord(record []byte, entry func(action Action, from, label, to []byte)) error {
	for len(record) > 0 {
		action := Action(record[0])
		record = record[1:]
		var names [3][]byte
		for i := range names {
			length, width := binary.Uvarint(record)
			if action > Add || width <= 0 || length > uint64(len(record)-width) {
				return errors.New("its record is malformed")
			}
			names[i], record = record[width:][:length], record[width:][length:]
		}
		entry(action, names[0], names[1], names[2])
	}
	return nil
}
