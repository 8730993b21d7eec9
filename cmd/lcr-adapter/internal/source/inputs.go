package source

import (
	"io/fs"
	"os"
	"path/filepath"
)

// FindInput returns the input that is the same file as output, or "". It also looks inside folders.
func FindInput(output string, inputs []string) string {
	outputInfo, err := os.Stat(output)
	if err != nil || outputInfo.IsDir() {
		return ""
	}
	// Loading a folder skips the snapshots in it, so those are not inputs.
	searchFolders := !isSnapshotFile(output)
	for _, input := range inputs {
		candidates := []string{input}
		if searchFolders {
			candidates = append(candidates, pathsUnder(input)...)
		}
		for _, path := range candidates {
			if info, err := os.Stat(path); err == nil && os.SameFile(info, outputInfo) {
				return path
			}
		}
	}
	return ""
}

// pathsUnder skips what it cannot read. The load reports that.
func pathsUnder(folder string) (paths []string) {
	_ = fs.WalkDir(os.DirFS(folder), ".", func(name string, _ fs.DirEntry, err error) error {
		if err == nil {
			paths = append(paths, filepath.Join(folder, name))
		}
		return nil
	})
	return paths
}
