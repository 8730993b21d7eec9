package jsonld

import (
	"bytes"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// An expander calls json-gold, and turns its panics and silent losses of data into errors.
type expander struct {
	options  *ld.JsonLdOptions
	report   *rdf.Report
	contexts Contexts
	// missing is the URL of a context that was requested but not supplied. It is
	// recorded here because json-gold does not always return the error of LoadDocument.
	missing string
	// latest is the last context processed. The nodes of an array mostly repeat
	// one, and processing it takes far longer than expanding a node.
	latest struct {
		outer, active *ld.Context
		written       any
	}
}

func newExpander(document rdf.Document, contexts Contexts) *expander {
	e := &expander{contexts: contexts, report: document.Report}
	e.options = ld.NewJsonLdOptions(escapeBase(escape(document.Base)))
	e.options.DocumentLoader = e
	return e
}

// guard runs json-gold, and turns any error or panic into a syntax error at the position.
func (e *expander) guard(at rdf.Position, run func() error) (err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("a keyword has a value of the wrong type (%v)", failure)
		}
		if url := rdf.Shorten(e.missing); url != "" {
			err = at.Errorf(rdf.Refuse, "the context %q is never fetched; save it, and give %s %s=FILE", url, option.Name("Files.Contexts"), e.missing)
		} else if err != nil {
			const longest = 300
			cause := unescape(err.Error())
			err = at.Errorf(rdf.Skip, "invalid JSON-LD in the value that starts here: %s", strings.ToValidUTF8(cause[:min(len(cause), longest)], ""))
		}
	}()
	return run()
}

// context processes a local context on top of an outer one.
func (e *expander) context(at rdf.Position, outer *ld.Context, written any) (active *ld.Context) {
	if e.latest.outer == outer && reflect.DeepEqual(e.latest.written, written) {
		return e.latest.active
	}
	rdf.Check(e.guard(at, func() (err error) {
		active, err = outer.Parse(written)
		return err
	}))
	for _, name := range slices.Sorted(maps.Keys(active.TermDefinitions)) {
		if what := unsupportedFeature(active.TermDefinitions[name]); what != "" {
			rdf.Check(at.Errorf(rdf.Refuse, "the term %q %s, which is not supported", rdf.Shorten(unescape(name)), what))
		}
	}
	e.latest.outer, e.latest.written, e.latest.active = outer, written, active
	return active
}

// unsupportedFeature names the feature of a term that json-gold would silently get wrong, or returns "".
func unsupportedFeature(term *ld.TermDefinition) string {
	switch {
	case term == nil || !term.HasContext:
	case term.ID == "@nest":
		return `gives "@nest" a context`
	case term.Context == nil && slices.ContainsFunc(term.Container, func(kind string) bool { return kind != "@set" }):
		return `has both "@container" and a null context`
	}
	return ""
}

// expand gives the expanded nodes of a tree that was parsed from the piece.
func (e *expander) expand(from piece, active *ld.Context, tree any) []any {
	run := func(tree any, safe bool) (expanded any, err error) {
		e.options.SafeMode = safe
		err = e.guard(from.at, func() error {
			expanded, err = ld.NewJsonLdApi().Expand(active, "", tree, e.options, false, nil)
			return err
		})
		return expanded, err
	}
	// Safe mode fails at a key that would be dropped, which deserves a warning. But json-gold
	// ignores any failure inside "@list" and "@set", and leaves a null or an empty node there.
	expanded, safeModeErr := run(tree, true)
	if safeModeErr == nil && !hasHole(expanded) && !bytes.Contains(from.text, []byte(`"@set"`)) {
		return ld.Arrayify(expanded)
	}
	expanded = rdf.Must(run(tree, false))
	bare := withoutWrappers(tree)
	rdf.Must(run(bare, false))
	if safeModeErr == nil {
		_, safeModeErr = run(bare, true)
	}
	if safeModeErr != nil {
		e.report.Ignored.Add(from.at.Errorf(rdf.Skip, "a key in the value that starts here has no IRI in the context"))
	}
	if expanded == nil {
		return nil
	}
	return ld.Arrayify(expanded)
}

// hasHole reports whether an expanded value has a null or an empty node.
func hasHole(expanded any) bool {
	switch expanded := expanded.(type) {
	case []any:
		return slices.ContainsFunc(expanded, hasHole)
	case map[string]any:
		for key, value := range expanded {
			if key != "@value" && hasHole(value) {
				return true
			}
		}
		return len(expanded) == 0
	}
	return expanded == nil
}

// withoutWrappers copies a tree with each list and set object replaced by its
// content, so that json-gold reports the errors in that content.
func withoutWrappers(tree any) any {
	switch tree := tree.(type) {
	case []any:
		items := make([]any, len(tree))
		for i, item := range tree {
			items[i] = withoutWrappers(item)
		}
		return items
	case map[string]any:
		members := maps.Clone(tree)
		for key, value := range tree {
			if _, hasContext := tree["@context"]; !hasContext && (key == "@list" || key == "@set") {
				return withoutWrappers(value)
			}
			if key != "@context" && key != "@value" {
				members[key] = withoutWrappers(value)
			}
		}
		return members
	}
	return tree
}
