// Package integration holds the tests that cross packages and processes: against a
// real Neo4j, through the built binary, and over the layout of the repository.
//
// Tests that need Neo4j share one server, started on first use. Without Java and
// Maven they skip, unless CI is set. Tests on real graphs read the folder named by
// LCR_TEST_DATA, and skip when it is unset.
package integration
