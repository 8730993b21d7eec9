package dataset

import (
	"crypto/rand"
	"slices"
	"strings"
)

// maxEpochs bounds a History.
const maxEpochs = 1000

// A History lists the epochs of a source's local versions, oldest first. Positions run on
// through all of them. It never changes.
//
// A process cannot know whether the state that it starts from is the latest: it may be a backup, or
// one of two copies. So it gives out its own versions in a new epoch, and no version names two graphs.
type History struct {
	Source string  `json:"source"`
	Epochs []Epoch `json:"epochs"`
}

// An Epoch has the positions beyond After, up to the After of the next.
type Epoch struct {
	Name  string `json:"name"`
	After uint64 `json:"after"`
}

// Until returns the history of a recovered version, and that version with the epoch in which it was given out.
func (h History) Until(recovered Version) (History, Version) {
	epochs := slices.DeleteFunc(slices.Clone(h.Epochs), func(e Epoch) bool { return e.After >= recovered.Position })
	if h.Source != recovered.Source || len(epochs) == 0 {
		epochs = []Epoch{{Name: recovered.Epoch}}
	}
	recovered.Epoch = epochs[len(epochs)-1].Name
	return History{recovered.Source, epochs}, recovered
}

// Next returns the history with a new epoch, which has the positions beyond this one.
func (h History) Next(after uint64) History {
	kept := h.Epochs[max(0, len(h.Epochs)+1-maxEpochs):]
	return History{h.Source, append(slices.Clip(kept), Epoch{strings.ToLower(rand.Text()[:8]), after})}
}

// Latest returns the name of the last epoch.
func (h History) Latest() string { return h.Epochs[len(h.Epochs)-1].Name }

// Excludes reports whether a version of the history's source is known not to be part of it.
// A version from before the oldest epoch that is still listed is taken on trust.
func (h History) Excludes(v Version) bool {
	if v.Source != h.Source {
		return false
	}
	i := slices.IndexFunc(h.Epochs, func(e Epoch) bool { return e.Name == v.Epoch })
	if i < 0 {
		return v.Position > h.Epochs[0].After
	}
	return i+1 < len(h.Epochs) && v.Position > h.Epochs[i+1].After
}
