// Package option lets errors and warnings name an option as a program's users know it.
//
// The libraries of this module name an option by its Go field, such as Limits.Batch. A
// program that sets the field from a flag calls [Rename], so that they name the flag.
package option

import "sync/atomic"

var renamed atomic.Pointer[map[string]string]

// Rename gives the names that replace those of the fields, in the whole process.
// The map must not be changed afterwards.
func Rename(names map[string]string) { renamed.Store(&names) }

// Name returns what a message should call the option in a field.
func Name(field string) string {
	if names := renamed.Load(); names != nil && (*names)[field] != "" {
		return (*names)[field]
	}
	return field
}
