package rdftest

import "testing"

func TestIsomorphic(t *testing.T) {
	cycle := []Quad{{"_:a", "p", "_:b"}, {"_:b", "p", "<<( _:a p o )>>"}}
	if !Isomorphic(cycle, []Quad{{"_:y", "p", "<<( _:x p o )>>"}, {"_:x", "p", "_:y"}}) {
		t.Error("a renamed cycle differs")
	}
	for name, other := range map[string][]Quad{
		"another inner node": {{"_:a", "p", "_:b"}, {"_:b", "p", "<<( _:b p o )>>"}},
		"another graph":      {{"_:a", "p", "_:b", "g"}, cycle[1]},
		"a part":             cycle[:1],
	} {
		if Isomorphic(cycle, other) {
			t.Errorf("%s makes no difference", name)
		}
	}
}
