package dense

import (
	"iter"
	"math/bits"
)

// Ranked is a set of small integers that also numbers its members from 0, in rising order. It never changes.
// Each word holds the bits of 32 integers below the number of members before them, so that one read gives both.
type Ranked []uint64

// NewRanked returns a set with the same members.
func NewRanked(set Bits) Ranked {
	for len(set) > 0 && set[len(set)-1] == 0 {
		set = set[:len(set)-1]
	}
	r, count := make(Ranked, 2*len(set)), 0
	for i := range r {
		half := uint32(set[i/2] >> (i % 2 * 32))
		r[i], count = uint64(count)<<32|uint64(half), count+bits.OnesCount32(half)
	}
	return r
}

// Rank returns the number of a member.
func (r Ranked) Rank(i uint32) (rank uint32, has bool) {
	if int(i/32) >= len(r) {
		return 0, false
	}
	word, bit := r[i/32], uint32(1)<<(i%32)
	return uint32(word>>32) + uint32(bits.OnesCount32(uint32(word)&(bit-1))), uint32(word)&bit != 0
}

// Count returns the number of members.
func (r Ranked) Count() int {
	if len(r) == 0 {
		return 0
	}
	return int(r[len(r)-1]>>32) + bits.OnesCount32(uint32(r[len(r)-1]))
}

// All yields the members in rising order.
func (r Ranked) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, word := range r {
			for half := uint32(word); half != 0; half &= half - 1 {
				if !yield(uint32(32*i + bits.TrailingZeros32(half))) {
					return
				}
			}
		}
	}
}

// Consistent reports whether the counts of a set that was read from a file match its bits.
func (r Ranked) Consistent() bool {
	for i := range r {
		if int(r[i]>>32) != r[:i].Count() {
			return false
		}
	}
	return true
}
