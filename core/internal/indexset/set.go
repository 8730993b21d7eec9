// Package indexset holds the indexes of one build that serve any label set: a landmark index,
// and the guides for the searches that it leaves. It builds, saves, restores and asks them.
//
// A Set never changes and is safe for any number of goroutines, each with a Walker of its own.
package indexset

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/landmark"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pruned"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
	"github.com/lcr-adapter/lcr-adapter/core/internal/summary"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// Set is the result of one build. Each index may be nil, and the zero Set is that of no build.
type Set struct {
	LI     *landmark.Index
	Pruned *pruned.Index
	// Where Pruned leaves pairs open, these two guide the search. Unlabelled is the view
	// of all labels: a pair that it shows unconnected is so under every label set.
	Unlabelled *view.View
	Summary    *summary.Summary

	// Finished is true once a build has ended, even one that made no index.
	Finished bool
	// Stopped says in words why no more landmarks were added.
	Stopped string
	// CutDown says that the memory limit of the process kept the build from doing all that its budget allows.
	CutDown bool
}

// Coverage returns the number of landmarks, and of the most common labels that they cover.
func (s *Set) Coverage() (landmarks, labels int) {
	switch {
	case s.Pruned != nil:
		return s.Pruned.Landmarks, s.Pruned.Labels()
	case s.LI != nil:
		return s.LI.Landmarks(), s.LI.Labels()
	}
	return 0, 0
}

// Bytes returns the memory that the indexes hold.
func (s *Set) Bytes() (total int64) {
	s.Each(func(_ string, index Index) { total += index.Bytes() })
	return total
}

// The names of the indexes' sections in a snapshot.
const liSection, prunedSection, summarySection, unlabelledSection = "li", "pruned", "summary", "unlabelled"

// Versions holds the version of each section that this release writes and reads.
var Versions = map[string]uint32{
	liSection: landmark.Version, prunedSection: pruned.Version, summarySection: summary.Version, unlabelledSection: view.Version,
}

// Index is an index that a section of a snapshot can hold.
type Index interface {
	// Fields lists what is saved. Attach checks what has been read, and readies it for questions on a graph.
	Fields(*stored.Codec)
	Attach(*graph.Graph) error
	Bytes() int64
}

// Each calls visit for every index that the set has, with the name of its section.
func (s *Set) Each(visit func(section string, index Index)) {
	visitIf := func(present bool, section string, index Index) {
		if present {
			visit(section, index)
		}
	}
	visitIf(s.LI != nil, liSection, s.LI)
	visitIf(s.Pruned != nil, prunedSection, s.Pruned)
	visitIf(s.Summary != nil, summarySection, s.Summary)
	visitIf(s.Unlabelled != nil, unlabelledSection, s.Unlabelled)
}

// AddEmpty gives a set that is being restored an empty index for the named section, if it knows the name.
func (s *Set) AddEmpty(section string) {
	switch section {
	case liSection:
		s.LI = new(landmark.Index)
	case prunedSection:
		s.Pruned = new(pruned.Index)
	case summarySection:
		s.Summary = new(summary.Summary)
	case unlabelledSection:
		s.Unlabelled = new(view.View)
	}
}
