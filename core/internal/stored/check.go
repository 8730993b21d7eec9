package stored

import (
	"fmt"
	"slices"
)

// Malformed is the error for arrays that contradict each other.
func Malformed(what string) error { return fmt.Errorf("its %s are malformed", what) }

// Offsets reports whether offsets divide an array of the given length into so many lists.
func Offsets(offsets []uint32, lists, length int) bool {
	return lists >= 0 && len(offsets) == lists+1 && offsets[0] == 0 && int(offsets[lists]) == length && slices.IsSorted(offsets)
}

// Bits reports whether words is a bit set with room for exactly 0 to n-1, and no other member.
func Bits(words []uint64, n int) bool {
	return len(words) == (n+63)/64 && (n%64 == 0 || words[n/64]>>(n%64) == 0)
}
