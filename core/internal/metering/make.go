package metering

import (
	"time"
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// quickBytes is the most memory that is cleared and faulted in within a few milliseconds.
const quickBytes = 8 << 20

// Make is dense.Make for a question that must stay cancellable. A large array is
// made and faulted in on another goroutine. The result is nil if the meter stops first.
func Make[T any](m *Meter, n int) []T {
	var zero T
	size := int(unsafe.Sizeof(zero))
	if n*size <= quickBytes {
		return dense.Make[T](n)
	}
	made := make(chan []T, 1)
	go func() {
		values := dense.Make[T](n)
		for i := 0; i < n; i += max(1, 4096/size) {
			values[i] = zero
		}
		made <- values
	}()
	for tick := time.Tick(time.Millisecond); !m.Stopped(); {
		select {
		case values := <-made:
			return values
		case <-tick:
		}
	}
	return nil
}
