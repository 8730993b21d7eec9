package main

import (
	"strconv"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestTheListOfUnknownLabelsEnds(t *testing.T) {
	var messages []string
	w := warner{warn: func(message string) { messages = append(messages, message) }}
	for i := range 3 * maxUnknownLabels {
		warnings := adapter.Warnings{UnknownLabels: []string{strconv.Itoa(i / 2)}}
		before, known := len(messages), w.alreadyReported(warnings)
		w.report("", "", warnings)
		if known != (len(messages) == before) {
			t.Fatalf("question %d: already reported is %v, and then came %q", i, known, messages[before:])
		}
	}
	if len(messages) != maxUnknownLabels+1 || messages[maxUnknownLabels] != "further unknown labels are not listed" {
		t.Errorf("got %d warnings, the last %q", len(messages), messages[len(messages)-1])
	}
}
