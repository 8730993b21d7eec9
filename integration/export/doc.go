// Package export tests exports and backups: of real sidecars and state directories, over
// connections that stall or break, and against Oxigraph's reading of the same files.
//
// LCR_TEST_PYTHON names a Python that has pyoxigraph, if python3 does not.
package export
