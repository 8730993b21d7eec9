package jsonld

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// maxTerms bounds a context, whose terms json-gold defines by recursion.
const maxTerms = 100_000

// tree parses the piece into the values that json-gold takes, with every string passed through
// escape. json.Unmarshal would silently lose data: it keeps only the last of two equal keys,
// replaces a broken character by U+FFFD, and rounds long integers.
func (p *piece) tree(isContext bool) any {
	b := builder{piece: p, inContext: isContext}
	if !json.Valid(p.text) {
		p.checkEncoding(rdf.Refuse)
		err := json.Unmarshal(p.text, new(json.RawMessage))
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			b.position = max(0, int(syntax.Offset)-1)
		}
		slip := likelySlip(p.text[b.position])
		if c := p.text[b.position]; (c == '}' || c == ']') && bytes.HasSuffix(bytes.TrimSpace(p.text[:b.position]), []byte(",")) {
			slip = commaAtEnd
		}
		b.fail(rdf.Refuse, "%s%s", strings.ToValidUTF8(err.Error(), "?"), slip)
	}
	return b.value()
}

// A builder walks a text that is known to be valid JSON.
type builder struct {
	*piece
	position int
	// inContext is set inside any "@context".
	inContext bool
}

func (b *builder) fail(remedy rdf.Remedy, format string, arguments ...any) {
	at := b.at
	at.Advance(b.text[:b.position])
	rdf.Check(at.Errorf(remedy, format, arguments...))
}

// next consumes space and separators, and returns the byte after them.
func (b *builder) next() byte {
	for c := b.text[b.position]; c <= ' ' || c == ',' || c == ':'; c = b.text[b.position] {
		b.position++
	}
	return b.text[b.position]
}

func (b *builder) value() any {
	switch b.next() {
	case '{':
		return b.object()
	case '"':
		return b.string()
	case '[':
		items := []any{}
		for b.position++; b.next() != ']'; {
			items = append(items, b.value())
		}
		b.position++
		return items
	}
	return b.word()
}

func (b *builder) object() any {
	members, inContext := map[string]any{}, b.inContext
	for b.position++; b.next() != '}'; b.inContext = inContext {
		start := b.position
		key := b.string()
		b.noteKey(key)
		if _, repeated := members[key]; repeated {
			b.position = start
			b.fail(rdf.Skip, "%s", repeatedKey(key))
		}
		if inContext && len(members) == maxTerms {
			b.fail(rdf.Refuse, "the context has more terms than the limit of %d", maxTerms)
		}
		b.inContext = inContext || key == "@context"
		members[key] = b.value()
		if base, ok := members[key].(string); ok && key == "@base" {
			members[key] = escapeBase(base)
		}
	}
	b.position++
	return members
}

func repeatedKey(key string) string {
	return "the key " + strconv.Quote(rdf.Shorten(unescape(key))) + " is given twice; put its values in one array"
}

// word reads a keyword or a number. An integer too long for a float64 stays text.
func (b *builder) word() any {
	size := bytes.IndexAny(b.text[b.position:], ",]} \t\n")
	if size < 0 {
		size = len(b.text) - b.position
	}
	word := string(b.text[b.position : b.position+size])
	b.position += size
	switch word {
	case "null":
		return nil
	case "true", "false":
		return word == "true"
	}
	number, err := strconv.ParseFloat(word, 64)
	if err != nil {
		b.fail(rdf.Skip, "the number %s is too large", rdf.Shorten(word))
	}
	if magnitude := max(number, -number); magnitude >= 1<<53 && magnitude < largestInteger && !strings.ContainsAny(word, ".eE") {
		return json.Number(word)
	}
	return number
}

func (b *builder) string() string {
	start, escapes := b.position, false
	for b.position++; b.text[b.position] != '"'; {
		size := 1
		if c := b.text[b.position]; c == '\\' {
			escapes, size = true, b.escapeSize()
			if size == 0 {
				b.fail(rdf.Skip, "the escape %s is half a character", b.text[b.position:b.position+6])
			}
		} else if c >= utf8.RuneSelf {
			_, size = utf8.DecodeRune(b.text[b.position:])
			if size == 1 {
				b.fail(rdf.Skip, "%s", rdf.NotUTF8(c))
			}
		}
		b.position += size
	}
	b.position++
	if !escapes {
		return escape(string(b.text[start+1 : b.position-1]))
	}
	var text string
	rdf.Check(json.Unmarshal(b.text[start:b.position], &text))
	return escape(text)
}

// escapeSize returns how many bytes to skip at a backslash, or 0 for an unpaired surrogate.
func (b *builder) escapeSize() int {
	rest := b.text[b.position:]
	unit := func(offset int) rune {
		c, _ := rdf.NextCharacter(string(rest[offset:min(offset+6, len(rest))]))
		return c
	}
	switch first := unit(0); {
	case !utf16.IsSurrogate(first):
		return 2
	case utf16.DecodeRune(first, unit(6)) == utf8.RuneError:
		return 0
	}
	return 12
}
