package neo4jtest

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
)

// ErrUnavailable means that this machine lacks Java or Maven.
var ErrUnavailable = jvmtest.ErrUnavailable

// classPath returns Neo4j's jars, of the release that a profile of the module names.
func classPath(ctx context.Context, profile string) (string, error) {
	return jvmtest.ClassPath(ctx, "integration/internal/neo4jtest", profile+".txt", "--activate-profiles", profile)
}

// Jar returns the path of the procedures' jar, which it builds if need be.
func Jar(ctx context.Context) (string, error) {
	return jvmtest.HostJar(ctx, "neo4j/procedures", "lcr-neo4j.jar")
}
