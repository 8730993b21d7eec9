package source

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

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// Fingerprint serves [adapter.State] for a source that was detected from the files. The result
// changes when the data or the options for reading it do. State directories store it.
func Fingerprint(ctx context.Context, source adapter.Source, files sparql.Files, stateDir string) (digests map[string]string, err error) {
	if !CanReread(source) {
		return nil, errors.New("it is a stream")
	}
	if o, isObject := source.(*Object); isObject {
		upload, err := o.object.Current(ctx)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", o.object, err)
		}
		digests = map[string]string{o.object.String(): fmt.Sprint(upload.ETag, " ", upload.Modified)}
	} else if digests, err = digestFiles(ctx, files.Paths, stateDir); err != nil {
		return nil, err
	}
	digests["the RDF flags"] = fmt.Sprintf("%q %q %q %v %v", files.Format, files.Base, files.Predicates, files.NoLiterals, files.Lenient)
	return digests, nil
}

// digestFiles hashes the content of each file, because a copy has new times and an edit may
// keep both time and size. In a folder it omits hidden files and the folder named by skip.
// The keys are relative names, so moving the data changes nothing.
func digestFiles(ctx context.Context, paths []string, skip string) (map[string]string, error) {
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
