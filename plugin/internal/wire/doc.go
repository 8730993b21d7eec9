// Package wire holds what the sidecar and its Go host must agree on: the go-plugin
// handshake, the chunks and parts of streams, and the conversions between the
// adapter's values and protobuf messages. Its functions keep no state.
package wire
