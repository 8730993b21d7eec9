package path

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func readLetter(text string) (string, int, error) {
	letter, size := utf8.DecodeRuneInString(text)
	if !unicode.IsLetter(letter) {
		return "", 0, errors.New("not a letter")
	}
	return text[:size], size, nil
}

// everyStep is a chain on which each label occurs twice in each direction.
func everyStep() (chain []edge, path func(r relation) adapter.Path) {
	for i := range 2 * len(labels) {
		chain = append(chain, edge{i, labels[i/2], i + 1})
	}
	for i := range 2 * len(labels) {
		at := 2*len(labels) + i
		chain = append(chain, edge{at + 1, labels[i/2], at})
	}
	// The only steps that a path equal to the relation could have.
	return chain, func(r relation) adapter.Path {
		path := adapter.Path{NonEmpty: r[nodes-1] == 0}
		for _, e := range chain {
			if r[e.from]>>e.to&1 != 0 {
				path.Forward.Labels = append(path.Forward.Labels, string(e.label))
			}
			if r[e.to]>>e.from&1 != 0 {
				path.Backward.Labels = append(path.Backward.Labels, string(e.label))
			}
		}
		return path
	}
}

func TestReductionIsExactAndRefusesOnlyWhatItMust(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	chain, onlyCandidate := everyStep()
	graphs := [][]edge{chain}
	for size := range 12 {
		var graph []edge
		for range 6 + 3*size {
			graph = append(graph, edge{random.IntN(nodes), labels[random.IntN(len(labels))], random.IntN(nodes)})
		}
		graphs = append(graphs, graph)
	}
	agrees := func(e expression, path adapter.Path) bool {
		for _, graph := range graphs {
			if e.evaluate(graph) != evaluatePath(graph, path) {
				return false
			}
		}
		return true
	}
	const rounds = 5000
	refused := 0
	for range rounds {
		e := randomExpression(random, 1+random.IntN(4))
		text := e.write(random)
		path, err := Parse(text, readLetter)
		if err == nil {
			if path.MaxHops > 1 || !agrees(e, path) {
				t.Fatalf("%s is not %+v", text, path)
			}
			continue
		}
		refused++
		path = onlyCandidate(e.evaluate(chain))
		for path.MaxHops = range 2 {
			if agrees(e, path) || !strings.Contains(err.Error(), "repeats only some") {
				t.Fatalf("%s: %v, but it may be %+v", text, err, path)
			}
		}
	}
	if refused < rounds/20 || refused > rounds/2 {
		t.Errorf("%d of %d were refused, so one side is hardly tested", refused, rounds)
	}
}

func TestRefusalsGiveColumnAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                              "column 1: expected a label, found the end of the path",
		"é/b":                           "column 2: sequences",
		"(a/b)+":                        "column 3: sequences",
		"b|a*":                          "column 4: this repeats only some",
		"(a+|b+)?":                      "column 3: this repeats only some",
		"(a*|(a|b)*)|c":                 "column 10: this repeats only some",
		"!(a/b)":                        "column 4: sequences",
		"a{1,3}":                        "column 2: a path cannot count hops",
		"a*1..3":                        "column 3: a path cannot count hops",
		"a**":                           "column 3: expected '|' or the end of the path, found '*'",
		"^^a":                           "column 2: expected a label, found '^'",
		"(a|b":                          "column 5: expected '|' or ')', found the end",
		"(a|)":                          "column 4: expected a label, found ')'",
		"a)":                            "column 2: expected '|' or the end",
		"!(a*)":                         "column 4: expected '|' or ')' in the negated set",
		"a| 1":                          "column 4: not a letter",
		strings.Repeat("(", 10_000_000): "column 1001: parentheses are nested deeper",
	} {
		if _, err := Parse(text, readLetter); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %s", text, err, want)
		}
	}
}
