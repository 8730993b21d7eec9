// Package dense holds the building blocks of the core's flat arrays: their
// allocation, bit sets, lists, and arithmetic in place of branches.
package dense

import (
	"cmp"
	"slices"
	"unsafe"
)

// hugePage is the size of a transparent huge page on amd64 and most arm64 systems.
const hugePage = 2 << 20

// Make returns n zero values. A large array is backed by huge pages where the
// system allows it, because random access to it otherwise misses the TLB on
// almost every read.
func Make[T any](n int) []T {
	values := make([]T, n)
	if Bytes(values) >= 2*hugePage {
		adviseHugePages(Memory(values))
	}
	return values
}

// Memory returns the bytes of values, spare capacity included.
func Memory[T any](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), Bytes(values))
}

// Release gives the memory of a large array back to the system now, up to its
// capacity, where the garbage collector would take seconds. The values must hold
// no pointer. Afterwards each is either what it was or zero.
func Release[T any](values []T) {
	if Bytes(values) >= hugePage {
		releasePages(Memory(values))
	}
}

// Grow returns the values with room for so many more. If that takes a new array, it
// releases the old one as it copies, so that the two do not take memory at once.
func Grow[T any](values []T, more int) []T {
	if len(values)+more <= cap(values) {
		return values
	}
	moved := Make[T]((len(values) + more) * 3 / 2)
	// The runtime clears memory that it reuses, which makes all of it resident.
	Release(moved)
	moved = moved[:0]
	for piece := range slices.Chunk(values, 4*hugePage/int(unsafe.Sizeof(values[0]))) {
		moved = append(moved, piece...)
		Release(piece)
	}
	return moved
}

// Bytes returns the memory that values holds, spare capacity included.
func Bytes[T any](values []T) int64 {
	var one T
	return int64(cap(values)) * int64(unsafe.Sizeof(one))
}

// Trim returns values in an array with no spare capacity.
func Trim[T any](values []T) []T {
	if len(values) == cap(values) {
		return values
	}
	exact := Make[T](len(values))
	copy(exact, values)
	return exact
}

// Lists holds one list for each key from 0, side by side in one array (compressed sparse rows).
type Lists[T any] struct {
	Offsets []uint32 // the list of a key is Items[Offsets[key]:Offsets[key+1]]
	Items   []T
}

// Of returns the list of a key.
func (l *Lists[T]) Of(key uint32) []T { return l.Items[l.Offsets[key]:l.Offsets[key+1]] }

// Collector takes the items of the lists that Collect builds.
type Collector struct {
	lists   Lists[uint32]
	filling bool
}

// Add appends an item to the list of a key.
func (c *Collector) Add(key, item uint32) {
	if !c.filling {
		c.lists.Offsets[key+2]++
		return
	}
	c.lists.Items[c.lists.Offsets[key+1]] = item
	c.lists.Offsets[key+1]++
}

// Collect builds the lists of so many keys by a counting sort. It runs pass twice, to count and to
// fill, and pass must add the same items each time. If it does not finish, the result means nothing.
func Collect(keys int, pass func(*Collector) (finished bool)) Lists[uint32] {
	offsets := Make[uint32](keys + 2)
	c := &Collector{lists: Lists[uint32]{Offsets: offsets}}
	if !pass(c) {
		return Lists[uint32]{}
	}
	for key := 1; key < len(offsets); key++ {
		offsets[key] += offsets[key-1]
	}
	c.lists, c.filling = Lists[uint32]{Offsets: offsets[:keys+1], Items: Make[uint32](int(offsets[keys+1]))}, true
	pass(c)
	return c.lists
}

// Below reports whether every value is less than the limit.
func Below[T ~uint16 | ~uint32](values []T, limit int) bool {
	for _, value := range values {
		if int(value) >= limit {
			return false
		}
	}
	return true
}

// One returns 1 for true and 0 for false. It compiles to no branch.
func One(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Mix scatters the bits of x. It is a bijection, so it also serves to put ids
// in an order that is arbitrary but the same in every run.
func Mix(x uint32) uint32 {
	x = (x ^ x>>16) * 0x9e3779b1
	x = (x ^ x>>15) * 0x85ebca6b
	return x ^ x>>13
}

// KeepBest inserts id into best, which is sorted by falling score, and keeps at most
// limit ids. Of two with the same score, the one inserted earlier comes first.
func KeepBest[S cmp.Ordered](best []uint32, limit int, id uint32, score func(uint32) S) []uint32 {
	own, at := score(id), len(best)
	for at > 0 && score(best[at-1]) < own {
		at--
	}
	if at == limit {
		return best
	}
	return slices.Insert(best[:min(len(best), limit-1)], at, id)
}
