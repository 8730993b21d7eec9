package dataset

// ReadPart calls read, which gives the edges of one part of the source, such as a file, and notes whether there were any.
func (b *Builder) ReadPart(name string, read func() error) error {
	count := func() int { return len(b.full)*statementsPerChunk + len(b.current.edges) }
	before := count()
	err := read()
	if b.Parts == nil {
		b.Parts = map[string]bool{}
	}
	b.Parts[name] = b.Parts[name] || count() > before
	return err
}
