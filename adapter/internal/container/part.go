package container

import (
	"iter"
	"slices"
	"unsafe"
)

// A Part is an array to be written to a file.
type Part struct {
	Bytes int
	// Chunks yields that many bytes. A chunk need stay valid only until the next.
	Chunks iter.Seq[[]byte]
}

// Array returns the part for values that hold no pointer. It does not copy them.
func Array[T any](values []T) Part {
	data := Bytes(values)
	return Part{len(data), slices.Values([][]byte{data})}
}

// Bytes returns the memory of values that hold no pointer.
func Bytes[T any](values []T) []byte {
	var one T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one)))
}

// Values undoes Array for a part that Read returned. Appending to the result copies it.
func Values[T any](part []byte) (values []T, whole bool) {
	var one T
	size := int(unsafe.Sizeof(one))
	if len(part) < size {
		return nil, len(part) == 0
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&part[0])), len(part)/size), len(part)%size == 0
}
