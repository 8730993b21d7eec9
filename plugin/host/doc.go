// Package host lets a Go program ask an lcr-adapter sidecar.
//
// [Launch] starts the sidecar as a hashicorp/go-plugin child, which ends with this
// process at the latest. [Attach] connects to one that is already running. Both
// return before the sidecar has loaded its graph: call [Client.WaitReady].
//
// A [Client] has the questions of [adapter.Service], and splits requests and results
// of any size into messages. A context's deadline is passed to the sidecar. Errors
// carry a gRPC code, which status.Code reads:
//
//	InvalidArgument     a malformed path, node or bound, or a path with too many steps
//	Unavailable         the sidecar is still loading, or is gone
//	FailedPrecondition  the load or the index build failed; the message says why
//	ResourceExhausted   the request or its search is past a limit
//	DeadlineExceeded    the deadline passed
//
// An attached client may have several replicas: see [Remote]. It balances over those
// that are ready, and asks another when one dies or is behind. No answer comes from an
// older version than one that the client has seen, if the replicas share a history, as
// those of one Neo4j database or one S3 object do.
//
// A child that has died is not restarted: close its Client and launch another.
//
// A Client is safe for many goroutines. A [Stream] is for one at a time.
package host
