// Package stored turns a structure of flat arrays into the parts of a snapshot
// section and back, without copying an array, and checks the arrays that it has read.
//
// The first part holds 64-bit numbers: each scalar, and for each array its length
// plus 1, or 0 if it is nil. Every array is one further part, spare capacity
// included. Both come in the order in which the structure lists its fields.
//
// One function lists the fields for both directions, so the two cannot drift apart.
package stored

import (
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// Codec is one pass over the fields of a structure.
type Codec struct {
	reading bool
	numbers []uint64
	parts   [][]byte
	broken  bool
}

// Bytes returns the memory of the arrays that fields lists, spare capacity included.
func Bytes(fields func(*Codec)) (total int64) {
	for _, part := range Write(fields)[1:] {
		total += int64(len(part))
	}
	return total
}

// Write returns the parts that fields lists. It changes no field.
func Write(fields func(*Codec)) [][]byte {
	c := Codec{parts: make([][]byte, 1)}
	fields(&c)
	c.parts[0] = dense.Memory(slices.Clip(c.numbers))
	return c.parts
}

// Read points the fields into the parts.
func Read(parts [][]byte, fields func(*Codec)) error {
	c := Codec{reading: true, parts: parts}
	c.numbers = take[uint64](&c)
	fields(&c)
	if c.broken || len(c.numbers)+len(c.parts) > 0 {
		return errors.New("its parts do not match its layout")
	}
	return nil
}

// Number lists a scalar that is not negative.
func Number[T ~int | ~int64 | ~uint8 | ~uint16 | ~uint64](c *Codec, field *T) {
	switch {
	case !c.reading:
		c.numbers = append(c.numbers, uint64(*field))
	case len(c.numbers) == 0:
		c.broken = true
	default:
		*field = T(c.numbers[0])
		c.broken = c.broken || *field < 0 || uint64(*field) != c.numbers[0]
		c.numbers = c.numbers[1:]
	}
}

// Float lists a scalar by its IEEE 754 bits.
func Float(c *Codec, field *float64) { Number(c, (*uint64)(unsafe.Pointer(field))) }

// Array lists a slice whose elements hold no pointer.
func Array[S ~[]T, T any](c *Codec, field *S) {
	var lengthPlusOne int
	if *field != nil {
		lengthPlusOne = len(*field) + 1
	}
	Number(c, &lengthPlusOne)
	if !c.reading {
		c.parts = append(c.parts, dense.Memory(*field))
		return
	}
	values := take[T](c)
	c.broken = c.broken || lengthPlusOne > len(values)+1
	if !c.broken && lengthPlusOne > 0 {
		*field = values[:lengthPlusOne-1]
	}
}

// Lists lists the offsets and then the items.
func Lists[T any](c *Codec, field *dense.Lists[T]) {
	Array(c, &field.Offsets)
	Array(c, &field.Items)
}

// Structs lists a slice of structures, each of which has at least one array.
func Structs[T any](c *Codec, field *[]T, fields func(*T)) {
	count := len(*field)
	Number(c, &count)
	c.broken = c.broken || c.reading && count > len(c.parts)
	if c.reading && !c.broken {
		*field = make([]T, count)
	}
	for i := range *field {
		fields(&(*field)[i])
	}
}

func take[T any](c *Codec) []T {
	if len(c.parts) == 0 {
		c.broken = true
		return nil
	}
	var one T
	part, size := c.parts[0], int(unsafe.Sizeof(one))
	c.parts = c.parts[1:]
	if len(part) == 0 {
		return []T{}
	}
	start := unsafe.Pointer(&part[0])
	if len(part)%size != 0 || uintptr(start)%unsafe.Alignof(one) != 0 {
		c.broken = true
		return nil
	}
	return unsafe.Slice((*T)(start), len(part)/size)
}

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
