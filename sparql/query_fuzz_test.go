package sparql

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// Whatever the parser accepts must run, and give a well-formed result and a plan.
func FuzzQuery(f *testing.F) {
	service := startService(f, Files{}, hierarchy(9)+":g { :c1 :in :c2, <<( _:a :p 1 )>> }", adapter.Options{Limits: adapter.Limits{Time: time.Second, Results: 1000}})
	for _, seed := range []string{
		`SELECT DISTINCT ?x (COUNT(DISTINCT ?c) AS ?n) { ?x a/(:sub|!^:in)* ?c OPTIONAL { GRAPH ?g { ?c :in? [] } } } GROUP BY ?x HAVING (COUNT(*) > 1) ORDER BY DESC(?n) LIMIT 3`,
		`SELECT * { VALUES (?a ?b) { (1.5 "2020-01-01"^^xsd:date) (UNDEF 'x\n'@en) } BIND(STR(?b) <= LANG(?a) || ?a NOT IN (1e0, :a) AS ?c) { ?s ?p ?b } UNION {} }`,
		`ASK { :c3 (:sub/^:sub)+ ?x FILTER NOT EXISTS { SELECT ?x { ?x :label (1 ?y) } OFFSET 1 } FILTER(sameTerm(DATATYPE(?x), :c1) && isNumeric(?x)) }`,
	} {
		// The target accepts a refusal, so a seed that is refused would test nothing.
		if _, err := (Query{Text: seed}).Run(f.Context(), service, io.Discard); err != nil {
			f.Fatalf("the seed %s does not run: %v", seed, err)
		}
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, explain := range []bool{false, true} {
			var out strings.Builder
			switch _, err := (Query{Text: text, Results: "json", Explain: explain}).Run(t.Context(), service, &out); {
			case errors.Is(err, adapter.ErrInvalid), errors.Is(err, adapter.ErrTooLarge), errors.Is(err, context.DeadlineExceeded):
			case err != nil || !explain && !json.Valid([]byte(out.String())):
				t.Errorf("got %v and %s", err, &out)
			}
		}
	})
}
