package sparql

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/dump"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/jsonld"
)

// readContexts reads the file that stands for each URL of a JSON-LD context.
func readContexts(ctx context.Context, paths map[string]string) (contexts jsonld.Contexts, err error) {
	for _, url := range slices.Sorted(maps.Keys(paths)) {
		file, err := fileInput(paths[url])
		if err != nil {
			return contexts, fmt.Errorf("%s: %w", option.Name("Files.Contexts"), err)
		}
		text := dump.NewReader(ctx, file.open)
		err = contexts.Add(url, text)
		text.Close()
		if err != nil {
			return contexts, fmt.Errorf("%s: %w", option.Name("Files.Contexts"), locate(file.name, err))
		}
	}
	return contexts, nil
}
