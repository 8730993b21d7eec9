package adapter

import (
	"encoding/json"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// precomputeName returns the name by which the core knows a path to precompute.
func precomputeName(data *dataset.Data, text string) (name string, unknownLabels []string, err error) {
	parsed, err := (*Dataset)(data).Notation().Path(text)
	if err != nil {
		return "", nil, err
	}
	_, unknownLabels, err = (*Dataset)(data).Path(text)
	// A snapshot keeps the path by its full names, so that it does not depend on the prefixes of whoever opens that.
	encoded, _ := json.Marshal(Path{Forward: parsed.Forward, Backward: parsed.Backward, Expr: parsed.Expr}) // Plain fields cannot fail.
	return string(encoded), unknownLabels, err
}

// precomputeResolver looks up the labels of such names in one version of the graph.
func precomputeResolver(data *dataset.Data) core.Resolver {
	return func(name string) core.Path {
		var parsed Path
		_ = json.Unmarshal([]byte(name), &parsed) // A name that another program saved has no labels.
		path, _ := (*Dataset)(data).Resolve(parsed)
		return path
	}
}
