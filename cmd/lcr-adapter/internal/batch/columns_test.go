package batch

import (
	"encoding/csv"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestColumnsAreFoundByTheirHeader(t *testing.T) {
	want := []Question{{"a,1", `"b";@en`, "(p|q)*", "true\t7"}, {"from", "to", "path*", "false\t8"}}
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		var file strings.Builder
		// Files that were joined may differ in the order of their columns, and in their separator.
		for _, q := range want {
			answer, id, _ := strings.Cut(q.Rest, "\t")
			rows := [][]string{{"From", " to", "PATH", "Expected", "id"}, {"", "", "", "", ""}, {q.From, q.To, q.Path, answer, id}}
			random.Shuffle(5, func(i, j int) {
				for _, row := range rows {
					row[i], row[j] = row[j], row[i]
				}
			})
			writer := csv.NewWriter(&file)
			writer.Comma = rune("\t,;"[random.IntN(3)])
			if err := writer.WriteAll(rows); err != nil {
				t.Fatal(err)
			}
		}
		if got, _, err := readAll(strings.NewReader(file.String())); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%q: got %q, %v", file.String(), got, err)
		}
	}
}

func TestNodesMayHaveTheNamesOfColumns(t *testing.T) {
	for _, content := range []string{"from to KNOWS*", "a b PATH", "start end KNOWS", "a b p\nfrom to path"} {
		got, _, err := readAll(strings.NewReader(strings.ReplaceAll(content, " ", "\t")))
		if err != nil || len(got) != strings.Count(content, "\n")+1 {
			t.Errorf("%q: got %q, %v", content, got, err)
		}
	}
}

func TestErrorsInAndUnderAHeader(t *testing.T) {
	for content, cause := range map[string]string{
		"from\tto\tlabel\na\tb\tp":       `the header has no column "path"`,
		"path\tto\na\tb":                 `the header has no column "from"`,
		"source,target,path\na,b,p":      `the header has no column "from"`,
		"from\tto\tTo\tpath\na\tb\tc\tp": `more than one column "to"`,
		"id\tfrom\tto\tpath\na\tb\tp":    "found 3 of 4 columns",
		"from;to;path\na,b,p":            "separated by semicolons",
		"from,to,path\na,\"b\"@en,p":     "column 5: extraneous or missing \"",
		"a,b,p":                          "needs a header, such as from,to,path",
	} {
		if got, _, err := readAll(strings.NewReader(content)); len(got) > 0 || err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %q, %v", content, got, err)
		}
	}
}

// An endlessLine counts what is read of it.
type endlessLine struct{ bytes int }

func (l *endlessLine) Read(into []byte) (int, error) {
	clear(into)
	l.bytes += len(into)
	return len(into), nil
}

func TestALineHasABound(t *testing.T) {
	var endless endlessLine
	long := strings.Repeat("a", 1<<20)
	got, line, err := readAll(io.MultiReader(strings.NewReader(long+"\tb\tp\n"), &endless))
	if len(got) != 1 || got[0].From != long || line != 2 || err == nil || !strings.Contains(err.Error(), "longer than 16 MiB") || endless.bytes > 17<<20 {
		t.Errorf("got %d questions, then after %d bytes of line %d: %v", len(got), endless.bytes, line, err)
	}
}
