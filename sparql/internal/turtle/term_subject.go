package turtle

import "github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"

// atTermSubject reports whether a statement starts with a triple term, and reading is lenient.
// A change can give a triple term edges of its own, and an export of them must load again.
func (p *parser) atTermSubject() bool { return p.document.Lenient && p.lookingAt("<<(") }

// termSubject pushes that triple term.
func (p *parser) termSubject() error {
	misplaced := p.here().Errorf(rdf.Accept, "a triple term cannot be a subject")
	if err := p.tripleTerm(); err != nil {
		return err
	}
	return p.document.Tolerate(misplaced)
}
