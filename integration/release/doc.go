// Package release tests the ways in which users get the product: the files of "make dist",
// and the go command on a git URL. "make test-release" runs it.
package release
