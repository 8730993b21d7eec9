package results

import (
	"strings"
	"unicode"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// formulaStarts are the characters that can make a spreadsheet evaluate a cell. The console's download.js has the same.
const formulaStarts = "=+-@＝＋－＠\t\r\n"

// startsFormula takes canonical text. It looks past spaces and invisible characters, which a spreadsheet may drop.
func startsFormula(text string) bool {
	for text != "" {
		c, size := rdf.NextCharacter(text)
		if strings.ContainsRune(formulaStarts, c) {
			return true
		}
		if !unicode.In(c, unicode.Z, unicode.Cc, unicode.Cf) {
			return false
		}
		text = text[size:]
	}
	return false
}

func isNumberOrEmpty(text string) bool {
	n, rest := rdf.CutNumeral(text)
	return text == "" || rest == "" && n.HasDigits()
}
