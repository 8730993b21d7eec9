package statedir

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
)

const (
	manifestName = "state.json"
	format       = 1
)

type manifest struct {
	Format  int             `json:"format"`
	Source  string          `json:"source"`
	History dataset.History `json:"history,omitzero"`
}

// Source returns the kind of source that the directory was made for.
func (d *Dir) Source() string { return d.manifest.Source }

// History returns what SaveHistory was last given, in this process or an earlier one.
func (d *Dir) History() dataset.History { return d.manifest.History }

// SaveHistory returns once the history is on disk.
func (d *Dir) SaveHistory(history dataset.History) error {
	if err := d.checkInPlace(); err != nil {
		return err
	}
	return d.writeManifest(manifest{format, d.manifest.Source, history})
}

func (d *Dir) writeManifest(next manifest) error {
	content, err := json.Marshal(next)
	if err == nil {
		err = d.writeAtomically(manifestName, bytes.NewReader(append(content, '\n')))
	}
	if err == nil {
		d.manifest = next
	}
	return err
}

// openManifest makes one in an empty directory. An empty source accepts any kind.
func (d *Dir) openManifest(names []string, source string) error {
	if !slices.Contains(names, manifestName) {
		if d.readOnly {
			return errors.New("it holds no " + manifestName + ": give a directory that the sidecar has made")
		}
		for _, name := range names {
			// The root of a fresh volume is not quite empty.
			if name != manifestName+temporary && name != "lost+found" && !strings.HasPrefix(name, ".") {
				return fmt.Errorf("it holds %q but no %s: give a directory that is empty, or that the sidecar has made", name, manifestName)
			}
		}
		return d.writeManifest(manifest{Format: format, Source: source})
	}
	content, err := d.read(manifestName)
	if err != nil {
		return err
	}
	found := &d.manifest
	switch err := json.Unmarshal(bytes.TrimPrefix(content, []byte("\ufeff")), found); {
	case found.Format > format:
		return fmt.Errorf("it has format %d, and this release reads only format %d: use the release that wrote it, or a later one", found.Format, format)
	case err != nil || found.Format < 1:
		return Damaged(fmt.Errorf("%s does not give a format", manifestName))
	case source != "" && found.Source != source:
		return fmt.Errorf("it was made for a source of the kind %q, not %q: give another directory", found.Source, source)
	}
	return nil
}
