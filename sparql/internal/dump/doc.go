// Package dump turns a file as it was saved, compressed or in another encoding,
// into a stream of UTF-8, and tells from its start what kind of text it is.
//
// Each Reader reads and decompresses on a goroutine of its own, one block ahead
// of its caller. It is for one goroutine at a time.
package dump
