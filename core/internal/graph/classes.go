package graph

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
)

// Classes lists the members of each class of vertices. It never changes: With shares the pages that it leaves alone.
// A class that is nil, or beyond the end, is empty.
type Classes []*class

// A class is a bitmap in pages, which are nil where it has no member.
type class []*classPage

const classPageBits = 4096

type classPage [classPageBits / 64]uint64

// A Membership says that a vertex is in a class.
type Membership struct{ Vertex, Class uint32 }

func (c Classes) of(id uint32) *class {
	if int(id) >= len(c) {
		return nil
	}
	return c[id]
}

// Has reports whether the vertex is in the class.
func (c Classes) Has(m Membership) bool {
	members := c.of(m.Class)
	if members == nil || int(m.Vertex/classPageBits) >= len(*members) {
		return false
	}
	page := (*members)[m.Vertex/classPageBits]
	return page != nil && page[m.Vertex%classPageBits/64]>>(m.Vertex%64)&1 != 0
}

// Shares reports whether a class has not changed between two versions.
func (c Classes) Shares(other Classes, id uint32) bool { return c.of(id) == other.of(id) }

// With returns the classes without the memberships in remove, and then with those in add.
func (c Classes) With(add, remove []Membership) Classes {
	next, ownPages := c, map[*classPage]bool{}
	flip := func(m Membership) {
		if len(ownPages) == 0 {
			next = slices.Clone(c)
		}
		next = append(next, make(Classes, max(0, int(m.Class)+1-len(next)))...)
		if shared := c.of(m.Class); next[m.Class] == shared {
			next[m.Class] = new(class)
			if shared != nil {
				*next[m.Class] = slices.Clone(*shared)
			}
		}
		members, index := next[m.Class], int(m.Vertex/classPageBits)
		*members = append(*members, make(class, max(0, index+1-len(*members)))...)
		if shared := (*members)[index]; !ownPages[shared] {
			page := new(classPage)
			if shared != nil {
				*page = *shared
			}
			(*members)[index], ownPages[page] = page, true
		}
		(*members)[index][m.Vertex%classPageBits/64] ^= 1 << (m.Vertex % 64)
	}
	for _, m := range remove {
		if next.Has(m) {
			flip(m)
		}
	}
	for _, m := range add {
		if !next.Has(m) {
			flip(m)
		}
	}
	return next
}

// Members yields the vertices of a class in rising order.
func (c Classes) Members(id uint32) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		members := c.of(id)
		for index := 0; members != nil && index < len(*members); index++ {
			for i := 0; (*members)[index] != nil && i < len(classPage{}); i++ {
				for word := (*members)[index][i]; word != 0; word &= word - 1 {
					if !yield(uint32(index*classPageBits + 64*i + bits.TrailingZeros64(word))) {
						return
					}
				}
			}
		}
	}
}

// Bytes returns the memory that the classes hold.
func (c Classes) Bytes() (bytes int64) {
	for _, members := range c {
		for i := 0; members != nil && i < len(*members); i++ {
			if bytes += 8; (*members)[i] != nil {
				bytes += classPageBits / 8
			}
		}
	}
	return bytes
}

// savedPage is a page with its place, as a snapshot keeps it.
type savedPage struct {
	class, index uint32
	words        classPage
}

// Parts returns the classes for a snapshot.
func (c Classes) Parts() [][]byte {
	var pages []savedPage
	for id, members := range c {
		for i := 0; members != nil && i < len(*members); i++ {
			if page := (*members)[i]; page != nil && *page != (classPage{}) {
				pages = append(pages, savedPage{uint32(id), uint32(i), *page})
			}
		}
	}
	return stored.Write(func(codec *stored.Codec) { stored.Array(codec, &pages) })
}

// MaxClasses bounds the ids of classes.
const MaxClasses = 1 << 20

// RestoreClasses undoes Parts, for a graph with so many vertices. It copies the parts.
func RestoreClasses(parts [][]byte, vertices int) (c Classes, err error) {
	var pages []savedPage
	if err := stored.Read(parts, func(codec *stored.Codec) { stored.Array(codec, &pages) }); err != nil {
		return nil, err
	}
	for _, saved := range pages {
		if saved.class >= MaxClasses || int(saved.index)*classPageBits >= vertices {
			return nil, stored.Malformed("classes")
		}
		for v := range dense.Bits(saved.words[:]).All() {
			if int(saved.index*classPageBits+v) >= vertices {
				return nil, stored.Malformed("classes")
			}
		}
		c = append(c, make(Classes, max(0, int(saved.class)+1-len(c)))...)
		if c[saved.class] == nil {
			c[saved.class] = new(class)
		}
		members := c[saved.class]
		*members = append(*members, make(class, max(0, int(saved.index)+1-len(*members)))...)
		(*members)[saved.index] = new(saved.words)
	}
	return c, nil
}
