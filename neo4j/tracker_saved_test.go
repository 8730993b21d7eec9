package neo4j

import (
	"maps"
	"reflect"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// Every later release must read this note, or do without it.
const firstNote = "\x52" + `{"format":1,"key":"name","types":["T"],"prefix":"4:x:","labels":{"2":1},"nodes":3}` +
	"\x07\x01" + "\x80\x80\x04\x02" + "\x09\x00" + "\x05\x01\x02\x01" + "\x06\x01\x02\x01"

const secondNote = "\x71" + `{"format":2,"key":"name","types":["T"],"prefix":"4:x:","labels":{"2":1},"nodes":3,"node_labels":[null,["A","B"]]}` +
	"\x07\x01" + "\x80\x80\x04\x02" + "\x09\x00" + "\x03\x06\x01" + "\x00" + "\x05\x01\x02\x01" + "\x06\x01\x02\x01"

func TestANoteWithoutLabelsLeadsToAScan(t *testing.T) {
	_, err := restoreTracker(Source{Key: "name", Types: []string{"T"}}, adapter.Version{}, []byte(firstNote))
	if err == nil || !strings.Contains(err.Error(), "without the labels") {
		t.Errorf("got %v", err)
	}
}

func TestATrackerComesBackFromItsNote(t *testing.T) {
	source, at := Source{Key: "name", Types: []string{"T", "T"}}, adapter.Version{Source: "db", Position: 4}
	m := newTracker(source, journal{version: at, prefix: "4:x:", hasLabels: true})
	m.nodeLabels.apply([]labelChange{{kind: 3, length: 3, first: 6}, {kind: 1, length: 3, first: 6}}, []string{"A", "B"})
	m.nodeLabels.compact()
	m.labels[created] = 1
	m.setVertex(m.slot(7), 0)
	m.setVertex(m.slot(1<<16), 1)
	m.slot(9)
	m.replaceLink(5, link{1, 2, 1})
	m.replaceLink(6, link{1, 2, 1})
	m.countParallel()
	if note := m.save(); string(note) != secondNote {
		t.Fatalf("saved %q", note)
	}
	restored, err := restoreTracker(source, at, []byte(secondNote))
	if err != nil {
		t.Fatal(err)
	}
	contents := func(m *tracker) []any {
		return []any{m.journal, m.nodes, m.labels, m.parallel, m.slotOfVertex, m.nodeLabels.sets, maps.Collect(m.nodeLabels.byNode.all()), maps.Collect(m.links.all()), maps.Collect(m.slots.all())}
	}
	if got, want := contents(restored), contents(m); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}

	for _, other := range []Source{{Key: "name"}, {Types: []string{"T"}}} {
		if _, err := restoreTracker(other, at, []byte(secondNote)); err == nil || !strings.Contains(err.Error(), "made with the key") {
			t.Errorf("for %+v: %v", other, err)
		}
	}
	for _, bad := range []string{"", secondNote[:50], secondNote[:116], secondNote[:124], secondNote[:len(secondNote)-1], secondNote + "\x07\x04\x01\x01", strings.Replace(secondNote, ":2,", ":3,", 1)} {
		if _, err := restoreTracker(source, at, []byte(bad)); err == nil {
			t.Errorf("took %q", bad)
		}
	}
}
