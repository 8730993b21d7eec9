// Package turtle decodes the Turtle family of RDF 1.2 syntaxes: N-Triples,
// N-Quads, Turtle and TriG. It also reads single terms as users type them.
//
// Decoding streams through a fixed window, whatever the length of a line, and
// allocates nothing per statement. Terms are made canonical as they are copied
// out of the window. Lenient decoding of Turtle and TriG buffers one statement at
// a time, so that it can skip all of it.
//
// N-Triples and N-Quads have no state between lines, so any run of whole lines
// decodes as a document of its own, given the scope of its file. Other cores parse
// such chunks speculatively, ahead of the main parser. It commits a chunk's result
// if it would certainly have found the same, and otherwise parses the chunk itself.
//
// Each call has its own state, so any number may run at once.
package turtle
