package neo4j

import (
	"strings"
	"unicode"
)

// queries holds the Cypher of one scan. Each may use the parameters $types and $key.
// They use id(), though it is deprecated, because only a number can be sought by range.
type queries struct {
	// extent gives the number of relationships, and their lowest and highest id.
	extent string
	// window gives a row for each type among the ids $first to $last: the type, the
	// start nodes and the end nodes.
	window string
	// stream gives a row for each relationship: type, start node and end node.
	stream string
	// names gives one row: a list of [id, name] for the nodes among $ids.
	names string
	// isolated gives the id and name of each node that has a name but no relationship.
	isolated string
	// describe gives the name, element id and labels of node $id, or no row.
	describe string
}

func newQueries(types []string, key string) queries {
	pattern, filter := "(a)-[r]->(b)", "true"
	if len(types) > 0 {
		filter = "type(r) IN $types"
	}
	selected := pattern + " WHERE " + filter
	// Types in the pattern let the planner use the relationship type index.
	if quoted, ok := quote(types...); ok && len(types) > 0 {
		selected = "(a)-[r:" + strings.Join(quoted, "|") + "]->(b)"
	}
	name := "elementId(n)"
	if key != "" {
		name = "n[$key]"
	}
	return queries{
		extent: "MATCH " + selected + " RETURN count(*), min(id(r)), max(id(r))",
		window: "UNWIND range($first, $last) AS i MATCH " + pattern + " WHERE id(r) = i AND " + filter +
			" RETURN type(r), collect(id(a)), collect(id(b))",
		stream:   "MATCH " + selected + " RETURN type(r), id(a), id(b)",
		names:    "UNWIND $ids AS i MATCH (n) WHERE id(n) = i RETURN collect([i, " + name + "])",
		isolated: "MATCH (n) WHERE NOT (n)--() WITH id(n) AS i, " + name + " AS name WHERE name IS NOT NULL RETURN i, name",
		describe: "MATCH (n) WHERE id(n) = $id RETURN " + name + ", elementId(n), labels(n)",
	}
}

// quote puts names in backquotes, unless one needs an escape there. Cypher expands
// \u0060 to a backquote before it looks for the closing one, so such names are
// safest as parameters, which are never parsed.
func quote(names ...string) (quoted []string, ok bool) {
	special := func(r rune) bool { return r == '`' || r == '\\' || !unicode.IsPrint(r) || r == unicode.ReplacementChar }
	for _, name := range names {
		if name == "" || strings.ContainsFunc(name, special) {
			return nil, false
		}
		quoted = append(quoted, "`"+name+"`")
	}
	return quoted, true
}
