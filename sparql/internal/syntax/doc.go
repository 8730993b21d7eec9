// Package syntax parses a SPARQL 1.1 query and translates it to the standard's algebra.
//
// It parses more of the grammar than the evaluator supports, so that it can tell a
// malformed query from one with an unsupported construct, and name that construct.
// The depth and the size of the algebra are bounded, so it is safe to recurse over.
//
// Parse keeps no state between calls and is safe for many goroutines.
package syntax
