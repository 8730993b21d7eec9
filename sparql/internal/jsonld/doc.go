// Package jsonld decodes JSON-LD 1.1.
//
// The library json-gold processes contexts and expands nodes. This package converts
// the expanded form to statements, because json-gold's own conversion takes quadratic
// time on a property with many values, and silently drops what it considers invalid.
//
// The members of a top-level array or "@graph" are expanded one at a time. An array
// is streamed. The text of an "@graph" is kept until its object ends, because the
// "@context" or "@id" that applies to it may come last.
//
// json-gold can be neither metered nor stopped, and copies the whole context whenever a node
// changes it. So it gets only the terms that a value needs, and a survey of the value spends
// the budget beforehand. A value that has no context inside it, under a plain context, needs neither.
//
// Remote contexts come only from [Contexts]. Each call has its own state, so any
// number may run at once.
package jsonld
