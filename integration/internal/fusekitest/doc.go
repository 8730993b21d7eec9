// Package fusekitest runs a real Fuseki for tests and benchmarks, from the jars that
// Maven resolves for the pom.xml beside this file.
//
// The server listens on loopback only. It ends, and its folder is removed, when the
// process that started it ends in any way. A [Server] is safe for many goroutines.
package fusekitest
