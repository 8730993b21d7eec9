package names

import (
	"bytes"
	"math/rand/v2"
	"slices"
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

func flatten(d *Dictionary) (parts [][]byte) {
	for _, part := range d.Parts() {
		whole := make([]byte, 0, part.Bytes)
		for chunk := range part.Chunks {
			whole = append(whole, chunk...)
		}
		parts = append(parts, whole)
	}
	return parts
}

func TestBatchesGiveTheSameArraysAsSingleNames(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var single, batched Dictionary
	var batch Batch
	for range 100 {
		var positions, want []uint32
		for range random.IntN(2000) {
			// Names with the same two ends look alike to the batch.
			ends := strings.Repeat("x", 8*random.IntN(2))
			name := []byte(ends + strconv.Itoa(random.IntN(1<<random.IntN(22))) + ends)
			id, _, _ := single.Intern(name)
			positions, want = append(positions, batch.Add(name)), append(want, id)
		}
		ids, ok := batched.InternAll(&batch, nil)
		for i, position := range positions {
			if !ok || ids[position] != want[i] {
				t.Fatalf("got id %d, %v; want %d", ids[position], ok, want[i])
			}
		}
	}
	if single.Len() < 1<<14 || !slices.EqualFunc(flatten(&batched), flatten(&single), bytes.Equal) {
		t.Errorf("the arrays of %d names differ", single.Len())
	}
}

func TestRecordsAcrossPagesInCopiesAndSnapshots(t *testing.T) {
	var dictionary Dictionary
	var names []string
	var copies []Dictionary
	const header = idBytes + 4
	// The records end at a border, within the slack, beyond it, and two pages on.
	for i, length := range []int{pageBytes - header, 1, pageBytes - 100, 200, 3, pageBytes - 1000, 2 * pageSlack, 2 * pageBytes, 4, 5} {
		names = append(names, strings.Repeat(string(rune('a'+i)), length))
		dictionary.Intern([]byte(names[i]))
		copies = append(copies, dictionary)
		if i == 3 || i == 8 {
			if err := dictionary.Restore(flatten(&dictionary)); err != nil {
				t.Fatal(err)
			}
		}
	}
	for last, d := range copies {
		for i, name := range names {
			if id, found := d.Find(name); found != (i <= last) || found && (int(id) != i || d.Name(id) != name) {
				t.Errorf("copy %d: name %d has id %d, found %v", last, i, id, found)
			}
		}
	}
}
