package sparql

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
)

// ParseTypePath reads a property path whose labels are relationship types as
// Cypher writes them: bare or in backquotes, with or without a colon before.
// In (KNOWS|^`WORKS FOR`)* the labels are "KNOWS" and "WORKS FOR", and "a" is a
// type like any other.
//
// The classes of a node test are Neo4j's labels, written in the same way. An error starts with its column.
func ParseTypePath(text string) (adapter.Path, error) {
	return path.Parse(text, path.Notation{Label: cypherName("a relationship type").read, Class: cypherName("a node label").read})
}

// A cypherName is a kind of name, as an error calls it.
type cypherName string

func (kind cypherName) read(text string) (name string, size int, err error) {
	rest := strings.TrimPrefix(text, ":")
	if strings.HasPrefix(rest, "`") {
		name, size, err = kind.readBackquoted(rest)
		return name, len(text) - len(rest) + size, err
	}
	after := strings.TrimLeftFunc(rest, func(c rune) bool {
		return c == '_' || c == '$' || unicode.In(c, unicode.Letter, unicode.Number, unicode.Mark)
	})
	next, _ := utf8.DecodeRuneInString(after)
	if after != "" && !unicode.IsSpace(next) && !strings.ContainsRune("()|^!*+?/{}[]", next) {
		return "", 0, fmt.Errorf("%s that holds %q needs `backquotes`", kind, next)
	}
	if len(after) == len(rest) {
		return "", 0, fmt.Errorf("expected %s", kind)
	}
	return rest[:len(rest)-len(after)], len(text) - len(after), nil
}

// readBackquoted reads a name in which two backquotes stand for one.
func (kind cypherName) readBackquoted(text string) (name string, size int, err error) {
	for i := 1; i < len(text); i++ {
		switch {
		case text[i] != '`':
		case strings.HasPrefix(text[i:], "``"):
			i++
		case i == 1:
			return "", 0, fmt.Errorf("%s cannot be empty", kind)
		default:
			return strings.ReplaceAll(text[1:i], "``", "`"), i + 1, nil
		}
	}
	return "", 0, errors.New("the backquote is never closed")
}
