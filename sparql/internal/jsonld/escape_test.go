package jsonld

import (
	"math/rand/v2"
	"testing"

	"github.com/piprate/json-gold/ld"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

func TestEscapedIRIsResolveAsInTurtle(t *testing.T) {
	parts := []string{"a", "b", "/", "/", "é", "%", "%41", "~", "~h", "#", "?", " ", "(", "'", "[", "=", "!", "*"}
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		reference := []string{"", "", "/a", "./", "//h/"}[random.IntN(5)]
		if reference == "" {
			reference = []string{"a", "#", "é"}[random.IntN(3)]
		}
		for range random.IntN(6) {
			reference += parts[random.IntN(len(parts))]
		}
		if got := unescape(escape(reference)); got != reference {
			t.Fatalf("%q comes back as %q", reference, got)
		}
		for _, iri := range []string{"http://h/é//(b)/c?q", "http://h", "file:///a%20b/c", "tag:a/b", "urn:a:b", "x:/a/b"} {
			base := rdf.NewBase(iri)
			want := string(base.AppendResolved(nil, []byte(reference)))
			if got := unescape(ld.Resolve(escapeBase(escape(iri)), escape(reference))); got != want {
				t.Fatalf("%q against %q is %q, want %q", reference, iri, got, want)
			}
		}
	}
}
