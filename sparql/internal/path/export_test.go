package path

// ReadText gives the tests the tree that Parse reduces.
var ReadText = readText
