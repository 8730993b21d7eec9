package value

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A precision is a level in the promotion of numeric types: integers and decimals, then float, then double.
type precision uint8

const (
	exact precision = iota
	single
	double
)

// A numberType describes a numeric datatype. The zero value is xsd:integer, and an empty bound is no bound.
type numberType struct {
	minimum, maximum string
	fractional       bool
	precision        precision
}

var numberTypes = map[string]numberType{
	"double":             {fractional: true, precision: double},
	"float":              {fractional: true, precision: single},
	"decimal":            {fractional: true},
	"integer":            {},
	"nonPositiveInteger": {maximum: "0"},
	"negativeInteger":    {maximum: "-1"},
	"nonNegativeInteger": {minimum: "0"},
	"positiveInteger":    {minimum: "1"},
	"long":               {minimum: "-9223372036854775808", maximum: "9223372036854775807"},
	"int":                {minimum: "-2147483648", maximum: "2147483647"},
	"short":              {minimum: "-32768", maximum: "32767"},
	"byte":               {minimum: "-128", maximum: "127"},
	"unsignedLong":       {minimum: "0", maximum: "18446744073709551615"},
	"unsignedInt":        {minimum: "0", maximum: "4294967295"},
	"unsignedShort":      {minimum: "0", maximum: "65535"},
	"unsignedByte":       {minimum: "0", maximum: "255"},
}

func (v *Value) readNumber(datatype, text string) {
	if kind, numeric := numberTypes[datatype]; numeric && kind.allows(text) {
		v.class, v.precision, v.text, v.approximate = number, kind.precision, text, parseFloat(text, kind.precision)
	}
}

// parseFloat requires valid text. The only possible error is then an overflow, which rightly gives an infinity.
func parseFloat(text string, p precision) float64 {
	result, _ := strconv.ParseFloat(text, [...]int{exact: 64, single: 32, double: 64}[p])
	return result
}

func (t numberType) allows(text string) bool {
	if t.precision != exact && (text == "INF" || text == "+INF" || text == "-INF" || text == "NaN") {
		return true
	}
	n, rest := rdf.CutNumeral(text)
	return rest == "" && n.HasDigits() && (t.fractional || !n.HasPoint) && (t.precision != exact || n.Exponent == "") &&
		(t.minimum == "" || compareDecimals(text, t.minimum) >= 0) && (t.maximum == "" || compareDecimals(text, t.maximum) <= 0)
}

// compareDecimals is exact for any number of digits.
func compareDecimals(a, b string) int {
	signA, wholeA, fractionA := splitDecimal(a)
	signB, wholeB, fractionB := splitDecimal(b)
	if signA != signB {
		return cmp.Compare(signA, signB)
	}
	return signA * cmp.Or(len(wholeA)-len(wholeB), strings.Compare(wholeA, wholeB), strings.Compare(fractionA, fractionB))
}

func splitDecimal(text string) (sign int, whole, fraction string) {
	n, _ := rdf.CutNumeral(text)
	whole, fraction = strings.TrimLeft(n.Whole, "0"), strings.TrimRight(n.Fraction, "0")
	switch {
	case whole == "" && fraction == "":
		return 0, "", ""
	case n.Negative:
		return -1, whole, fraction
	}
	return 1, whole, fraction
}

// compareNumbers puts NaN before all others.
func compareNumbers(a, b *Value) int {
	switch max(a.precision, b.precision) {
	case exact:
		if a.approximate == b.approximate {
			return compareDecimals(a.text, b.text)
		}
	case single:
		return cmp.Compare(parseFloat(a.text, single), parseFloat(b.text, single))
	}
	return cmp.Compare(a.approximate, b.approximate)
}
