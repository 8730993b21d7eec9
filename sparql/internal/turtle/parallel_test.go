package turtle

import (
	"errors"
	"io"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdftest"
)

// A batcher is an rdf.BatchHandler that counts the statements that came in batches.
type batcher struct {
	rdftest.Result
	committed int
}

type testBatch struct {
	rdftest.Result
	into *batcher
}

func (b *batcher) NewBatch() rdf.Batch { return &testBatch{into: b} }

func (b *testBatch) Discard() { b.Quads = nil }

func (b *testBatch) Commit() {
	b.into.Quads, b.into.committed = append(b.into.Quads, b.Quads...), b.into.committed+len(b.Quads)
	b.Discard()
}

// wantSequentialResult holds chunks of a size against the parser alone, in a window too
// small for any short cut. The text ends in the error. It returns the share of the
// statements that other goroutines read.
func wantSequentialResult(t *testing.T, syntax Syntax, document rdf.Document, text string, end error, size int) float64 {
	t.Helper()
	var want rdftest.Result
	var got batcher
	document.Text, document.Report = io.MultiReader(iotest.OneByteReader(strings.NewReader(text)), iotest.ErrReader(end)), &want.Report
	want.Err = narrow(syntax).Decode(document, &want)
	document.Text, document.Report = io.MultiReader(strings.NewReader(text), iotest.ErrReader(end)), &got.Report
	got.Err = decodeInParallel(syntax, document, &got, size)
	if !reflect.DeepEqual(got.Result, want) {
		t.Fatalf("syntax %d, lenient %v, chunks of %d: %q\ngot %v, %+v\n%swant %v, %+v\n%s",
			syntax, document.Lenient, size, text, got.Err, got.Report, got.Result, want.Err, want.Report, want)
	}
	return float64(got.committed) / float64(max(1, len(got.Quads)))
}

var (
	soundNodes = []string{"<a:s>", "<http://example.org/é/%C3%A9#x>", `<a:\u00E9~!$>`, "_:b", "_:b1", "_:_b", "_:é.x"}
	soundTerms = append([]string{
		`""`, `"it's \"é\" 東京 😀\n"`, `"\u00e9\'"@EN-gb`, `"x"@ar--rtl`, `"x" @en`, "\"\t\x7F\uFFFE\"", `"1"^^<a:t>`, `"1"^^` + rdf.String,
		`"` + strings.Repeat("long ", 60) + `"`, "<<( _:b <a:p> <a:o> )>>",
	}, soundNodes...)
	oddLines = []string{"", " ", "# é", `VERSION "1.2"`, "\uFEFF"}
	// Faults, and Turtle, some of which reaches over lines.
	roughPieces = []string{
		"<a:b c>", "<a:%>", "<a:#x#y>", `"x"@en_US`, `"\uD83D\uDE00"`, "\"\xE9\"", "\x80", `"`, `"""`, "<", "<rel>", ";", ",", "[", "]", "(", ".", "{", "}",
		"\n", "\r", "_:", "<a:g>", "1", "a", "x:y", "[] ", "\nPREFIX x: <a:>\n", `\`,
	}
)

func randomLines(random *rand.Rand, quads bool, roughness int) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	endings := [][]string{{"\n"}, {"\r\n"}, {"\r"}, {"\n", "\r\n", "\r"}}[random.IntN(4)]
	var text strings.Builder
	for range random.IntN(60) {
		pieces := []string{pick(soundNodes...), pick(soundNodes[:3]...), pick(soundTerms...), "."}
		if quads && random.IntN(8) == 0 {
			pieces = append(pieces[:3], pick(soundNodes...), ".")
		}
		if random.IntN(100) < roughness {
			pieces[random.IntN(len(pieces))] = pick(roughPieces...)
		} else if random.IntN(10) == 0 {
			pieces = []string{pick(oddLines...)}
		}
		text.WriteString(strings.Join(pieces, pick(" ", " ", " ", "\t", "  ")) + pick(endings...))
	}
	return text.String()[:max(0, text.Len()-random.IntN(3)/2)]
}

func TestChunksAgreeWithTheSequentialParser(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for range 1500 {
		syntax := []Syntax{NTriples, NQuads, Any}[random.IntN(3)]
		text := randomLines(random, syntax != NTriples && random.IntN(2) == 0, []int{0, 2, 30}[random.IntN(3)])
		document := rdf.Document{Base: []string{"", "a:/"}[random.IntN(2)], Scope: rdf.Scope(random.IntN(2)), Lenient: random.IntN(3) > 0}
		end := io.EOF
		if random.IntN(10) == 0 {
			// Looking ahead could bring this to light before a fault in the last few bytes.
			text, end = text+"\n      ", errors.New("the disk failed")
		}
		wantSequentialResult(t, syntax, document, text, end, 2+random.IntN(2<<random.IntN(10)))
	}
}

func TestOtherCoresGoOnAfterWhatTheyCannotRead(t *testing.T) {
	for _, ending := range []string{"\n", "\r\n", "\r"} {
		lines := strings.Repeat("<a:s> <a:p> _:o ."+ending, 2000)
		for _, obstacle := range []string{"", `<a:s> <a:p> "` + strings.Repeat("x", 1000) + `" .`, "<a:s> <a:p> <a:o> <a:g> .", "broken"} {
			for _, syntax := range []Syntax{NTriples, NQuads, Any} {
				text := "<a:s> <a:p> <a:o> ." + ending + obstacle + ending + lines
				// How many chunks are under way when the syntax changes depends on the cores.
				if share := wantSequentialResult(t, syntax, rdf.Document{Lenient: true}, text, io.EOF, 50); share < 0.5 {
					t.Errorf("syntax %d, %q after %.20q: other cores read %.2f of it", syntax, ending, obstacle, share)
				}
			}
		}
	}
}

func FuzzChunks(f *testing.F) {
	random := rand.New(rand.NewPCG(6, 6))
	for i := range 6 {
		f.Add(randomLines(random, i%2 == 0, 10), uint8(40*i))
	}
	f.Fuzz(func(t *testing.T, text string, size uint8) {
		for _, syntax := range []Syntax{NTriples, NQuads, Any} {
			for _, lenient := range []bool{false, true} {
				wantSequentialResult(t, syntax, rdf.Document{Base: "a:/", Lenient: lenient}, text, io.EOF, 2+int(size))
			}
		}
	})
}

func TestEightBytesAtOnceNeverPassTooMuch(t *testing.T) {
	for pair := range 1 << 16 {
		for _, at := range []int{0, 3, 7} {
			text := []byte("aaaaaaaaaaaaaaaa")
			text[at], text[at+1] = byte(pair), byte(pair>>8)
			for _, c := range text[:skipIRIBytes(text, 0)] {
				if classes[c]&inPlainIRI == 0 {
					t.Fatalf("%q passes in an IRI", text)
				}
			}
			for _, c := range text[:skipStringBytes(text, 0)] {
				if classes[c]&inString == 0 && c != '\'' {
					t.Fatalf("%q passes in a string", text)
				}
			}
		}
	}
}

func TestPrefixedNamesDoNotDependOnTheWindow(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	pieces := []string{"", "", "p", "p1", "-", "_", "1", ".", ":", "é", "%41", `\-`, "abcdefgh"}
	name := func() string { return pieces[random.IntN(len(pieces))] + pieces[random.IntN(len(pieces))] }
	for range 1000 {
		// Reading byte by byte, as decode also does, leaves no name whole in the window.
		text := "PREFIX : <a:> PREFIX p: <b:> PREFIX p1: <c:> :s :p " + name() + ":" + name() + []string{" .", ".", ",:o .", ";.", "\n.", "\x00"}[random.IntN(6)]
		decode(t, Turtle, rdf.Document{}, text)
	}
}
