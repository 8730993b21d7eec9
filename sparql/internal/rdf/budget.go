package rdf

import (
	"fmt"
	"slices"
)

const (
	// A text may expand by budgetAllowance bytes, and by budgetRatio more for each byte read.
	// A prefixed name takes at least two bytes, so prefixes of up to 200 bytes always fit.
	budgetAllowance = 8 << 20
	budgetRatio     = 100

	// usualStatementBytes is above all statements but those with a long literal, which is written out anyway.
	usualStatementBytes = 1 << 10
)

// An Expense is a way in which a text makes more work than its size.
type Expense int

// The expenses.
const (
	OnPrefixes Expense = iota
	OnBase
	OnEntities
	OnSharing
	OnContexts
	OnArrays
	OnRereading
)

var expenses = [...]string{
	OnPrefixes:  "prefix expansion",
	OnBase:      "the expansion of relative IRIs",
	OnEntities:  "entity expansion",
	OnSharing:   "the repetition of a long term",
	OnContexts:  "the work of applying contexts to nodes",
	OnArrays:    "the flattening of nested arrays",
	OnRereading: "the rereading of broken statements that run into each other",
}

// A Budget keeps a parser's time and memory in proportion to its input. The parser spends
// bytes on whatever the text only refers to: a prefix, a base, an entity, a shared subject.
// The zero value is the budget at the start of a text.
type Budget struct {
	// Read is how many bytes the parser has consumed. It must not depend on the sizes
	// of reads, or a text could pass from a file and fail from a pipe.
	Read int64

	total int64
	spent [len(expenses)]int64
}

// Spend reports whether the budget covers these bytes too.
func (b *Budget) Spend(bytes int, on Expense) bool {
	b.total += int64(bytes)
	b.spent[on] += int64(bytes)
	return b.Holds()
}

// Holds reports whether the budget covers all that was spent.
func (b *Budget) Holds() bool { return b.total <= budgetAllowance+budgetRatio*b.Read }

// Spent returns the sum of all expenses.
func (b *Budget) Spent() int64 { return b.total }

// Add spends what another budget has spent.
func (b *Budget) Add(other *Budget) {
	for on, bytes := range other.spent {
		b.Spend(int(bytes), Expense(on))
	}
}

// Problem is the message for a budget that does not hold. It names the largest expense.
func (b *Budget) Problem() string {
	largest := slices.Index(b.spent[:], slices.Max(b.spent[:]))
	return fmt.Sprintf("%s exceeds the limit of %d times the size of the text, plus %d MiB", expenses[largest], budgetRatio, budgetAllowance>>20)
}

// StatementCost is what to spend on a statement of this size, whose terms may be shared with others.
func StatementCost(bytes int) int { return max(0, bytes-usualStatementBytes) }
