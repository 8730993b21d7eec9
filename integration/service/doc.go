// Package service tests the sidecar as a process that is left running: its HTTP API,
// its state directory, and its signals.
package service
