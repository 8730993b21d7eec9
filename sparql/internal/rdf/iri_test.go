package rdf

import (
	"math/rand/v2"
	"net/url"
	"strings"
	"testing"
)

func TestResolvingAgreesWithNetURL(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	path := func(choices ...string) string {
		segments := make([]string, 1+random.IntN(4))
		for i := range segments {
			segments[i] = pick(choices...)
		}
		return strings.Join(segments, "/") + pick("", "/")
	}
	for range 5000 {
		base := "http://host" + pick("", "/"+path("a", "b.c")) + pick("", "?base/x")
		reference := pick("", pick("", "/", "//other/")+path("d", ".", "..", "..e", "f.")) + pick("", "?q/../r") + pick("", "#s/../t")
		parsed, err := url.Parse(base)
		if err != nil {
			t.Fatal(err)
		}
		want, err := parsed.Parse(reference)
		if err != nil {
			t.Fatal(err)
		}
		split := NewBase(base + pick("", "#fragment"))
		if got := string(split.AppendResolved([]byte("<"), []byte(reference))); got != "<"+want.String() {
			t.Fatalf("%q against %q: got %s, want <%s", reference, base, got, want)
		}
	}
}

func TestResolvingKeepsCharactersAndOpaqueBases(t *testing.T) {
	for _, c := range [][3]string{
		{"HTTP://Host/é/", "ü%7e", "HTTP://Host/é/ü%7e"},
		{"urn:a:b", "#c", "urn:a:b#c"},
		{"urn:a:b", "../c", "urn:c"},
		{"file:///a/b", "../../c", "file:///c"},
	} {
		base := NewBase(c[0])
		if got := string(base.AppendResolved(nil, []byte(c[1]))); got != c[2] {
			t.Errorf("%q against %q: got %s, want %s", c[1], c[0], got, c[2])
		}
	}
}
