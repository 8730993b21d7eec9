package adapter

import (
	"fmt"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// exprText writes an expression as a property path with full names, for people to read.
func exprText(names *dataset.Names, e *core.Expr) string {
	text := operandText(names, e)
	if len(e.Parts) > 1 {
		return text[1 : len(text)-1]
	}
	return text
}

// operandText puts a sequence or an alternative in parentheses.
func operandText(names *dataset.Names, e *core.Expr) string {
	var parts []string
	for _, part := range e.Parts {
		parts = append(parts, operandText(names, part))
	}
	switch e.Op {
	case core.Hop:
		return hopText(names, e)
	case core.Stay:
		classes := append(namesOf(e.Test.Classes, names.Classes.Len(), names.ClassName), namesOf(e.Test.Objects, names.Nodes.Len(), names.Name)...)
		if e.Test.Except {
			return "[!" + grouped(classes, "|") + "]"
		}
		return "[" + strings.Join(classes, "|") + "]"
	case core.Sequence:
		return grouped(parts, "/")
	case core.Alternative:
		return grouped(parts, "|")
	case core.Repeat:
	}
	if e.Parts[0].Op == core.Repeat {
		parts[0] = "(" + parts[0] + ")"
	}
	return parts[0] + timesText(e.Min, e.Max)
}

func hopText(names *dataset.Names, e *core.Expr) string {
	var options []string
	for direction, set := range [...]core.LabelSet{e.Forward, e.Backward} {
		labels := namesOf(set.Labels, names.Labels.Len(), names.LabelName)
		if set.Except && len(labels) == 0 {
			labels = []string{"%"}
		} else if set.Except {
			labels = []string{"!" + grouped(labels, "|")}
		}
		for _, label := range labels {
			options = append(options, strings.Repeat("^", direction)+label)
		}
	}
	return grouped(options, "|")
}

// namesOf leaves out the ids from count on, which a later version of the graph has brought.
func namesOf(ids []uint32, count int, name func(uint32) string) (named []string) {
	for _, id := range ids {
		if int(id) < count {
			named = append(named, name(id))
		}
	}
	return named
}

func grouped(parts []string, sign string) string {
	if len(parts) == 1 {
		return parts[0]
	}
	return "(" + strings.Join(parts, sign) + ")"
}

func timesText(least, most int) string {
	switch {
	case most < 0 && least <= 1:
		return "*+"[least:][:1]
	case most < 0:
		return fmt.Sprintf("{%d,}", least)
	case least == 0 && most == 1:
		return "?"
	case least == most:
		return fmt.Sprintf("{%d}", least)
	}
	return fmt.Sprintf("{%d,%d}", least, most)
}
