// Package xmlscan splits XML into tokens, as a non-validating processor must. It checks that
// the text is well-formed, binds namespaces, normalises line ends and attribute values, and
// applies the entities and attribute defaults of the internal DTD. encoding/xml does not normalise
// attribute values or read the DTD, and it bounds neither token size nor entity expansion.
//
// The package never opens a file or a network address. The text must already be UTF-8, whatever
// its declaration says. Control characters are accepted, because real dumps contain them.
//
// A Scanner is for one goroutine at a time.
package xmlscan
