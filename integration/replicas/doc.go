// Package replicas tests snapshots in S3, and the Go and Java clients of several
// sidecars, with real processes and an S3 server on loopback.
package replicas
