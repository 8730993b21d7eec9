package names

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestDictionaryAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var dictionary Dictionary
	if _, found := dictionary.Find(""); found {
		t.Fatal("an empty dictionary found a name")
	}
	model := map[string]uint32{}
	for range 100_000 {
		// The lengths cross the boundary between one-byte and two-byte length fields.
		name := strings.Repeat("\x00é", random.IntN(3)*random.IntN(40))
		if random.IntN(100) > 0 {
			name += strconv.Itoa(random.IntN(3000))
		}
		want, known := model[name]
		if id, found := dictionary.Find(name); found != known || id != want {
			t.Fatalf("Find(%q) = %d, %v; want %d, %v", name, id, found, want, known)
		}
		if !known {
			want = uint32(len(model))
			model[name] = want
		}
		buffer := []byte(name)
		if id, isNew, ok := dictionary.Intern(buffer); !ok || id != want || isNew == known {
			t.Fatalf("Intern(%q) = %d, %v, %v; want %d, %v, true", name, id, isNew, ok, want, !known)
		}
		clear(buffer)
	}
	if dictionary.Len() != len(model) {
		t.Fatalf("Len() = %d, want %d", dictionary.Len(), len(model))
	}
	for name, id := range model {
		if got := dictionary.Name(id); got != name {
			t.Fatalf("Name(%d) = %q, want %q", id, got, name)
		}
	}
}

func BenchmarkIntern(b *testing.B) {
	const distinct = 10_000_000
	random := rand.New(rand.NewPCG(1, 2))
	var dictionary Dictionary
	name := []byte("<http://example.org/node/")
	for b.Loop() {
		dictionary.Intern(strconv.AppendInt(name, random.Int64N(distinct), 10))
	}
}

func TestVeryLongName(t *testing.T) {
	long := strings.Repeat("x", 20<<20)
	var dictionary Dictionary
	for _, name := range []string{"before", long, "after"} {
		dictionary.Intern([]byte(name))
	}
	if id, found := dictionary.Find(long); !found || id != 1 || dictionary.Name(0) != "before" || dictionary.Name(2) != "after" {
		t.Errorf("got id %d, found %v, between %q and %q", id, found, dictionary.Name(0), dictionary.Name(2))
	}
}
