package value

import (
	"cmp"
	"strconv"
	"strings"
)

// A precision is a step of numeric type promotion.
type precision uint8

const (
	exact precision = iota
	single
	double
)

// A numberType is an integer type, unless it says otherwise. An empty bound is none.
type numberType struct {
	least, most string
	fractional  bool
	precision   precision
}

var numberTypes = map[string]numberType{
	"double":             {fractional: true, precision: double},
	"float":              {fractional: true, precision: single},
	"decimal":            {fractional: true},
	"integer":            {},
	"nonPositiveInteger": {most: "0"},
	"negativeInteger":    {most: "-1"},
	"nonNegativeInteger": {least: "0"},
	"positiveInteger":    {least: "1"},
	"long":               {least: "-9223372036854775808", most: "9223372036854775807"},
	"int":                {least: "-2147483648", most: "2147483647"},
	"short":              {least: "-32768", most: "32767"},
	"byte":               {least: "-128", most: "127"},
	"unsignedLong":       {least: "0", most: "18446744073709551615"},
	"unsignedInt":        {least: "0", most: "4294967295"},
	"unsignedShort":      {least: "0", most: "65535"},
	"unsignedByte":       {least: "0", most: "255"},
}

func (v *Value) readNumber(datatype, text string) {
	if kind, numeric := numberTypes[datatype]; numeric && kind.allows(text) {
		v.class, v.precision, v.text, v.approximate = number, kind.precision, text, parseFloat(text, kind.precision)
	}
}

// parseFloat takes valid text, so the only error is an overflow, which gives the infinity that is wanted.
func parseFloat(text string, p precision) float64 {
	result, _ := strconv.ParseFloat(text, [...]int{exact: 64, single: 32, double: 64}[p])
	return result
}

func (t numberType) allows(text string) bool {
	digits := unsigned(text)
	if t.precision != exact {
		if digits == "INF" || text == "NaN" {
			return true
		}
		if mark := strings.IndexAny(digits, "eE"); mark >= 0 {
			exponent := unsigned(digits[mark+1:])
			if digits = digits[:mark]; exponent == "" || !allDigits(exponent) {
				return false
			}
		}
	}
	whole, fraction, hasPoint := strings.Cut(digits, ".")
	return len(whole)+len(fraction) > 0 && allDigits(whole) && allDigits(fraction) && (t.fractional || !hasPoint) &&
		(t.least == "" || compareDecimals(text, t.least) >= 0) && (t.most == "" || compareDecimals(text, t.most) <= 0)
}

func unsigned(text string) string {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		return text[1:]
	}
	return text
}

func allDigits(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool { return c < '0' || c > '9' })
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
	whole, fraction, _ = strings.Cut(unsigned(text), ".")
	whole, fraction = strings.TrimLeft(whole, "0"), strings.TrimRight(fraction, "0")
	switch {
	case whole == "" && fraction == "":
		return 0, "", ""
	case text[0] == '-':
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
