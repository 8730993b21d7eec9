package sparql

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/dump"
)

// A folder lists the files under a path in the order of their names, without hidden ones.
type folder struct {
	inputs []input
	// others are the paths that are not RDF, or are links to folders.
	others []string
}

func readFolder(ctx context.Context, path string, warn func(message string)) ([]input, error) {
	var found folder
	if err := found.add(ctx, path); err != nil {
		return nil, err
	}
	if len(found.inputs) == 0 {
		return nil, fmt.Errorf("%s: the folder holds no RDF file", path)
	}
	if count := len(found.others); count > 0 {
		const maxNamed = 5
		names := strings.Join(found.others[:min(count, maxNamed)], ", ")
		if count > maxNamed {
			names += ", ..."
		}
		warn(fmt.Sprintf("%s: left out %s that did not look like RDF: %s", path, plural(int64(count), "file"), names))
	}
	return found.inputs, nil
}

func (f *folder) add(ctx context.Context, path string) error {
	entries, err := os.ReadDir(path)
	if err != nil {
		return fmt.Errorf("%s: %w", path, withoutPath(err))
	}
	for _, entry := range entries {
		switch child := filepath.Join(path, entry.Name()); {
		case strings.HasPrefix(entry.Name(), "."):
		case entry.IsDir():
			err = f.add(ctx, child)
		default:
			err = f.addFile(ctx, child)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *folder) addFile(ctx context.Context, path string) error {
	file, err := fileInput(path)
	if err != nil {
		return err
	}
	extension, _ := dump.SplitName(path)
	_, isRDF := formatsByExtension[extension]
	if file.size == unknownSize {
		isRDF = false
	} else if !isRDF {
		text := dump.NewReader(ctx, file.open)
		defer text.Close()
		content, err := text.Content()
		if err != nil && !errors.Is(err, dump.ErrForeign) {
			return fmt.Errorf("%s: %w", path, err)
		}
		isRDF = content.SurelyRDF
	}
	if isRDF {
		f.inputs = append(f.inputs, file)
	} else {
		f.others = append(f.others, path)
	}
	return nil
}
