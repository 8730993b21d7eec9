package rdf

// The namespaces that the syntaxes build on.
const (
	Namespace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	XSD       = "http://www.w3.org/2001/XMLSchema#"
)

// The terms that the syntaxes abbreviate.
const (
	Type    = "<" + Namespace + "type>"
	First   = "<" + Namespace + "first>"
	Rest    = "<" + Namespace + "rest>"
	Nil     = "<" + Namespace + "nil>"
	Reifies = "<" + Namespace + "reifies>"
	True    = `"true"^^<` + XSD + "boolean>"
	False   = `"false"^^<` + XSD + "boolean>"
	// String is the datatype that canonical form leaves out.
	String = "<" + XSD + "string>"
)
