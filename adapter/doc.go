// Package adapter is the service between the sources of edges and the core. It
// turns names into ids and back, and knows nothing of any source's syntax.
//
// A [Source] hands its edges to a [Loader], and [Load] returns them as a [Dataset].
// A [Service] loads a source, builds its indexes in the background and answers
// questions. Every front end calls one. A source that is also a [Follower] keeps the
// service up to date through a [Feed]. [Service.Snapshot] saves the graph with its
// indexes, and a [Snapshot] is the source that opens it again. Any other source's graph
// changes by [Service.Change] and [Service.Reload], and a [State] keeps it across restarts.
//
// # Answers
//
// An unknown label or class matches nothing. An unknown node reaches at most itself, by the
// empty path. Both are reported in [Warnings]. An avoided node is on no path, not
// even at an end. A deadline gives an error and a limit gives a result marked as
// truncated; neither gives "false".
//
// # Concurrency
//
// A Loader is for one goroutine at a time. A Dataset and a Service are safe for
// any number of goroutines, and each call of a Service sees one graph throughout.
package adapter
