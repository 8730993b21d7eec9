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
func (s *Service) Snapshot() (io.WriterTo, error) { return s.snapshot(nil) }

// Snapshot is [Service.Snapshot] with a note of the follower's own, which
// [Snapshot.Resume] gets back. The note must not change until it is written.
func (f *Feed) Snapshot(note []byte) (io.WriterTo, error) { return f.service.snapshot(note) }

func (s *Service) snapshot(note []byte) (io.WriterTo, error) {
	current, err := s.state()
	if err != nil {
		return nil, err
	}
	d := current.dataset
	if _, saves := d.notation.(json.Marshaler); !saves {
		return nil, errors.New("the source's notation cannot be saved")
	}
	file := new(container.File)
	for _, section := range []struct {
		name  string
		value any
	}{{notationSection, d.notation}, {originSection, origin{current.version, current.only}}} {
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
	if note != nil {
		file.Add(followerSection, sectionVersion, false, container.Array(note))
	}
	for _, section := range current.engine.Sections() {
		file.AddSection(section)
	}
	return file, nil
}
