package sparql

import (
	"errors"
	"maps"
	"regexp"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/w3ctest"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

func TestW3CEvaluation(t *testing.T) {
	for folder, count := range map[string]int{"property-path": 33, "json-res": 4, "csv-tsv-res": 6} {
		cases := w3ctest.Cases(t, folder)
		if len(cases) != count {
			t.Errorf("%s has %d cases, want %d", folder, len(cases), count)
		}
		for _, c := range cases {
			t.Run(c.Name, func(t *testing.T) {
				url := serve(t, start(t, "nquads", c.NQuads, adapter.Options{}))
				if accept, asLines := map[string]string{".csv": "text/csv", ".tsv": tsv}[c.Extension]; asLines {
					if got := ask(t, url, c.Query, accept); normalised(got) != normalised(c.Result) {
						t.Errorf("got\n%swant\n%s", got, c.Result)
					}
					return
				}
				for _, accept := range []string{"application/sparql-results+xml", "application/sparql-results+json"} {
					c.Check(t, []byte(ask(t, url, c.Query, accept)))
				}
			})
		}
	}
}

var blankLabel = regexp.MustCompile(`_:[\w-]+`)

// normalised allows for the suite's line ends, for the label of its one blank node, and for its writing 1.0E6 as 1.0e6.
func normalised(document string) string {
	return strings.NewReplacer("\r\n", "\n", "1.0e6", "1.0E6").Replace(blankLabel.ReplaceAllString(document, "_:"))
}

var refusedByName = regexp.MustCompile(`^line \d+, column \d+: (.+) is not supported; .*SERVICE`)

func TestW3CSyntax(t *testing.T) {
	cases := w3ctest.Cases(t, "syntax-query")
	service := start(t, "turtle", "<urn:a> <urn:p> <urn:b> .", adapter.Options{})
	defer service.Close()
	outcomes := map[string]int{}
	for _, c := range cases {
		_, err := sparql.Query{Text: c.Query}.Run(t.Context(), service, new(strings.Builder))
		outcome := "accepted"
		if err != nil {
			outcome = "invalid"
			if named := refusedByName.FindStringSubmatch(err.Error()); named != nil {
				outcome = named[1]
			}
		}
		if (outcome == "invalid") != strings.HasPrefix(c.Kind, "Negative") || err != nil && !errors.Is(err, adapter.ErrInvalid) {
			t.Errorf("%s is a %s, and got %v:\n%s", c.Name, c.Kind, err, c.Query)
		}
		outcomes[outcome]++
	}
	want := map[string]int{
		"accepted": 39, "invalid": 31, "CONSTRUCT": 2, "MINUS": 1, "arithmetic (+)": 9, "the function <http://example/function>": 1,
		"the aggregate AVG": 2, "the aggregate GROUP_CONCAT": 3, "the aggregate MAX": 2, "the aggregate MIN": 2, "the aggregate SUM": 2,
	}
	if !maps.Equal(outcomes, want) {
		t.Errorf("got %v, want %v", outcomes, want)
	}
}
