package eval

import "encoding/binary"

const pageWords = 64

// A bitSet allocates only the pages that it uses, so it suits both sparse and dense sets.
type bitSet struct{ pages []*[pageWords]uint64 }

func (s *bitSet) has(n uint64) bool {
	page := n / (64 * pageWords)
	return page < uint64(len(s.pages)) && s.pages[page] != nil && s.pages[page][n/64%pageWords]>>(n%64)&1 != 0
}

// add reports whether the number is new.
func (s *bitSet) add(n uint64) bool {
	if s.has(n) {
		return false
	}
	page := int(n / (64 * pageWords))
	if page >= len(s.pages) {
		s.pages = append(s.pages, make([]*[pageWords]uint64, page+1-len(s.pages))...)
	}
	if s.pages[page] == nil {
		s.pages[page] = new([pageWords]uint64)
	}
	s.pages[page][n/64%pageWords] |= 1 << (n % 64)
	return true
}

// A tupleIndex numbers the distinct tuples of one length, from 0.
type tupleIndex struct {
	short map[uint64]int
	long  map[string]int
	key   []byte
}

func (t *tupleIndex) number(tuple []id) (n int, isNew bool) {
	if len(tuple) <= 2 {
		var key uint64
		for _, term := range tuple {
			key = key<<32 | uint64(term)
		}
		return numberIn(&t.short, key)
	}
	t.key = t.key[:0]
	for _, term := range tuple {
		t.key = binary.LittleEndian.AppendUint32(t.key, term)
	}
	if n, known := t.long[string(t.key)]; known {
		return n, false
	}
	return numberIn(&t.long, string(t.key))
}

func numberIn[Key comparable](numbers *map[Key]int, key Key) (n int, isNew bool) {
	n, known := (*numbers)[key]
	if !known {
		if *numbers == nil {
			*numbers = map[Key]int{}
		}
		n = len(*numbers)
		(*numbers)[key] = n
	}
	return n, !known
}

// A tupleSet is a set of tuples of one length. Its zero value is empty.
type tupleSet struct {
	tupleIndex
	single bitSet
}

// fewTuples is how many single terms go in the map before the bit set takes over, which costs more to start.
const fewTuples = 64

// add reports whether the tuple is new.
func (s *tupleSet) add(tuple []id) bool {
	if len(tuple) != 1 || len(s.short) < fewTuples {
		_, isNew := s.number(tuple)
		return isNew
	}
	// Adding 1 turns unbound, the largest id, into the smallest.
	if s.single.pages == nil {
		for term := range s.short {
			s.single.add(uint64(id(term) + 1))
		}
	}
	return s.single.add(uint64(tuple[0] + 1))
}
