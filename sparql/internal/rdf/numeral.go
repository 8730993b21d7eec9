package rdf

import "strings"

// A Numeral is a number as Turtle, SPARQL and XML Schema write it: [sign] Whole [. Fraction] [e [sign] Exponent].
// Whole, Fraction and Exponent are runs of digits, and any of them may be empty.
type Numeral struct {
	Negative, HasPoint        bool
	Whole, Fraction, Exponent string
}

// HasDigits reports whether there is a number at all.
func (n Numeral) HasDigits() bool { return n.Whole != "" || n.Fraction != "" }

// CutNumeral reads the longest numeral at the start of a text.
func CutNumeral(text string) (n Numeral, rest string) {
	n.Negative = strings.HasPrefix(text, "-")
	n.Whole, rest = cutDigits(trimSign(text))
	rest, n.HasPoint = strings.CutPrefix(rest, ".")
	if n.HasPoint {
		n.Fraction, rest = cutDigits(rest)
	}
	if rest != "" && rest[0]|0x20 == 'e' {
		if digits, after := cutDigits(trimSign(rest[1:])); digits != "" {
			n.Exponent, rest = digits, after
		}
	}
	return n, rest
}

func trimSign(text string) string {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		return text[1:]
	}
	return text
}

func cutDigits(text string) (digits, rest string) {
	size := 0
	for size < len(text) && IsDigit(text[size]) {
		size++
	}
	return text[:size], text[size:]
}
