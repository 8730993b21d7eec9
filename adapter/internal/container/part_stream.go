package container

import (
	"iter"
	"unsafe"
)

// Stream is Array for values that are computed as they are written. There must be count of them.
func Stream[T any](count int, values iter.Seq[T]) Part {
	var one T
	return Part{count * int(unsafe.Sizeof(one)), func(yield func([]byte) bool) {
		chunk := make([]T, 0, 8192)
		for value := range values {
			if len(chunk) == cap(chunk) {
				if !yield(Bytes(chunk)) {
					return
				}
				chunk = chunk[:0]
			}
			chunk = append(chunk, value)
		}
		yield(Bytes(chunk))
	}}
}
