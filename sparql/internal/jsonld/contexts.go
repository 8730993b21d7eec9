package jsonld

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// Contexts are the remote contexts that the user has supplied. The zero value has none.
type Contexts struct {
	// documents are keyed by URL.
	documents map[string]map[string]any
	// bytes is the size of their text, which counts as read for each file.
	bytes int64
}

// Add reads the document that stands for a URL.
func (c *Contexts) Add(url string, text io.Reader) error {
	var tree any
	err := rdf.Try(func() {
		split := newSplitter(text)
		whole := split.piece(rdf.MaxStatementBytes)
		tree = whole.tree(false)
		split.end()
		c.bytes += split.budget.Read
	})
	if err != nil {
		return err
	}
	document, _ := tree.(map[string]any)
	context, found := document["@context"]
	if !found {
		return errors.New(`a context file must be a JSON object with the key "@context"`)
	}
	// json-gold would resolve these against the data's base, not the context's URL.
	url = escape(url)
	parts := slices.Clone(ld.Arrayify(context))
	for i, part := range parts {
		if reference, ok := part.(string); ok {
			parts[i] = ld.Resolve(url, reference)
			context = parts
		}
	}
	if c.documents == nil {
		c.documents = map[string]map[string]any{}
	}
	c.documents[contextKey(url)] = map[string]any{"@context": context}
	return c.refuseCycle(contextKey(url), contextKey(url), map[string]bool{})
}

// contextKey ignores a trailing slash, because files write https://schema.org both with and without one.
func contextKey(url string) string { return strings.TrimSuffix(unescape(url), "/") }

// refuseCycle refuses a context that includes itself, on which json-gold would overflow its stack.
func (c *Contexts) refuseCycle(start, from string, visited map[string]bool) error {
	visited[from] = true
	for _, part := range ld.Arrayify(c.documents[from]["@context"]) {
		url, ok := part.(string)
		url = contextKey(url)
		if ok && url == start {
			return fmt.Errorf("the context %s includes itself", start)
		}
		if ok && !visited[url] {
			if err := c.refuseCycle(start, url, visited); err != nil {
				return err
			}
		}
	}
	return nil
}

// LoadDocument is json-gold's only access to other documents.
func (e *expander) LoadDocument(url string) (*ld.RemoteDocument, error) {
	document, found := e.contexts.documents[contextKey(url)]
	if !found {
		e.missing = unescape(url)
		return nil, errors.New("not supplied")
	}
	// This is always a copy, because "@import" writes to the document that it is given.
	return &ld.RemoteDocument{DocumentURL: url, Document: map[string]any{"@context": e.needed.reduceWritten(document["@context"])}}, nil
}
