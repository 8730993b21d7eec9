package turtle

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

var lenient = rdf.Document{Lenient: true}

func TestIllFormedTermsAreAcceptedOnlyLeniently(t *testing.T) {
	for written, want := range map[string]string{
		`<a:b c d>`:        `<a:b\u0020c\u0020d>`,
		`<a:b\u0020c>`:     `<a:b\u0020c>`,
		"<a:\"b\"\t{|}\\>": `<a:\u0022b\u0022\u0009\u007B\u007C\u007D\u005C>`,
		`<a:100%>`:         `<a:100%>`,
		`<a:é%4>`:          `<a:é%4>`,
		`<a:b#c#d>`:        `<a:b#c#d>`,
		`"x"@en_US`:        `"x"@en_us`,
		`"x"@zh-classical`: `"x"@zh-classical`,
		`"x"@1-`:           `"x"@1-`,
		`"\uD83D\uDE00"`:   `"😀"`,
		`"x"^^<a:b c>`:     `"x"^^<a:b\u0020c>`,
	} {
		for _, syntax := range []Syntax{Any, NTriples, NQuads, Turtle, TriG} {
			text := "<a:s> <a:p> " + written + " ."
			if syntaxErr, _ := decode(t, syntax, rdf.Document{}, text).Err.(*rdf.SyntaxError); syntaxErr == nil || syntaxErr.Remedy != rdf.Accept { //nolint:errorlint // Decoders do not wrap.
				t.Errorf("%s, strictly: %v", written, syntaxErr)
			}
			got := decode(t, syntax, lenient, text)
			if got.String() != "<a:s> <a:p> "+want+" .\n" || got.Report.Accepted.Count != 1 || got.Report.Skipped.Count != 0 {
				t.Errorf("%s: got %s%+v, %v", written, got, got.Report, got.Err)
			}
		}
	}
}

// Whichever way a text of lines is read, a bad one costs that line and no other.
func TestBadLinesAreSkippedAlone(t *testing.T) {
	bad := []string{
		`<a:s> <a:p> .`, `<a:s> <a:p> <a:o>`, `<a:s> <a:p>`, `<a:s> <a:p <a:o> .`, `<a:s> <a:p> "open .`, `<a:s> <a:p> <a:open`,
		`<a:s> <a:p> "He said "Go. Now" and left" .`, `<a:s> <a:p> "C:\dir" .`, "<a:s> <a:p> \"caf\xE9\" .", `<a:b c> <a:p> junk .`,
		`it's not RDF`, `@@@`, `}`, "\x00\x01", `<s> <a:p> <a:o> .`, `"s" <a:p> <a:o> .`,
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		var text, want strings.Builder
		var lines []int64
		lineBreak := []string{"\n", "\r\n", "\r"}[random.IntN(3)]
		for line := range int64(12) {
			if random.IntN(3) == 0 {
				text.WriteString(bad[random.IntN(len(bad))] + lineBreak)
				lines = append(lines, line+1)
			} else {
				good := fmt.Sprintf(`<a:s#%d> <a:p> "a. <b> # c" .`, line)
				text.WriteString(good + lineBreak)
				want.WriteString(good + "\n")
			}
		}
		for _, syntax := range []Syntax{Any, NTriples, NQuads, Turtle, TriG} {
			got := decode(t, syntax, lenient, text.String())
			if skipped := got.Report.Skipped; got.Err != nil || got.String() != want.String() || skipped.Count != int64(len(lines)) || got.Report.Accepted.Count != 0 {
				t.Fatalf("syntax %d, %q:\n%s%+v, %v", syntax, text.String(), got, got.Report, got.Err)
			}
			var places []int64
			for _, syntaxErr := range got.Report.Skipped.First {
				places = append(places, syntaxErr.Line)
			}
			if !slices.Equal(places, lines[:min(len(lines), 5)]) {
				t.Fatalf("syntax %d, %q: faults on lines %v, want %v", syntax, text.String(), places, lines)
			}
		}
	}
}

func TestABadTurtleStatementIsSkippedWhole(t *testing.T) {
	for _, bad := range []string{
		":a :p :b ;\n  :q :c$d ;\n  :r :e .\n",
		":a :p :Acme_Inc.,_Ltd . ",
		":a :p [ :q ( 1 no:b ) ] . ",
		":a bad '''x .\n:b :p :c .\n''', \"y . :b :p :c . \", <a:b . c> . # it's\n",
		":a :p :O'Brien . ",
		":a :p \"open .\n",
		":a :p :b\n",
		":a :p :b {| :q bad |} .\n",
	} {
		for graph, text := range map[string]string{"": ":s :p 'one' . %s:s :p 'two' .", " <a:g>": ":g { :s :p 'one' . %s:s :p 'two' }"} {
			got := decode(t, TriG, lenient, "PREFIX : <a:>\n"+fmt.Sprintf(text, bad))
			want := fmt.Sprintf("<a:s> <a:p> \"one\"%s .\n<a:s> <a:p> \"two\"%[1]s .\n", graph)
			if got.Err != nil || got.String() != want || got.Report.Skipped.Count != 1 {
				t.Errorf("%q: got %s%+v, %v", bad, got, got.Report, got.Err)
			}
		}
	}
}

func TestLenientReadingStopsWhereItWouldMisread(t *testing.T) {
	for text, want := range map[string]string{
		"PREFIX : <a:> PREFIX : b: :s :p :o .":  "line 1, column 24: expected an <IRI>",
		"PREFIX : <a:> no:g { :s :p :o . :s }":  `line 1, column 15: the prefix "no:"`,
		"PREFIX : <a:> :g { :s :p :o .":         "line 1, column 30: expected '}'",
		"<a:s> <a:p> '''open .\n<a:s> <a:p> 1.": "line 1, column 13: the string that starts here is never closed",
		"<a:s> bad '''open .\n<a:s> <a:p> 1.":   "line 1, column 7: expected a predicate",
		strings.Repeat("(", rdf.MaxNesting+1):   "line 1, column 100001: brackets are nested deeper",
	} {
		decode(t, TriG, lenient, text).WantError(t, text, want)
	}
}
