package jsonld

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// An expander calls json-gold, and turns its panics and silent losses of data into errors.
type expander struct {
	options  *ld.JsonLdOptions
	terms    *rdf.Terms
	contexts Contexts
	// needed, unless nil, reduces the supplied contexts to what the current value needs.
	needed *needed
	// missing is the URL of a context that was requested but not supplied. It is
	// recorded here because json-gold does not always return the error of LoadDocument.
	missing string
	// latest is the last context processed. The nodes of an array mostly repeat
	// one, and processing it takes far longer than expanding a node.
	latest struct {
		outer, active *context
		written       any
		// run is how many values in a row have had it.
		run int
	}
}

func newExpander(terms *rdf.Terms, contexts Contexts) *expander {
	e := &expander{contexts: contexts, terms: terms}
	e.options = ld.NewJsonLdOptions(escapeBase(escape(terms.Base)))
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
			const longestURL = 2000
			err = at.Errorf(rdf.Refuse, "the context %q is never fetched; save it, and give %s %s=FILE", url, option.Name("Files.Contexts"), strings.ToValidUTF8(e.missing[:min(len(e.missing), longestURL)], ""))
		} else if err != nil {
			const longest = 300
			cause := unescape(err.Error())
			err = at.Errorf(rdf.Skip, "invalid JSON-LD in the value that starts here: %s", strings.ToValidUTF8(cause[:min(len(cause), longest)], ""))
		}
	}()
	return run()
}

// prepare spends what the expansion of a tree will cost, and returns the context to expand it with.
func (e *expander) prepare(from piece, active *context, tree any) *ld.Context {
	e.needed = nil
	if !active.scoped && active.previous == nil && active.longest <= freeIRIBytes && from.isSimple() {
		return active.Context
	}
	e.needed = e.findNeeded(active, tree)
	reduced := e.needed.reducedContext()
	start := place{terms: len(reduced.TermDefinitions), longest: e.needed.longest}
	if active.previous != nil {
		start.terms = active.size()
	}
	e.newSurvey(e.needed).visit(tree, start)
	return reduced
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
		e.terms.Report.Ignored.Add(from.at.Errorf(rdf.Skip, "a key in the value that starts here has no IRI in the context"))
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
