package value

import (
	"cmp"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// term expands text^type to a literal of an XSD type.
func term(short string) string {
	if text, datatype, typed := strings.Cut(short, "^"); typed && datatype[0] != '^' {
		return `"` + text + `"^^<` + rdf.XSD + datatype + ">"
	}
	return short
}

func TestOrder(t *testing.T) {
	// The terms of one line are equal.
	ascending := [][]string{
		{""}, {"_:a"}, {"<urn:a>"}, {"<urn:a/b>"}, {"false^boolean", "0^boolean"}, {"true^boolean"},
		{"NaN^double"}, {"-INF^float"}, {"-10^integer"}, {"-9.5^decimal"}, {"-0^integer", "+.0^decimal", "0e5^double"}, {"2^byte", " 02 ^integer", "2.^decimal"},
		{"10^integer"}, {"9007199254740992^integer"}, {"9007199254740993^integer"}, {"1e999^double", "INF^double"},
		{"-0044-03-15T12:00:00^dateTime"}, {"2019-12-31T24:00:00Z^dateTime", "2020-01-01T01:30:00.0+01:30^dateTime", "2020-01-01T00:00:00^dateTime"},
		{"2020-01-01T00:00:00.05Z^dateTime"}, {"2020-01-01T00:00:00.1Z^dateTime"}, {"2020-02-29^date"}, {"12020-01-01^date"},
		{`""`}, {`"\t"`}, {`"a"`}, {`"a\""`}, {`"a#"`}, {`"é"`}, {`"a"@de`}, {`"a"@en`},
		{"128^byte"}, {"1e1^decimal"}, {"2021-02-29^date"}, {"<<( <urn:a> <urn:p> <urn:b> )>>"},
	}
	for i, left := range ascending {
		for j, right := range ascending {
			for _, l := range left {
				for _, r := range right {
					if a, b := Of(term(l)), Of(term(r)); cmp.Compare(Order(&a, &b), 0) != cmp.Compare(i, j) {
						t.Errorf("%s against %s: got %d", l, r, Order(&a, &b))
					}
				}
			}
		}
	}
}

func TestFunctions(t *testing.T) {
	for _, c := range [][]string{
		{"=", "NaN^double", "NaN^double", rdf.False},
		{"!=", "NaN^double", "NaN^double", rdf.True},
		{"<=", "NaN^double", "1^integer", rdf.False},
		{"=", "0.1^float", "0.1^decimal", rdf.True},
		{"=", "0.1^float", "0.1^double", rdf.False},
		{"=", "x^integer", "x^integer", rdf.True},
		{"=", "x^integer", "1^integer", ""},
		{"=", "1^integer", `"1"`, rdf.False},
		{"=", "<<( _:a <urn:p> " + term("1^integer") + " )>>", "<<( _:a <urn:p> <urn:b> )>>", rdf.False},
		{"<", "<urn:a>", "<urn:b>", ""},
		{"<", `"a"@en`, `"b"@en`, ""},
		{"<", "1^integer", `"2"`, ""},
		{">", "2020-01-02^date", "2020-01-01Z^date", rdf.True},
		{"LANGMATCHES", `"en-gb"`, `"EN"`, rdf.True},
		{"LANGMATCHES", `"eng"`, `"en"`, rdf.False},
		{"STR", `<urn:a\u0020\u0022>`, `"urn:a \""`},
		{"STR", `"a\"@"@en`, `"a\"@"`},
		{"STR", "_:a", ""},
		{"LANG", `"a"@ar--rtl`, `"ar"`},
		{"LANG", "<urn:a>", ""},
		{"DATATYPE", `"a"`, rdf.String},
		{"ISNUMERIC", "-1^unsignedInt", rdf.False},
		{"!", "x^integer", rdf.True},
		{"!", "NaN^float", rdf.True},
		{"!", "0." + strings.Repeat("0", 400) + "1^decimal", rdf.False},
		{"!", "2020-01-01^date", ""},
	} {
		var got string
		operand := c[1]
		if rdf.KindOf(operand) != rdf.TripleTerm {
			operand = term(operand)
		}
		if len(c) == 3 {
			got = Unary[c[0]](operand)
		} else {
			got = Binary[c[0]](operand, term(c[2]))
		}
		if got != c[len(c)-1] {
			t.Errorf("%q: got %q", c, got)
		}
	}
}
