package adapter

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/container"
)

// The sections that a snapshot has beside those of the core. docs/snapshots.md gives their layouts.
const (
	nodesSection    = "nodes"
	labelsSection   = "labels"
	notationSection = "notation"
	originSection   = "origin"
	numbersSection  = "numbers"
	graphsSection   = "graphs"
	quadsSection    = "quads"
	followerSection = "follower"
	stateSection    = "state"

	sectionVersion = 1
)

// origin is the section that says what the graph is a copy of.
type origin struct {
	Version Version  `json:"version,omitzero"`
	Only    []string `json:"only,omitempty"`
}

// Snapshot captures the graph, its names and the indexes that are in use now, for
// a [Snapshot] to open. The result writes them in one pass, without a copy in memory,
// and whatever the service does meanwhile. The [Notation] must be a [json.Marshaler].
func (s *Service) Snapshot() (io.WriterTo, error) {
	current, err := s.state()
	if err != nil {
		return nil, err
	}
	// Services that open the snapshot go their own ways, so they must not share this one's versions.
	if current.ownVersions {
		return current.snapshot(Version{}, nil, nil)
	}
	return current.snapshot(current.version, nil, nil)
}

// snapshot makes a checkpoint, unless saved is nil. The note must not change until it is written.
func (s *state) snapshot(version Version, saved *savedState, note []byte) (io.WriterTo, error) {
	d := s.dataset
	if _, saves := d.notation.(json.Marshaler); !saves {
		return nil, errors.New("the source's notation cannot be saved")
	}
	file := new(container.File)
	for _, section := range []struct {
		name  string
		value any
	}{{notationSection, d.notation}, {originSection, origin{version, s.only}}} {
		text, err := json.Marshal(section.value)
		if err != nil {
			return nil, fmt.Errorf("save the %s: %w", section.name, err)
		}
		file.Add(section.name, sectionVersion, true, container.Array(text))
	}
	file.Add(nodesSection, sectionVersion, true, d.nodes.Parts()...)
	file.Add(labelsSection, sectionVersion, true, d.labels.Parts()...)
	if numbers := d.numbers.Parts(); numbers[0].Bytes > 0 {
		file.Add(numbersSection, sectionVersion, true, numbers...)
	}
	if d.graphs.Len() > 0 {
		file.Add(graphsSection, sectionVersion, true, d.graphs.Parts()...)
		file.Add(quadsSection, sectionVersion, true, d.quads.parts()...)
	}
	if saved != nil {
		text, err := json.Marshal(saved)
		if err != nil {
			return nil, err
		}
		file.Add(stateSection, sectionVersion, false, container.Array(text))
		file.Add(followerSection, sectionVersion, false, container.Array(note))
	}
	for _, section := range s.engine.Sections() {
		file.AddSection(section)
	}
	return file, nil
}
