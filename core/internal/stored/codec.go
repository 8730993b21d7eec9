// Package stored turns a structure of flat arrays into the parts of a snapshot
// section and back, without copying an array.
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
	"math"
	"unsafe"
)

// Codec is one pass over the fields of a structure.
type Codec struct {
	reading bool
	numbers []uint64
	parts   [][]byte
	broken  bool
}

// Write returns the parts that fields lists. It changes no field.
func Write(fields func(*Codec)) [][]byte {
	c := Codec{parts: make([][]byte, 1)}
	fields(&c)
	c.parts[0] = bytesOf(c.numbers)
	return c.parts
}

// Read points the fields into the parts.
func Read(parts [][]byte, fields func(*Codec)) error {
	c := Codec{reading: true, parts: parts}
	c.numbers = take[uint64](&c)
	if fields(&c); c.broken || len(c.numbers)+len(c.parts) > 0 {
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
func Float(c *Codec, field *float64) {
	bits := math.Float64bits(*field)
	if Number(c, &bits); c.reading {
		*field = math.Float64frombits(bits)
	}
}

// Array lists a slice whose elements hold no pointer.
func Array[S ~[]T, T any](c *Codec, field *S) {
	var lengthPlusOne int
	if *field != nil {
		lengthPlusOne = len(*field) + 1
	}
	if Number(c, &lengthPlusOne); !c.reading {
		c.parts = append(c.parts, bytesOf((*field)[:cap(*field)]))
		return
	}
	values := take[T](c)
	if c.broken = c.broken || lengthPlusOne > len(values)+1; !c.broken && lengthPlusOne > 0 {
		*field = values[:lengthPlusOne-1]
	}
}

// List lists a slice of structures, each of which has at least one array.
func List[T any](c *Codec, field *[]T, fields func(*T)) {
	count := len(*field)
	if Number(c, &count); c.reading {
		if c.broken = c.broken || count > len(c.parts); c.broken {
			return
		}
		*field = make([]T, count)
	}
	for i := range *field {
		fields(&(*field)[i])
	}
}

func bytesOf[T any](values []T) []byte {
	var one T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one)))
}

func take[T any](c *Codec) []T {
	if len(c.parts) == 0 {
		c.broken = true
		return nil
	}
	var one T
	part, size := c.parts[0], int(unsafe.Sizeof(one))
	if c.parts = c.parts[1:]; len(part) == 0 {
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
