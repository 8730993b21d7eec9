package sparql

import (
	"fmt"
	"maps"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

// A predicateFilter keeps the statements whose predicate the user listed.
//
// The list may use prefixes that the files declare, so it cannot be resolved before
// loading. The filter decides on each predicate when it first occurs, and verify
// checks afterwards that no later declaration would have changed a decision.
type predicateFilter struct {
	listed    []string
	notation  *notation
	decisions map[string]bool
	// unmerged lists the predicates that have been decided since the last merge.
	unmerged []string
}

func (f *predicateFilter) keeps(predicate []byte) bool {
	if len(f.listed) == 0 {
		return true
	}
	keep, decided := f.decisions[string(predicate)]
	if !decided {
		keep = slices.ContainsFunc(f.listed, func(text string) bool {
			name, err := f.notation.predicate(text)
			return err == nil && name == string(predicate)
		})
		name := string(predicate)
		f.decisions[name], f.unmerged = keep, append(f.unmerged, name)
	}
	return keep
}

// fork returns a copy, with the current declarations, that another goroutine can use.
func (f *predicateFilter) fork() *predicateFilter {
	if len(f.listed) == 0 {
		return &predicateFilter{}
	}
	names := *f.notation
	names.prefixes.declared, names.prefixes.conflicts = maps.Clone(names.prefixes.declared), maps.Clone(names.prefixes.conflicts)
	return &predicateFilter{listed: f.listed, notation: &names, decisions: maps.Clone(f.decisions)}
}

// merge copies the new decisions of a fork.
func (f *predicateFilter) merge(fork *predicateFilter) {
	for _, name := range fork.unmerged {
		f.decisions[name] = fork.decisions[name]
	}
	fork.unmerged = nil
}

// rollBack forgets the decisions that have not been merged.
func (f *predicateFilter) rollBack() {
	for _, name := range f.unmerged {
		delete(f.decisions, name)
	}
	f.unmerged = nil
}

func (f *predicateFilter) verify(warn func(message string)) error {
	optionName := option.Name("Files.Predicates")
	wanted := map[string]bool{}
	for _, text := range f.listed {
		name, err := f.notation.predicate(text)
		if err != nil {
			return fmt.Errorf("%s %q: %w", optionName, text, err)
		}
		if _, occurs := f.decisions[name]; !occurs {
			warn(fmt.Sprintf("%s %q: no statement has the predicate %s", optionName, text, name))
		}
		wanted[name] = true
	}
	for _, name := range slices.Sorted(maps.Keys(f.decisions)) {
		if f.decisions[name] != wanted[name] {
			return fmt.Errorf("%s relies on a prefix or base that is declared only after %s is first used; give it with %s, or list full IRIs",
				optionName, name, option.Name("Files.Prefixes"))
		}
	}
	return nil
}
