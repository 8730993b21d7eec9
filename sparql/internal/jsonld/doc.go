// Package jsonld decodes JSON-LD 1.1.
//
// json-gold processes contexts and expands nodes. The statements are then read
// off the expanded form here, because its own conversion takes quadratic time on
// a property with many values and silently drops what it judges invalid.
//
// The members of a top-level array or "@graph" are expanded one at a time. An
// array streams; the text of an "@graph" is held until its object ends, since
// the "@context" or "@id" that gives it meaning may come last.
//
// Remote contexts come only from [Contexts]. Each call has its own state, so any
// number may run at once.
package jsonld
