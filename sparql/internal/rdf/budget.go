package rdf

import "fmt"

const (
	// A text may expand by budgetAllowance bytes, and by budgetRatio more for each byte read. Real
	// files have a ratio of 1 to 10. A name takes two bytes, so no prefix of 200 bytes can exceed 100.
	budgetAllowance = 8 << 20
	budgetRatio     = 100

	// usualStatementBytes is above all statements but those with a long literal, which is written out anyway.
	usualStatementBytes = 1 << 10
)

// A Budget keeps a parser's time and memory in proportion to its input. The parser spends
// bytes on whatever the text only refers to: a prefix, a base, an entity, a shared subject.
// The zero value is the budget at the start of a text.
type Budget struct {
	// Read is how many bytes the parser has consumed. It must not depend on the sizes
	// of reads, or a text could pass from a file and fail from a pipe.
	Read int64
	// Spent is the sum of all calls of Spend.
	Spent int64
}

// Spend reports whether the budget covers these bytes too.
func (b *Budget) Spend(bytes int) bool {
	b.Spent += int64(bytes)
	return b.Spent <= budgetAllowance+budgetRatio*b.Read
}

// StatementCost is what to spend on a statement of this size, whose terms may be shared with others.
func StatementCost(bytes int) int { return max(0, bytes-usualStatementBytes) }

// Causes that several syntaxes give to [OverBudget].
const (
	ByPrefixes = "prefix expansion"
	ByBase     = "the expansion of relative IRIs"
	BySharing  = "the repetition of a long term"
)

// OverBudget returns the message for a failed [Budget.Spend].
func OverBudget(cause string) string {
	return fmt.Sprintf("%s exceeds the limit of %d times the size of the text, plus %d MiB", cause, budgetRatio, budgetAllowance>>20)
}
