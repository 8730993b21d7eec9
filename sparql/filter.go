package sparql

import (
	"fmt"
	"maps"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

// A predicateFilter keeps the statements whose predicate the user listed.
//
// The list may use prefixes that the files declare, so it cannot be resolved
// before loading. Each predicate is judged when first met, and verify checks
// that no later declaration would have changed a verdict.
type predicateFilter struct {
	listed   []string
	notation *notation
	verdicts map[string]bool
	// fresh lists the predicates that have been judged since the last adopt.
	fresh []string
}

func (f *predicateFilter) keeps(predicate []byte) bool {
	if len(f.listed) == 0 {
		return true
	}
	keep, judged := f.verdicts[string(predicate)]
	if !judged {
		keep = slices.ContainsFunc(f.listed, func(text string) bool {
			name, err := f.notation.predicate(text)
			return err == nil && name == string(predicate)
		})
		name := string(predicate)
		f.verdicts[name], f.fresh = keep, append(f.fresh, name)
	}
	return keep
}

// fork returns a filter that another goroutine can use, under the present declarations.
func (f *predicateFilter) fork() *predicateFilter {
	if len(f.listed) == 0 {
		return &predicateFilter{}
	}
	names := *f.notation
	names.prefixes.declared, names.prefixes.rivals = maps.Clone(names.prefixes.declared), maps.Clone(names.prefixes.rivals)
	return &predicateFilter{listed: f.listed, notation: &names, verdicts: maps.Clone(f.verdicts)}
}

// adopt takes over the new verdicts of a fork.
func (f *predicateFilter) adopt(fork *predicateFilter) {
	for _, name := range fork.fresh {
		f.verdicts[name] = fork.verdicts[name]
	}
	fork.fresh = nil
}

// retract forgets the verdicts that have not been adopted.
func (f *predicateFilter) retract() {
	for _, name := range f.fresh {
		delete(f.verdicts, name)
	}
	f.fresh = nil
}

func (f *predicateFilter) verify(warn func(message string)) error {
	optionName := option.Name("Files.Predicates")
	wanted := map[string]bool{}
	for _, text := range f.listed {
		name, err := f.notation.predicate(text)
		if err != nil {
			return fmt.Errorf("%s %q: %w", optionName, text, err)
		}
		if _, met := f.verdicts[name]; !met {
			warn(fmt.Sprintf("%s %q: no statement has the predicate %s", optionName, text, name))
		}
		wanted[name] = true
	}
	for _, name := range slices.Sorted(maps.Keys(f.verdicts)) {
		if f.verdicts[name] != wanted[name] {
			return fmt.Errorf("%s relies on a prefix or base that is declared only after %s is first used; give it with %s, or list full IRIs",
				optionName, name, option.Name("Files.Prefixes"))
		}
	}
	return nil
}
