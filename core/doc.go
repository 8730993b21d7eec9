// Package core answers label-constrained reachability questions on a graph of
// integers: does one vertex reach another over only these edge labels, what
// does it reach, and by which walks? A path is the closure of a set of labels, or
// any regular expression over labels and tests of vertices.
//
// Collect edges in a [Builder], make an [Engine] for the [Graph], and call
// [Engine.Build], in the background if you like: search answers until the index
// is there. [Engine.Prepare] turns a [Path] into a [Query], and a [Reader] asks
// questions with it. Every [Index] gives the same, exact answers.
//
// A Graph never changes. For one that does, hand the engine to [NewLive], and take
// the current [Live.Engine] for each request.
//
// [Engine.Sections] and [Restore] save and restore a graph with its indexes, without copying.
//
// # Concurrency
//
// A Graph, an Engine and a Query are safe for any number of goroutines. A Reader
// belongs to one goroutine, usually for one request. Readers are recycled with
// their working memory, so after the first few a pair, set or tree of a closure allocates
// nothing, and no question takes a lock.
//
// When a Reader's context ends, the current question stops within milliseconds
// and returns the context's error, never a guess.
package core
