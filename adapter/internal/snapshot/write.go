// Package snapshot turns a dataset and its indexes into the sections of a file, and back.
// docs/snapshots.md gives the sections' layouts, and says who owns a mapped file.
package snapshot

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/container"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// The sections that a snapshot has beside those of the core.
const (
	nodesSection    = "nodes"
	labelsSection   = "labels"
	notationSection = "notation"
	originSection   = "origin"
	numbersSection  = "numbers"
	graphsSection   = "graphs"
	quadsSection    = "quads"
	classesSection  = "class-names"
	noteSection     = "follower"
	stateSection    = "state"

	sectionVersion = 1
)

// origin is the section that says what the graph is a copy of.
type origin struct {
	Version dataset.Version `json:"version,omitzero"`
	Only    []string        `json:"only,omitempty"`
}

// A Checkpoint is what a snapshot in a state directory holds beside the graph.
type Checkpoint struct {
	// FirstLog is the number of the first log that may hold a later change, or 0 if no log is kept.
	FirstLog uint64 `json:"log,omitempty"`
	// SourceVersion says that the version is the source's own, which only a graph without changes can have.
	SourceVersion bool `json:"borrowed,omitempty"`
	// Indexed says that the first index build had ended.
	Indexed bool `json:"indexed"`
	// Fingerprint describes the source as it was loaded.
	Fingerprint map[string]string `json:"source,omitempty"`
	// Parts is as in [dataset.Loaded].
	Parts map[string]bool `json:"parts,omitempty"`
	// Note is the writer's or the follower's own data, in a section of its own.
	Note []byte `json:"-"`
}

// Capture returns a snapshot that can be written while the graph goes on changing. It copies
// no array, so the names' File must stay mapped until then. The checkpoint may be nil.
func Capture(names dataset.Names, engine *core.Engine, version dataset.Version, checkpoint *Checkpoint) (io.WriterTo, error) {
	if _, saves := names.Notation.(json.Marshaler); !saves {
		return nil, errors.New("the source's notation cannot be saved")
	}
	file := &container.File{Owner: names.File}
	var failure error
	addJSON := func(name string, required bool, value any) {
		text, err := json.Marshal(value)
		if err != nil {
			failure = fmt.Errorf("save the %s: %w", name, err)
		}
		file.Add(name, sectionVersion, required, container.Array(text))
	}
	addJSON(notationSection, true, names.Notation)
	addJSON(originSection, true, origin{version, names.Only})
	file.Add(nodesSection, sectionVersion, true, names.Nodes.Parts()...)
	file.Add(labelsSection, sectionVersion, true, names.Labels.Parts()...)
	if numbers := names.Numbers.Parts(); numbers[0].Bytes > 0 {
		file.Add(numbersSection, sectionVersion, true, numbers...)
	}
	if names.Graphs.Len() > 0 {
		file.Add(graphsSection, sectionVersion, true, names.Graphs.Parts()...)
		file.Add(quadsSection, sectionVersion, true, names.Quads.Parts()...)
	}
	if names.HasClasses {
		file.Add(classesSection, sectionVersion, false, names.Classes.Parts()...)
	}
	if checkpoint != nil {
		addJSON(stateSection, false, checkpoint)
		file.Add(noteSection, sectionVersion, false, container.Array(checkpoint.Note))
	}
	if failure != nil {
		return nil, failure
	}
	for _, section := range engine.Sections() {
		file.AddSection(section)
	}
	return file, nil
}
