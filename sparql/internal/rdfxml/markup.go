package rdfxml

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/xmlscan"
)

var (
	textEscapes      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	attributeEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

// A markup builds XML in exclusive canonical form, with comments.
type markup struct {
	text []byte
	// spaces are the namespaces that the open elements of the markup declare.
	spaces map[string]string
	// shadowed has, for each open element, the bindings to restore at its end.
	shadowed [][]xmlscan.Binding
}

// canonicalContent reads the content of the current element as an XML literal.
func (p *parser) canonicalContent() string {
	m := markup{spaces: map[string]string{"xml": xmlscan.Namespace}}
	for depth := p.xml.Depth(); ; m.add(&p.xml.Token) {
		checkSize(p.xml.Position, len(m.text))
		rdf.Check(p.xml.Next())
		if p.xml.Depth() < depth {
			return string(m.text)
		}
	}
}

func (m *markup) write(parts ...string) {
	for _, part := range parts {
		m.text = append(m.text, part...)
	}
}

func (m *markup) add(token *xmlscan.Token) {
	switch content := string(token.Content); token.Kind {
	case xmlscan.Start:
		m.startTag(token)
	case xmlscan.End:
		m.write("</", token.Name.Written, ">")
		for _, binding := range m.shadowed[len(m.shadowed)-1] {
			m.spaces[binding.Prefix] = binding.Space
		}
		m.shadowed = m.shadowed[:len(m.shadowed)-1]
	case xmlscan.Comment:
		m.write("<!--", content, "-->")
	case xmlscan.Instruction:
		if content != "" {
			content = " " + content
		}
		m.write("<?", token.Name.Written, content, "?>")
	default:
		m.write(textEscapes.Replace(content))
	}
}

// startTag declares only the namespaces that the tag uses and that the markup has not yet declared.
func (m *markup) startTag(token *xmlscan.Token) {
	var shadowed []xmlscan.Binding
	use := func(name xmlscan.Name) {
		if outer := m.spaces[name.Prefix]; outer != name.Space {
			shadowed = append(shadowed, xmlscan.Binding{Prefix: name.Prefix, Space: outer})
			m.spaces[name.Prefix] = name.Space
		}
	}
	use(token.Name)
	for _, attribute := range token.Attributes {
		if attribute.Prefix != "" {
			use(attribute.Name)
		}
	}
	m.shadowed = append(m.shadowed, shadowed)

	m.write("<", token.Name.Written)
	slices.SortFunc(shadowed, func(a, b xmlscan.Binding) int { return strings.Compare(a.Prefix, b.Prefix) })
	for _, binding := range shadowed {
		m.attribute(strings.TrimSuffix("xmlns:"+binding.Prefix, ":"), m.spaces[binding.Prefix])
	}
	slices.SortFunc(token.Attributes, func(a, b xmlscan.Attribute) int {
		return cmp.Or(strings.Compare(a.Space, b.Space), strings.Compare(a.Local, b.Local))
	})
	for _, attribute := range token.Attributes {
		m.attribute(attribute.Written, attribute.Value)
	}
	m.write(">")
}

func (m *markup) attribute(name, value string) {
	m.write(" ", name, `="`, attributeEscapes.Replace(value), `"`)
}
