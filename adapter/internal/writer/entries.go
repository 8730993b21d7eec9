package writer

// EachEntry calls visit for each entry of a record. The names are valid during the call.
func EachEntry(record []byte, visit func(action Action, from, label, to []byte)) error {
	return decodeRecord(record, visit)
}
