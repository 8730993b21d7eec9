package httpapi

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// Lists of names are nearly all of a large request. They are read here without reflection
// or a copy of each name, from text that the decoder has found to be well-formed JSON.

// A longList is the error for a list that was counted and not decoded, since a name takes up to eight times its text.
type longList struct{ length int }

func (l longList) Error() string { return fmt.Sprintf("its length is %d", l.length) }

// listBounds apply while a list is decoded. The zero value has none.
type listBounds struct {
	ctx context.Context
	// most, unless zero, bounds the items.
	most int
}

// check is called before each item, counted from 1.
func (b listBounds) check(item int, rest *cursor) error {
	const itemsPerCheck = 1024
	switch {
	case b.most > 0 && item > b.most:
		return longList{b.most + rest.countItems()}
	case item%itemsPerCheck == 0 && b.ctx != nil:
		return b.ctx.Err()
	}
	return nil
}

// names is a list of names, or one name alone.
type names struct {
	// list stays nil if the field is missing or null.
	list   *[]string
	bounds listBounds
}

func (n *names) UnmarshalJSON(raw []byte) (err error) {
	text := cursor(raw)
	switch {
	case text == "null":
	case text[0] == '[':
		*n.list, err = text.list([]string{}, n.bounds)
	default:
		*n.list = make([]string, 1)
		(*n.list)[0], err = text.name()
	}
	return err
}

// rows is a list of lists that all have the same number of names.
type rows struct {
	width  int
	bounds listBounds
	// cells is nil if the field is missing or null.
	cells []string
}

func (r *rows) UnmarshalJSON(raw []byte) (err error) {
	text := cursor(raw)
	if text == "null" {
		return nil
	}
	if !text.skip('[') {
		return errors.New("it is no list")
	}
	r.cells = []string{}
	for row := 1; !text.skip(']'); row++ {
		if err := r.bounds.check(row, &text); err != nil {
			return err
		}
		r.cells, err = text.list(r.cells, listBounds{most: r.width})
		if err == nil && len(r.cells) != row*r.width {
			err = fmt.Errorf("its length is %d", len(r.cells)-(row-1)*r.width)
		}
		if err != nil {
			return fmt.Errorf("entry %d: %s", row, err.Error()) // A long row is malformed, and not past a limit.
		}
		text.skip(',')
	}
	return nil
}

// A cursor is the text that is left to read.
type cursor string

// skip consumes white space. If the character comes next, it consumes that too and reports true.
func (c *cursor) skip(character byte) bool {
	text := *c
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	found := len(text) > 0 && text[0] == character
	*c = text
	if found {
		*c = text[1:]
	}
	return found
}

func (c *cursor) list(into []string, bounds listBounds) ([]string, error) {
	if !c.skip('[') {
		return nil, errors.New("it is no list")
	}
	for item := 1; !c.skip(']'); item++ {
		if err := bounds.check(item, c); err != nil {
			return nil, err
		}
		name, err := c.name()
		if err != nil {
			return nil, fmt.Errorf("item %d: %w", item, err)
		}
		into = append(into, name)
		c.skip(',')
	}
	return into, nil
}

// countItems counts the items up to the end of the list, of which the next is one.
func (c *cursor) countItems() int {
	text, count, depth, inString := *c, 1, 0, false
	for i := 0; depth >= 0; i++ {
		switch character := text[i]; {
		case character == '\\':
			i++
		case character == '"':
			inString = !inString
		case inString:
		case character == '[' || character == '{':
			depth++
		case character == ']' || character == '}':
			depth--
		case character == ',' && depth == 0:
			count++
		}
	}
	return count
}

// name reads a string or an integer, since a node's key may be either.
func (c *cursor) name() (string, error) {
	text := string(*c)
	if text[0] != '"' {
		rest := strings.TrimLeft(text, "-0123456789")
		if len(rest) == len(text) || rest != "" && strings.ContainsRune(".eE", rune(rest[0])) {
			return "", errors.New("it is not a string")
		}
		*c = cursor(rest)
		return text[:len(text)-len(rest)], nil
	}
	end := 1 + strings.IndexByte(text[1:], '"')
	if strings.IndexByte(text[:end], '\\') < 0 {
		*c = cursor(text[end+1:])
		return text[1:end], nil
	}
	for end = 1; text[end] != '"'; end++ {
		if text[end] == '\\' {
			end++
		}
	}
	*c = cursor(text[end+1:])
	return unescape(text[:end+1])
}

func unescape(quoted string) (name string, err error) {
	if err := json.Unmarshal([]byte(quoted), &name); err != nil {
		return "", err
	}
	// The decoder turns half of a surrogate pair into U+FFFD, so two different names could become equal.
	if replaced := strings.Count(name, string(utf8.RuneError)); replaced > 0 {
		plain := strings.ToLower(strings.ReplaceAll(quoted, `\\`, " "))
		if replaced > strings.Count(plain, string(utf8.RuneError))+strings.Count(plain, `\ufffd`) {
			return "", errors.New("it holds half of a surrogate pair")
		}
	}
	return name, nil
}
