// Package fuseki tests lcr-fuseki.jar in a real Fuseki, loaded as users load it.
// The tests that need no server are in sparql/jena.
package fuseki
