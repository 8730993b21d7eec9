package path_test

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

func readLetter(text string) (string, int, error) {
	letter, size := utf8.DecodeRuneInString(text)
	if !unicode.IsLetter(letter) {
		return "", 0, errors.New("not a letter")
	}
	return text[:size], size, nil
}

var letters = path.Notation{Label: readLetter, Class: readLetter}

func letter(name byte) string { return string(name) }

// everyStep is a chain on which each label occurs twice in each direction.
func everyStep() (chain []edge, candidate func(r relation) adapter.Path) {
	for i := range 2 * len(labels) {
		chain = append(chain, edge{i, labels[i/2], i + 1})
	}
	for i := range 2 * len(labels) {
		at := 2*len(labels) + i
		chain = append(chain, edge{at + 1, labels[i/2], at})
	}
	// The only steps that a path equal to the relation could have.
	return chain, func(r relation) adapter.Path {
		reduced := adapter.Path{NonEmpty: r[nodes-1] == 0}
		for _, e := range chain {
			if r[e.from]>>e.to&1 != 0 {
				reduced.Forward.Labels = append(reduced.Forward.Labels, string(e.label))
			}
			if r[e.to]>>e.from&1 != 0 {
				reduced.Backward.Labels = append(reduced.Backward.Labels, string(e.label))
			}
		}
		return reduced
	}
}

// With sequences and counts, it takes the core's automaton to find every closure. So there only a wrong reduction fails.
func TestReductionIsExactAndMissesNoClosure(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	chain, onlyCandidate := everyStep()
	graphs := [][]edge{chain}
	for size := range 12 {
		graphs = append(graphs, randomGraph(random, 6+3*size))
	}
	agrees := func(e expression, reduced adapter.Path) bool {
		for _, graph := range graphs {
			if e.evaluate(graph) != evaluatePath(graph, reduced) {
				return false
			}
		}
		return true
	}
	const rounds = 4000
	for _, operators := range []string{sparqlSteps, "||//^***??{{", everyOperator} {
		kept := 0
		for range rounds {
			e := randomExpression(random, operators, 1+random.IntN(4))
			text := e.write(random, letter)
			parsed, err := path.Parse(text, letters)
			if err != nil || parsed.Expr == nil && (parsed.MaxHops > 1 || !agrees(e, parsed)) {
				t.Fatalf("%q is not %+v, %v", text, parsed, err)
			}
			if parsed.Expr == nil {
				continue
			}
			kept++
			for hops := 0; hops < 2 && operators == sparqlSteps; hops++ {
				candidate := onlyCandidate(e.evaluate(chain))
				candidate.MaxHops = hops
				if agrees(e, candidate) {
					t.Fatalf("%q is an expression, but it may be %+v", text, candidate)
				}
			}
		}
		if kept < rounds/20 || kept > rounds-rounds/20 {
			t.Errorf("%d of %d with %s stayed expressions, so one side is hardly tested", kept, rounds, operators)
		}
	}
}

func checkRoundTrip(t *testing.T, text string) {
	t.Helper()
	var tree, again *path.Tree
	err := rdf.Try(func() {
		tree = path.ReadText(text, letters)
		again = path.ReadText(tree.String(), letters)
	})
	if err != nil || !reflect.DeepEqual(tree, again) {
		t.Fatalf("%q is written %s, which is read as %s, %v", text, tree, again, err)
	}
}

func TestStringIsReadAsTheSameTree(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 2000 {
		checkRoundTrip(t, randomExpression(random, everyOperator, 1+random.IntN(5)).write(random, letter))
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"(a|^b/[X|Y])*/%{2,}", "^(!(a|^b){,3}/[!(X|Y)]?)+", "[!X]/a{2}", "a*1..3", "-[:a]->"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, err := path.Parse(text, letters)
		switch {
		case err != nil && !strings.HasPrefix(err.Error(), "column "):
			t.Errorf("%q: no column in %q", text, err)
		// String adds parentheses, which count towards the limits.
		case err == nil && len(text) < 1000:
			checkRoundTrip(t, text)
		}
	})
}

func TestSizeCountsWrittenOutSteps(t *testing.T) {
	for text, want := range map[string]int{
		"a|^b|!c": 1, "(a|b)*/c": 2, "(a/[X]){2,5}/b{3,}": 13, "a{0}": 1, "((a{2147483647}){2147483647}){2147483647}": path.MaxSteps,
	} {
		if got := path.ReadText(text, letters).Size(); got != want {
			t.Errorf("%s: got %d, want %d", text, got, want)
		}
	}
}

func TestRefusalsGiveColumnAndCause(t *testing.T) {
	const afterStep = "expected '/', '|' or the end of the path, found "
	for text, want := range map[string]string{
		"":       "column 1: expected a label, found the end of the path",
		"é/":     "column 3: expected a label, found the end of the path",
		"a//b":   "column 3: expected a label, found '/'",
		"^^a":    "column 2: expected a label, found '^'",
		"(a|b":   "column 5: expected '/', '|' or ')', found the end",
		"(a|)":   "column 4: expected a label, found ')'",
		"a)":     "column 2: " + afterStep + "')'",
		"a%":     "column 2: " + afterStep + "'%'",
		"!%":     "column 2: expected a label, found '%'",
		"!(a/b)": "column 4: expected '|' or ')' in the set, found '/'",
		"!(a*)":  "column 4: expected '|' or ')' in the set",
		"a| 1":   "column 4: not a letter",

		"[]":      "column 2: expected a class, found ']'",
		"[!()]":   "column 4: expected a class, found ')'",
		"[A|]":    "column 4: expected a class, found ']'",
		"[A|!B]":  "column 4: expected a class, found '!'",
		"[%]":     "column 2: expected a class, found '%'",
		"[A":      "column 3: expected ']' at the end of a node test",
		"[A B]":   "column 4: expected ']' at the end of a node test",
		"[!(A|B]": "column 7: expected '|' or ')' in the set, found ']'",
		"[!A|B]":  "column 4: several negated classes need parentheses, as in [!(C|D)]",
		"[a*]":    "column 3: brackets hold the classes of a node test, as in [C|D]; group steps with parentheses",
		"![C]":    "column 2: a node test is negated inside its brackets, as in [!C]",
		"a[C]":    "column 2: " + afterStep + "'['; a node test is a step of its own, as in p/[C]",
		"a* (:C)": "column 4: " + afterStep + "'('; a node test is a step of its own, as in p/[C]",

		"p{3,1}":        "column 5: a path cannot repeat at least 3 times and at most 1",
		"p{}":           "column 3: expected a number of repetitions",
		"p{,}":          "column 4: expected a number of repetitions",
		"p{-1}":         "column 3: expected a number of repetitions",
		"p{1":           "column 4: expected '}' at the end of a repetition",
		"p{1..3}":       "column 4: expected '}' at the end of a repetition, as in {2}, {1,3} or {2,}",
		"p{1,2,3}":      "column 6: expected '}' at the end of a repetition",
		"p{2147483648}": "column 3: a path cannot repeat more than 2147483647 times",
		"{2}":           "column 1: expected a label, found '{'",
		"p{1}{2}":       "column 5: " + afterStep + "'{'; to repeat a repetition, put it in parentheses",
		"a**":           "column 3: " + afterStep + "'*'; to repeat a repetition, put it in parentheses",
		"a*1..3":        "column 3: " + afterStep + "'1'; write Cypher's *1..3 as {1,3}, with no star",
		"(a* ..3)":      "column 5: expected '/', '|' or ')', found '.'; write Cypher's *1..3 as {1,3}",
		"-[:a]->":       "column 1: expected a label, found '-'; write Cypher's -[:A]->()<-[:B]- as A/^B",

		strings.Repeat("(", 10_000_000):            "column 1001: parentheses are nested deeper",
		"[A" + strings.Repeat("|A", path.MaxSteps): "column 100000: the path has more steps than the limit",
	} {
		if _, err := path.Parse(text, letters); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %s", text, err, want)
		}
	}
}
