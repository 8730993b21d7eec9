package neo4j

import (
	"slices"
	"strconv"
)

// A labelSet is the number of one combination of node labels. Zero is the empty one.
type labelSet uint32

// labelSets numbers the combinations of labels. A database has few, so a node needs only the number of its own.
type labelSets struct {
	// names holds the sorted labels of each set.
	names  [][]string
	byText map[string]labelSet
}

func newLabelSets() labelSets {
	return labelSets{names: [][]string{nil}, byText: map[string]labelSet{"": 0}}
}

// intern sorts the labels, and may keep them.
func (s *labelSets) intern(labels []string) labelSet {
	slices.Sort(labels)
	text := make([]byte, 0, 128)
	for _, label := range labels {
		text = append(append(strconv.AppendInt(text, int64(len(label)), 10), ':'), label...)
	}
	set, found := s.byText[string(text)]
	if !found {
		set = labelSet(len(s.names))
		s.names, s.byText[string(text)] = append(s.names, labels), set
	}
	return set
}

// with returns the set that has the label, or lacks it, and is otherwise like the given one.
func (s *labelSets) with(set labelSet, label string, present bool) labelSet {
	labels := slices.DeleteFunc(slices.Clone(s.names[set]), func(other string) bool { return other == label })
	if present {
		labels = append(labels, label)
	}
	return s.intern(labels)
}
