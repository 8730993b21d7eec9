package xmlscan

import (
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

const (
	// Namespace is the one that the prefix "xml" always has.
	Namespace = "http://www.w3.org/XML/1998/namespace"

	maxNameBytes = 64 << 10
	// Dumps repeat a few names many times, so short names are interned and allocated once.
	internedNames, internedNameBytes = 4096, 256
)

// A Name is the name of an element or an attribute. Space is its namespace, or empty.
type Name struct{ Written, Prefix, Local, Space string }

// An Attribute is any attribute except a namespace declaration.
type Attribute struct {
	Name
	Value string
}

// A Binding binds a prefix, which may be empty, to a namespace.
type Binding struct{ Prefix, Space string }

// IsName reports whether the text is an XML name without a colon.
func IsName(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return startsName(first) && text != "" && !strings.ContainsFunc(text, func(c rune) bool { return !continuesName(c) })
}

func startsName(c rune) bool { return c == '_' || rdf.StartsPrefix(c) }

func continuesName(c rune) bool { return c == '.' || rdf.ContinuesName(c) }

var inName = func() (table [256]bool) {
	for c := range rune(utf8.RuneSelf) {
		table[c] = c == ':' || continuesName(c)
	}
	return table
}()

func (s *Scanner) name(what string) string {
	if first, size := s.peekRune(); size == 0 || !startsName(first) {
		s.expected(what)
	}
	for s.word = s.word[:0]; ; {
		size := 0
		for size < len(s.rest) && inName[s.rest[size]] {
			size++
		}
		if size == 0 {
			var next rune
			next, size = s.peekRune()
			if size == 0 || next != ':' && !continuesName(next) {
				break
			}
		}
		s.take(&s.word, size)
		if len(s.word) > maxNameBytes {
			s.fail("the name is longer than the limit of %d KiB", maxNameBytes>>10)
		}
		if len(s.rest) > 0 && s.rest[0] < utf8.RuneSelf && !inName[s.rest[0]] {
			break
		}
	}
	name, found := s.interned[string(s.word)]
	if !found {
		name = string(s.word)
		if len(s.interned) < internedNames && len(name) <= internedNameBytes {
			s.interned[name] = name
		}
	}
	return name
}

// bind takes the namespace declarations out of a start tag's attributes, applies
// them, and resolves the names.
func (s *Scanner) bind() {
	s.refuseDuplicates(func(name Name) Binding { return Binding{Prefix: name.Written} })
	others := s.Attributes[:0]
	for _, attribute := range s.Attributes {
		prefix, declares := strings.CutPrefix(attribute.Written, "xmlns:")
		if attribute.Written == "xmlns" {
			prefix = ""
		} else if !declares {
			others = append(others, attribute)
			continue
		} else if !IsName(prefix) || prefix == "xmlns" || (prefix == "xml") != (attribute.Value == Namespace) {
			s.fail("the prefix %q cannot be declared so", rdf.Shorten(prefix))
		}
		s.Bindings = append(s.Bindings, Binding{prefix, attribute.Value})
		s.shadowed = append(s.shadowed, Binding{prefix, s.spaces[prefix]})
		s.spaces[prefix] = attribute.Value
	}
	s.Attributes = others
	for i := range others {
		s.resolve(&others[i].Name, false)
	}
	s.refuseDuplicates(func(name Name) Binding { return Binding{name.Local, name.Space} })
	s.resolve(&s.Name, true)
}

func (s *Scanner) resolve(name *Name, ofElement bool) {
	prefix, local, prefixed := strings.Cut(name.Written, ":")
	if !prefixed {
		name.Local = name.Written
		if ofElement {
			name.Space = s.spaces[""]
			s.spend(len(name.Space), rdf.OnPrefixes)
		}
		return
	}
	if first, _ := utf8.DecodeRuneInString(local); local == "" || !startsName(first) || strings.Contains(local, ":") {
		s.fail("%q is not a prefix and a name", rdf.Shorten(name.Written))
	}
	name.Prefix, name.Local, name.Space = prefix, local, s.spaces[prefix]
	if name.Space == "" {
		s.fail("the prefix %q is not declared", rdf.Shorten(prefix)+":")
	}
	s.spend(len(name.Space), rdf.OnPrefixes)
}

func (s *Scanner) refuseDuplicates(key func(Name) Binding) {
	if len(s.Attributes) < 2 {
		return
	}
	seen := map[Binding]bool{}
	for _, attribute := range s.Attributes {
		if seen[key(attribute.Name)] {
			s.fail("the attribute %s is given twice", rdf.Shorten(attribute.Written))
		}
		seen[key(attribute.Name)] = true
	}
}
