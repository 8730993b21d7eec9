// Package turtle decodes the Turtle family of RDF 1.1 syntaxes: N-Triples,
// N-Quads, Turtle and TriG. It also reads single terms as users type them.
//
// Decoding streams through a fixed window, whatever the length of a line, and
// allocates nothing per statement. Terms are made canonical as they are copied
// out of the window.
//
// Each call has its own state, so any number may run at once.
package turtle
