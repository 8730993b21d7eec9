package adapter

import (
	"encoding/json"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// namedLabels is a path to precompute as a snapshot keeps it: by the labels' full names,
// so that it does not depend on the prefixes of whoever opens the snapshot.
type namedLabels struct {
	Labels []string `json:"labels,omitempty"`
	Except bool     `json:"except,omitempty"`
}

// precomputeName returns the name by which the core knows a path to precompute.
func precomputeName(data *dataset.Data, text string) (name string, unknownLabels []string, err error) {
	parsed, err := (*Dataset)(data).Notation().Path(text)
	if err != nil {
		return "", nil, err
	}
	_, unknownLabels, err = (*Dataset)(data).Path(text)
	encoded, _ := json.Marshal([2]namedLabels{namedLabels(parsed.Forward), namedLabels(parsed.Backward)}) // Strings cannot fail.
	return string(encoded), unknownLabels, err
}

// precomputeResolver looks up the labels of such names in one version of the graph.
func precomputeResolver(data *dataset.Data) core.Resolver {
	return func(name string) core.Path {
		var sets [2]namedLabels
		_ = json.Unmarshal([]byte(name), &sets) // A name that another program saved has no labels.
		path, _ := (*Dataset)(data).resolve(Path{Forward: LabelSet(sets[0]), Backward: LabelSet(sets[1])})
		return path
	}
}
