package rdf

// An abort is the panic with which Check ends a call of Try.
type abort struct{ err error }

// Try calls parse, and returns the error with which [Check] ended it, if any. So the rules of a recursive
// parser need not pass errors up. Each entry point of such a parser calls Try, and returns an ordinary error.
func Try(parse func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abort:
			err = cause.err
		default:
			panic(cause)
		}
	}()
	parse()
	return nil
}

// Check ends the innermost [Try] with the error, unless it is nil.
func Check(err error) {
	if err != nil {
		panic(abort{err})
	}
}

// Must is [Check] for a call that also has a result.
func Must[T any](result T, err error) T {
	Check(err)
	return result
}

// Unskippable calls parse inside a [Try], and makes its error [Fatal].
func Unskippable(parse func()) { Check(Fatal(Try(parse))) }

// TryOrSkip calls parse inside a [Try], for a part of the document that lenient reading can skip.
func (d *Document) TryOrSkip(parse func()) { Check(d.Tolerate(Try(parse))) }
