package wire

import (
	"maps"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// A block covers 1<<blockBits numbers, so that its bitmap takes at most half a chunk.
const blockBits = 22

// Set collects numbers that come in no order. The zero value is empty.
type Set struct{ blocks map[uint64]*block }

// A block lists its members while they are few, and then keeps a bit for each
// number. Either is far quicker than adding to a Roaring bitmap at random places.
type block struct {
	list []uint32
	bits []uint64
}

// Add puts the numbers in the set.
func (s *Set) Add(numbers []uint64) {
	if s.blocks == nil {
		s.blocks = map[uint64]*block{}
	}
	var b *block
	var key uint64
	for _, number := range numbers {
		if b == nil || number>>blockBits != key {
			key = number >> blockBits
			b = s.blocks[key]
			if b == nil {
				b = new(block)
				s.blocks[key] = b
			}
		}
		b.add(uint32(number % (1 << blockBits)))
	}
}

func (b *block) add(member uint32) {
	if b.bits != nil {
		b.bits[member/64] |= 1 << (member % 64)
		return
	}
	b.list = append(b.list, member)
	if len(b.list) == 1<<blockBits/1024 {
		b.bits = make([]uint64, 1<<blockBits/64)
		for _, member := range b.list {
			b.add(member)
		}
	}
}

// Encode passes the set to yield as bitmaps that each fit a chunk.
func (s *Set) Encode(yield func(*lcrv1.Bitmap) error) error {
	for _, key := range slices.Sorted(maps.Keys(s.blocks)) {
		b, first := s.blocks[key], key<<blockBits
		bitmap := roaring.FromDense(b.bits, false)
		if b.bits == nil {
			slices.Sort(b.list)
			bitmap.AddMany(b.list)
		}
		encoded, err := roaring.AddOffset(bitmap, uint32(first)).ToBytes()
		if err == nil {
			err = yield(&lcrv1.Bitmap{High: uint32(first >> 32), Roaring: encoded})
		}
		if err != nil {
			return err
		}
	}
	return nil
}
