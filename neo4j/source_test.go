package neo4j

import (
	"encoding/json"
	"errors"
	"testing"
)

func TestNotationIsSavedAsEveryReleaseReadsIt(t *testing.T) {
	saved, err := json.Marshal(notation{})
	if string(saved) != `{"kind":"neo4j"}` || err != nil {
		t.Fatalf("saved %s, %v", saved, err)
	}
	restored, err := RestoreNotation(saved)
	if err != nil {
		t.Fatal(err)
	}
	if path, err := restored.Path("KNOWS+"); err != nil || path.Forward.Labels[0] != "KNOWS" {
		t.Errorf("got %+v, %v", path, err)
	}
	if _, err := RestoreNotation([]byte(`{"kind":"rdf"}`)); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("another kind: %v", err)
	}
}
