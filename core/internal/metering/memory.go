package metering

import (
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
)

// Afford reserves what the caller is about to allocate, on the account of the meter's context if that has one.
// The reservation replaces the meter's last. If there is no room, it stops the meter and reports false.
func (m *Meter) Afford(bytes int) bool {
	if m.err != nil || ledger.Limit() == ledger.Unlimited {
		return m.err == nil
	}
	m.Allocated()
	if account := ledger.From(m.ctx); account != nil {
		var err error
		m.reserved, err = account.Reserve(m.ctx, ledger.Need{Bytes: int64(bytes)})
		m.Stop(err)
	}
	return m.err == nil
}

// Allocated ends the meter's reservation, because the runtime counts that memory now.
func (m *Meter) Allocated() {
	if m.reserved > 0 {
		ledger.From(m.ctx).Release(m.reserved)
		m.reserved = 0
	}
}

// Stop stops the meter with an error, unless that is nil.
func (m *Meter) Stop(err error) {
	if err != nil {
		m.err = err
		m.Stopped()
	}
}

// Room returns the values with room for so many more, and true. If the meter
// cannot afford that, it stops, and the values are as they were.
func Room[T any](m *Meter, values []T, more int) ([]T, bool) {
	if len(values)+more <= cap(values) {
		return values, true
	}
	return grow(m, values, more)
}

func grow[T any](m *Meter, values []T, more int) ([]T, bool) {
	if !m.Afford((len(values) + more) * 3 / 2 * int(unsafe.Sizeof(values[0]))) {
		return values, false
	}
	defer m.Allocated()
	return dense.Grow(values, more), true
}
