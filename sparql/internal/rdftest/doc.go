// Package rdftest holds what the tests of all decoders share: a handler that
// collects, comparison up to the names of blank nodes, and the W3C manifests.
package rdftest
