package neo4j

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// queries holds the Cypher of one scan. Each may use the parameters $types and $key.
// They use id(), though it is deprecated, because only numeric ids can be read by range.
type queries struct {
	// extent gives the number of relationships, and their lowest and highest id.
	extent string
	// window gives a row for each type among the ids $first to $last: the type, the
	// start nodes and the end nodes.
	window string
	// stream gives a row for each relationship: type, start node and end node.
	stream string
	// names gives one row: no labels, and a list of [id, name] for the nodes among $ids.
	names string
	// labelled gives such a row for each set of labels among those nodes.
	labelled string
	// isolated gives the id, name and labels of each node that has a name but no relationship.
	isolated string
	// describe gives the name, element id and labels of node $id, or no row.
	describe string
}

// newQueries takes the result of indexedMatch, or "" to filter all relationships.
func newQueries(types []string, key, indexed string) queries {
	pattern, filter := "(a)-[r]->(b)", "true"
	if len(types) > 0 {
		filter = "type(r) IN $types"
	}
	selected := cmp.Or(indexed, "MATCH "+pattern+" WHERE "+filter)
	name := "elementId(n)"
	if key != "" {
		name = "n[$key]"
	}
	const byID = "UNWIND $ids AS i MATCH (n) WHERE id(n) = i"
	return queries{
		extent: selected + " RETURN count(*), min(id(r)), max(id(r))",
		window: "UNWIND range($first, $last) AS i MATCH " + pattern + " WHERE id(r) = i AND " + filter +
			" RETURN type(r), collect(id(a)), collect(id(b))",
		stream:   selected + " RETURN type(r), id(a), id(b)",
		names:    byID + " RETURN [], collect([i, " + name + "])",
		labelled: byID + " RETURN labels(n), collect([i, " + name + "])",
		isolated: "MATCH (n) WHERE NOT (n)--() WITH n, " + name + " AS name WHERE name IS NOT NULL RETURN id(n), name, labels(n)",
		describe: "MATCH (n) WHERE id(n) = $id RETURN " + name + ", elementId(n), labels(n)",
	}
}

// indexedMatch returns a clause that finds the types through the relationship type
// index. Without the hints the planner may expand from every node, which is slower
// and follows chains of relationships that a writer may be relinking.
//
// It returns "" if a name would need an escape. Cypher expands \u0060 to a backquote
// before it looks for the closing one, so such names go only as parameters.
func indexedMatch(types []string) string {
	special := func(r rune) bool { return r == '`' || r == '\\' || !unicode.IsPrint(r) || r == unicode.ReplacementChar }
	var quoted []string
	for _, name := range slices.Compact(slices.Sorted(slices.Values(types))) {
		if name == "" || strings.ContainsFunc(name, special) {
			return ""
		}
		quoted = append(quoted, "`"+name+"`")
	}
	if len(quoted) == 0 {
		return ""
	}
	return "MATCH (a)-[r:" + strings.Join(quoted, "|") + "]->(b) USING SCAN r:" + strings.Join(quoted, " USING SCAN r:")
}
