// Package fingerprint tells whether source files have changed, by their content: a copy
// or a fresh checkout has new times, and an edit may keep both time and size.
package fingerprint

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/cespare/xxhash/v2"
)

// Files returns a digest for each file, and for each that is not hidden under a folder.
// The keys leave out where a file or folder lies. The folder named by skip is passed over.
func Files(ctx context.Context, paths []string, skip string) (map[string]string, error) {
	skipped, _ := os.Stat(skip)
	digests := map[string]string{}
	add := func(key, path string) error {
		sum, err := digest(ctx, path)
		digests[key] += sum
		return err
	}
	for _, path := range paths {
		info, err := os.Stat(path)
		if err == nil && !info.IsDir() {
			err = add(filepath.Base(path), path)
		} else if err == nil {
			err = fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
				if err != nil || name == "." {
					return err
				}
				info, err := os.Stat(filepath.Join(path, name))
				ignored := strings.HasPrefix(entry.Name(), ".") || err == nil && os.SameFile(info, skipped)
				switch {
				case ignored && entry.IsDir():
					return fs.SkipDir
				case ignored, err == nil && !info.Mode().IsRegular():
					return nil
				}
				return add(name, filepath.Join(path, name))
			})
		}
		if err != nil {
			return nil, err
		}
	}
	return digests, nil
}

func digest(ctx context.Context, path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }() // Nothing was written.
	sum := xxhash.New()
	for err == nil {
		if _, err = io.CopyN(sum, file, 16<<20); err == nil {
			err = ctx.Err()
		}
	}
	if !errors.Is(err, io.EOF) {
		return "", err
	}
	return fmt.Sprintf("%016x", sum.Sum64()), nil
}
