// Package sparql tests the query evaluator and the endpoint from outside: against the
// W3C's suites, a naive evaluator and a real Jena, and as a SERVICE of real clients.
//
// LCR_TEST_EFFORT multiplies the number of random cases. LCR_TEST_PYTHON names a Python
// that has pyoxigraph, if python3 does not.
package sparql
