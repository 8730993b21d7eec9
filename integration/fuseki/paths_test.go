package fuseki

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"strconv"
	"strings"
)

// randomPaths makes paths that begin with a question for the sidecar, from either end.
type randomPaths struct{ *rand.Rand }

const pathNodes = 12

func (r randomPaths) pick(choices ...string) string { return choices[r.IntN(len(choices))] }
func (r randomPaths) node() string                  { return fmt.Sprint(":n", r.IntN(pathNodes)) }
func (r randomPaths) predicate() string             { return fmt.Sprint(":p", r.IntN(3)) }

// step may be in a closure. Jena's distinct() gets negated sets and {n,m} wrong, so a plain step has neither.
func (r randomPaths) step(depth int, plain bool) string {
	if depth == 0 {
		if plain || r.IntN(4) > 0 {
			return r.pick("", "", "^") + r.predicate()
		}
		return "!(" + r.pick("", "^") + r.predicate() + "|" + r.pick("", "^") + r.predicate() + ")"
	}
	one, other := "("+r.step(depth-1, plain)+")", "("+r.step(r.IntN(depth), plain)+")"
	shapes := []string{one + "/" + other, other + "/" + one, one + "|" + other, "^" + one, one + r.pick("*", "+", "?", "{2}")}
	if !plain {
		shapes = append(shapes, r.pick(one+"{,2}", one+"{1,2}", r.predicate()+r.pick("{*}", "{+}", "{2,}")+"/"+other))
	}
	return r.pick(shapes...)
}

func (r randomPaths) closure(plain bool) string {
	return "(" + r.step(1+r.IntN(2), plain) + ")" + r.pick("*", "+")
}

// shapes returns one path for each place that a closure can have.
func (r randomPaths) shapes() []string {
	closure, step := func() string { return r.closure(false) }, func() string { return "(" + r.step(1, false) + ")" }
	return []string{
		closure(),
		closure() + "|" + step(),
		step() + "|^" + closure() + "|" + closure(),
		step() + "|" + closure() + "/" + closure(),
		"(" + step() + "/" + closure() + ")?",
		"(" + closure() + "){,2}",
		"distinct(" + r.closure(true) + "/(" + r.step(1, true) + "))",
	}
}

func (r randomPaths) pattern(path string) string {
	return r.pick(
		r.node()+" "+path+" ?x",
		"?x "+path+" "+r.node(),
		"VALUES ?x { "+r.node()+" "+r.node()+" } ?x "+path+" "+r.node())
}

// agreeOnRandomGraphs compares each shape of path that the sidecar takes with plain Jena's rows.
func (p pair) agreeOnRandomGraphs() {
	const update = "application/sparql-update"
	effort, _ := strconv.Atoi(os.Getenv("LCR_TEST_EFFORT"))
	r := randomPaths{rand.New(rand.NewPCG(1, uint64(len(p.name))))}
	for range 3 * max(1, effort) {
		p.write(http.MethodPut, "", "application/trig", r.triples()+":g { "+r.triples()+"} :h { "+r.node()+" :p0 "+r.node()+" }")
		for _, pattern := range []string{
			":n0 :p0* ?x", "?x (:p0|:p1)+ :n1", ":n2 (:p0|^:p1)* ?x", ":n3 !:p0+ ?x", ":n4 :p2/:p1* ?x", "VALUES ?x { :n5 :n6 :n7 } ?x (:p1|:p2)+ :n8",
		} {
			p.agree("", "GRAPH :g { "+pattern+" }")
		}
		for _, path := range r.shapes() {
			p.agreeInSomeGraph(r, r.pattern(path))
		}
		p.write(http.MethodPost, "", update, fmt.Sprintf(
			"DELETE WHERE { %[1]s ?p ?o }; DELETE WHERE { GRAPH ?g { ?s ?p %[1]s } }; INSERT DATA { %[2]s GRAPH :g { %[2]s } }", r.node(), r.node()+" :p1 "+r.node()))
		for _, path := range r.shapes() {
			p.agreeInSomeGraph(r, r.pattern(path))
		}
		p.agreeOnWholeSequence(r)
	}
	p.write(http.MethodPost, "", update, "CLEAR ALL")
}

// triples gives each node an edge for each predicate.
func (r randomPaths) triples() string {
	var triples strings.Builder
	for i := range 3 * pathNodes {
		fmt.Fprintf(&triples, ":n%d :p%d %s . ", i%pathNodes, i/pathNodes, r.node())
	}
	return triples.String()
}

// agree wants plain Jena's rows from the sidecar.
func (p pair) agree(parameters, pattern string) {
	p.Helper()
	p.require(parameters, pattern, p.values(p.name+"-plain"+parameters, pattern)...)
}

func (p pair) agreeInSomeGraph(r randomPaths, pattern string) {
	p.Helper()
	if graph := r.pick("", "", ":g", "<urn:x-arq:UnionGraph>"); graph != "" {
		p.agree("", "GRAPH "+graph+" { "+pattern+" }")
	} else {
		p.agree(r.pick("", "", "?default-graph-uri=urn:test:g&default-graph-uri=urn:test:h"), pattern)
	}
}

// agreeOnWholeSequence wants one question for a sequence whose steps would each take some.
func (p pair) agreeOnWholeSequence(r randomPaths) {
	p.Helper()
	pattern := fmt.Sprintf("SELECT DISTINCT ?x { %s %s*/%s/%s+ ?x }", r.node(), r.predicate(), r.predicate(), r.predicate())
	before, _ := strconv.Atoi(p.status("sidecar"))
	p.agree("", pattern)
	if after := p.status("sidecar"); after != strconv.Itoa(before+1) {
		p.Fatalf("%s took the sidecar's count from %d to %s", pattern, before, after)
	}
}
