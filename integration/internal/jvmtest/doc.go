// Package jvmtest builds and runs the Java servers that tests and benchmarks need:
// it gets jars from Maven, and starts a JVM that cannot outlive its parent.
package jvmtest
