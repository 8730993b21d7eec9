// Package dump turns a file, which may be compressed or in another encoding, into
// a stream of UTF-8. It also detects the kind of text from the start of the file.
//
// Each Reader reads and decompresses on its own goroutine, one block ahead of its
// caller. A Reader is for one goroutine at a time.
package dump
