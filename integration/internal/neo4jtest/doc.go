// Package neo4jtest runs a real Neo4j Community server for tests and benchmarks,
// from the jars that Maven resolves for the pom.xml beside this file.
//
// The server listens on loopback only, requires a password, accepts both plain and
// TLS connections, and sends no usage reports or broadcasts. It ends, and its store is
// removed, when the process that started it ends in any way.
//
// A [Server] is safe for many goroutines, but it has only one database: tests that
// share it must not run in parallel.
package neo4jtest
