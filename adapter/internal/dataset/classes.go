package dataset

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// ClassName returns the name of a class, valid for ever.
func (n *Names) ClassName(class core.Class) string { return n.copyIfMapped(n.Classes.Name(class)) }

// ClassIDs returns the ids of the classes with these names, sorted and without repeats.
func (c *Catalog) ClassIDs(classes []string) []core.Class {
	ids := make([]core.Class, len(classes))
	for i, name := range classes {
		ids[i], _ = c.intern(&c.Classes, []byte(name), "classes")
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// ClassesOf returns the names of a vertex's classes. It takes time in proportion to the number of all classes.
func (d *Data) ClassesOf(v core.Vertex) (classes []string) {
	for class := range core.Class(d.names.Classes.Len()) {
		if d.graph.InClass(core.Membership{Vertex: v, Class: class}) {
			classes = append(classes, d.names.ClassName(class))
		}
	}
	return classes
}

// Classify puts a node in classes, and notes that the source has classes even if the list is empty.
func (b *Builder) Classify(node core.Vertex, classes []string) {
	if b.HasClasses = true; b.admit(len(classes)) {
		for _, class := range b.ClassIDs(classes) {
			b.members = append(b.members, core.Membership{Vertex: node, Class: class})
		}
	}
}
