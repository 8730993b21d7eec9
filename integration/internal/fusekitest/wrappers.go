package fusekitest

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
)

// WrapperJars returns the class path of Jena's text search, as one of [Options.Jars].
// For the oldest release it also has GeoSPARQL.
func WrapperJars(ctx context.Context, newest bool) (string, error) {
	if newest {
		return jvmtest.ClassPath(ctx, module, "newest-wrappers.txt", "--activate-profiles", "newest,text")
	}
	return jvmtest.ClassPath(ctx, module, "oldest-wrappers.txt", "--activate-profiles", "oldest,text,geosparql")
}
