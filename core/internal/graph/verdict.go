package graph

// Verdict is the answer of a method that may not know.
type Verdict uint8

// The verdicts.
const (
	Unknown Verdict = iota
	Yes
	No
)

// Codes holds, for one step, whether each vertex reaches and is reached by one central
// vertex, the pivot. Two reads and one AND then decide most pairs. The low half of a byte
// describes the vertex as a source and the high half as a target:
//
//	bit  source                     target                     both mean
//	0    reaches the pivot          is reached by the pivot    connected
//	1    is reached by the pivot    is not                     unconnected
//	2    does not reach the pivot   does                       unconnected
//	3    always                     no hop leads to it         unconnected
type Codes []uint8

// Connected is the bit of a match that says there is a walk. Any other bit
// says there is none, and a match of 0 leaves the pair open.
const Connected = 1

// Covers reports whether the vertices differ and both have a code.
func (c Codes) Covers(from, to uint32) bool {
	return int(from) < len(c) && int(to) < len(c) && from != to
}

// Match compares two vertices that c covers.
func (c Codes) Match(from, to uint32) uint8 { return c[from] & (c[to] >> 4) }

// Code packs what is known about a vertex, each fact as 1 or 0. A fact and its
// opposite are both 0 if it is not known.
func Code(reaches, doesNotReach, reached, notReached, noInEdge int) uint8 {
	source := reaches | reached<<1 | doesNotReach<<2 | 1<<3
	target := reached | notReached<<1 | reaches<<2 | noInEdge<<3
	return uint8(source | target<<4)
}
