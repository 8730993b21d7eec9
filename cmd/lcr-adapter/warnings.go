package main

import (
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// maxUnknownLabels is how many are listed. One path can name many thousands.
const maxUnknownLabels = 100

// A warner tells the user of each unknown name once, however many questions use it.
type warner struct {
	warn   func(message string)
	nodes  adapter.Warnings
	labels map[string]bool
}

// alreadyReported reports whether report would print nothing.
func (w *warner) alreadyReported(warnings adapter.Warnings) bool {
	newNode := warnings.MoreUnknownNodes || slices.ContainsFunc(warnings.UnknownNodes, func(node string) bool { return !slices.Contains(w.nodes.UnknownNodes, node) })
	newLabel := slices.ContainsFunc(warnings.UnknownLabels, func(label string) bool { return !w.labels[label] })
	return (!newLabel || len(w.labels) > maxUnknownLabels) && (!newNode || w.nodes.MoreUnknownNodes)
}

// describeUnknown is for a name in a path that the graph lacks. The service lists unknown classes among the labels.
func describeUnknown(path, name string) string {
	if strings.Contains(path, "[") {
		return "unknown label or class " + name + ": no edge or node has it"
	}
	return "unknown label " + name + ": no edge has it"
}

// report prints the new warnings of a question about the path. The place, such as a file and line, goes before each and may be empty.
func (w *warner) report(place, path string, warnings adapter.Warnings) {
	for _, label := range warnings.UnknownLabels {
		if w.labels == nil {
			w.labels = map[string]bool{}
		}
		if w.labels[label] || len(w.labels) > maxUnknownLabels {
			continue
		}
		w.labels[label] = true
		if len(w.labels) > maxUnknownLabels {
			w.warn(place + "further unknown labels are not listed")
		} else {
			w.warn(place + describeUnknown(path, label))
		}
	}
	before := w.nodes
	warnings.UnknownLabels = nil
	w.nodes.Merge(warnings)
	for _, node := range w.nodes.UnknownNodes[len(before.UnknownNodes):] {
		w.warn(place + "unknown node " + node + ": it is not in the graph")
	}
	if w.nodes.MoreUnknownNodes && !before.MoreUnknownNodes {
		w.warn(place + "further unknown nodes are not listed")
	}
}
