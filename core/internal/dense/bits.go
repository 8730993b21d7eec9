package dense

import (
	"iter"
	"math/bits"
)

// Bits is a set of small integers.
type Bits []uint64

// NewBits returns an empty set with room for 0 to n-1.
func NewBits(n int) Bits { return make(Bits, (n+63)/64) }

// Has reports whether i is in the set.
func (b Bits) Has(i uint32) bool { return b[i>>6]&(1<<(i&63)) != 0 }

// Bit returns 1 if i is in the set, and 0 otherwise.
func (b Bits) Bit(i uint32) uint64 { return b[i>>6] >> (i & 63) & 1 }

// Add puts i in the set.
func (b Bits) Add(i uint32) { b[i>>6] |= 1 << (i & 63) }

// Remove takes i out of the set.
func (b Bits) Remove(i uint32) { b[i>>6] &^= 1 << (i & 63) }

// Clear removes all members, given a list that has them all. That is quicker than zeroing every word if they are few.
func (b Bits) Clear(members []uint32) {
	if len(members) > len(b) {
		clear(b)
		return
	}
	for _, i := range members {
		b.Remove(i)
	}
}

// Merge adds the members of other, which must not be the longer of the two.
func (b Bits) Merge(other Bits) {
	b = b[:len(other)]
	for i, word := range other {
		b[i] |= word
	}
}

// Count returns the number of members.
func (b Bits) Count() int {
	count := 0
	for _, word := range b {
		count += bits.OnesCount64(word)
	}
	return count
}

// All yields the members in rising order.
func (b Bits) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, word := range b {
			for ; word != 0; word &= word - 1 {
				if !yield(uint32(i<<6 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}
