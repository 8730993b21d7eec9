package results

import (
	"testing"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

func TestASpreadsheetGetsNoFormula(t *testing.T) {
	for term, want := range map[string]string{
		`"=1+1"`:             `"'=1+1"`,
		`"+1+1"@en`:          `"'+1+1"`,
		`"-1+1"`:             `"'-1+1"`,
		`"@SUM(A1)"`:         `"'@SUM(A1)"`,
		`"\tx"`:              "\"'\tx\"",
		`"\r=1"`:             "\"'\r=1\"",
		`"  =A1&\"x\""`:      `"'  =A1&""x"""`,
		"\"\u3000\u200b＝1\"": "\"'\u3000\u200b＝1\"",
		`"\u0000－1"`:         "\"'\x00－1\"",
		`<=1+1>`:             `"'=1+1"`,
		`"-"`:                `"'-"`,
		`"a;=1+1"`:           `"a;=1+1"`,
		`"a=b"`:              `"a=b"`,
		`_:b`:                `"_:b"`,
		`"-.5e-3"`:           `-.5e-3`,
		``:                   ``,

		`"-5"^^<` + rdf.XSD + `integer>`:   `-5`,
		`"-1+1"^^<` + rdf.XSD + `integer>`: `"'-1+1"`,
		`"-INF"^^<` + rdf.XSD + `double>`:  `"'-INF"`,
	} {
		got, err := document(t, "spreadsheet", []string{"a", "b"}, []string{term, term})
		if got != "\ufeffa,b\r\n"+want+","+want+"\r\n" || err != nil {
			t.Errorf("%s: got %q, %v, want cells %q", term, got, err, want)
		}
	}
}

func TestW3CCSVKeepsAFormula(t *testing.T) {
	if got, err := document(t, "csv", []string{"a"}, []string{`"=1+1"`}); got != "a\r\n=1+1\r\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}
