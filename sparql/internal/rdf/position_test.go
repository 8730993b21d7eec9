package rdf

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestAdvanceCountsLinesAndCharacters(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pieces := []string{"a", "plain text", "\n", "\v", "\t", "\x00", "é", "東", "😀"}
	for range 2000 {
		text := ""
		for range random.IntN(20) {
			text += pieces[random.IntN(len(pieces))]
		}
		lines := strings.Split(text, "\n")
		want := Position{int64(len(lines)), int64(1 + utf8.RuneCountInString(lines[len(lines)-1]))}
		got := Position{1, 1}
		got.Advance([]byte(text))
		if got != want {
			t.Fatalf("%q: got %v, want %v", text, got, want)
		}
	}
}
