package pruned

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// labelClasses puts the labels in classes, each a bit of a mask. The most common
// labels have a class each, and any others share the last.
type labelClasses struct {
	classes uint8
	classOf []uint64   // by label: the bit of its class
	single  []uint32   // by class: its label
	shared  dense.Bits // the labels of the last class, or nil if it has only one
	// A signature is a set of labels hashed to maxTableBits bits. signatureBit holds each label's bit,
	// and bitLabels each bit's labels. Labels take the bits in turn, the most common first.
	signatureBit []uint16
	bitLabels    [maxTableBits]dense.Bits
}

// classify makes at most the given number of classes.
func classify(g *graph.Graph, classes int) labelClasses {
	c := labelClasses{classOf: make([]uint64, g.Labels()), single: g.CommonLabels()}
	c.classes = uint8(min(classes, len(c.single)))
	c.signatureBit = make([]uint16, g.Labels())
	for bit := range c.bitLabels {
		c.bitLabels[bit] = dense.NewBits(g.Labels())
	}
	for i, label := range c.single {
		c.classOf[label], c.signatureBit[label] = 1<<min(i, classes-1), 1<<(i%maxTableBits)
		c.bitLabels[i%maxTableBits].Add(label)
	}
	if len(c.single) > classes {
		c.shared = dense.NewBits(g.Labels())
		for _, label := range c.single[classes-1:] {
			c.shared.Add(label)
		}
		c.single = c.single[:classes-1]
	}
	return c
}

// masks returns the classes whose labels are all allowed, and those with at
// least one allowed. Every walk within the first is allowed, and every allowed walk is within the second.
func (c *labelClasses) masks(allowed dense.Bits) (allAllowed, someAllowed uint64) {
	for class, label := range c.single {
		allAllowed |= allowed.Bit(label) << class
	}
	someAllowed = allAllowed
	if c.shared == nil {
		return allAllowed, someAllowed
	}
	var some, missing uint64
	for i, word := range c.shared {
		some |= word & allowed[i]
		missing |= word &^ allowed[i]
	}
	last := len(c.single)
	return allAllowed | uint64(dense.One(missing == 0))<<last, someAllowed | uint64(dense.One(some != 0))<<last
}

// signature returns the signature of the allowed labels.
func (c *labelClasses) signature(allowed dense.Bits) (signature uint16) {
	for bit, labels := range c.bitLabels {
		for i, word := range labels {
			signature |= uint16(dense.One(word&allowed[i] != 0)) << bit
		}
	}
	return signature
}
