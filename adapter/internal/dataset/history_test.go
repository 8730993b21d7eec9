package dataset

import "testing"

func TestAHistoryStaysShortAndAcceptsItsOwnVersions(t *testing.T) {
	history, version := History{}.Until(NewLocalHistory())
	given := []Version{version}
	for range 2 * maxEpochs {
		history = history.Next(version.Position)
		version = Version{version.Source, history.Latest(), version.Position + 2}
		given = append(given, version)
	}
	if len(history.Epochs) != maxEpochs {
		t.Errorf("%d epochs are listed", len(history.Epochs))
	}
	for i, own := range given {
		beyond := Version{own.Source, own.Epoch, own.Position + 1}
		if listed := i >= maxEpochs && i < len(given)-1; history.Excludes(own) || history.Excludes(beyond) != listed {
			t.Fatalf("epoch %d: its last version is excluded: %v; the next: %v", i, history.Excludes(own), history.Excludes(beyond))
		}
	}
}
