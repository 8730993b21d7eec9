package rdf

import (
	"encoding/hex"
	"strconv"
)

// A Scope is the position of a document among those loaded together, from 0.
//
// The first document keeps its labels, so that users can type them. Every other
// blank node gets a label that starts with an underscore, and no two can clash:
//
//	_:x   in the first document    _:x
//	_:_x  in the first document    _:__x
//	_:x   in the second            _:_2.x
//	the seventh [] in the second   _:_2-7
//	"a b" in the second            _:_2_612062, as N-Triples cannot spell it
type Scope int

// AppendLabelStart appends what goes before a label whose first byte is given.
func (s Scope) AppendLabelStart(to []byte, first byte) []byte {
	switch {
	case s > 0:
		return append(s.appendNumber(to), '.')
	case first == '_':
		return append(to, "_:_"...)
	default:
		return append(to, "_:"...)
	}
}

func (s Scope) appendLabel(to []byte, label string) []byte {
	if IsLabel(label) {
		return append(s.AppendLabelStart(to, label[0]), label...)
	}
	return hex.AppendEncode(append(s.appendNumber(to), '_'), []byte(label))
}

// AppendAnonymous appends the name of the document's nth unlabelled blank node.
func (s Scope) AppendAnonymous(to []byte, n int64) []byte {
	return strconv.AppendInt(append(s.appendNumber(to), '-'), n, 10)
}

func (s Scope) appendNumber(to []byte) []byte {
	return strconv.AppendInt(append(to, "_:_"...), int64(s)+1, 10)
}
