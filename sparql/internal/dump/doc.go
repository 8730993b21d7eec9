// Package dump turns a file as it was saved, compressed or in UTF-16, into a
// stream of UTF-8, and recognises files that cannot be read as RDF text.
//
// Each Reader reads and decompresses on a goroutine of its own, one block ahead
// of its caller. It is for one goroutine at a time.
package dump
