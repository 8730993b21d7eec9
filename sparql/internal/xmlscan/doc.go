// Package xmlscan splits XML into tokens, as a processor that does not validate
// must: it checks that the text is well-formed, binds namespaces, normalises
// line ends and attribute values, and applies the entities and attribute
// defaults of the internal DTD. encoding/xml does none of the last three, and
// bounds neither tokens nor expansion.
//
// It has no way to open a file or an address. The text must be UTF-8 already,
// whatever its declaration says. Control characters are let through, as real
// dumps hold them.
//
// A Scanner is for one goroutine at a time.
package xmlscan
