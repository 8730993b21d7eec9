package sparql

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// tangledHierarchy gives each class a random parent, every fifth a second one, and every fifth an instance.
func tangledHierarchy(classes int) string {
	var text strings.Builder
	text.WriteString("PREFIX : <urn:x:>\n")
	random := rand.New(rand.NewPCG(1, 1))
	for i := 1; i < classes; i++ {
		for range 1 + random.IntN(5)/4 {
			fmt.Fprintf(&text, ":c%d :sub :c%d .\n", i, i/8+random.IntN(1+i*3/8))
		}
		if i%5 == 0 {
			fmt.Fprintf(&text, ":i%d a :c%[1]d .\n", i)
		}
	}
	return text.String()
}

func BenchmarkQuery(b *testing.B) {
	service := startService(b, Files{}, tangledHierarchy(200_000), adapter.Options{Precompute: []string{":sub*"}})
	for _, c := range [][2]string{
		{"ask", "ASK { :c199999 :sub* :c1 }"},
		{"count", "SELECT (COUNT(*) AS ?n) { ?x :sub* :c0 }"},
		{"count part", "SELECT (COUNT(*) AS ?n) { ?x :sub* :c2 }"},
		{"list", "SELECT ?x { ?x :sub* :c0 }"},
		{"few instances", "SELECT ?x { ?x a/:sub* :c5000 }"},
		{"instances", "SELECT ?x { ?x a/:sub* :c200 }"},
		{"count instances", "SELECT (COUNT(*) AS ?n) { ?x a/:sub* :c2 }"},
		{"product", "SELECT (COUNT(*) AS ?n) { ?x (:sub/:sub)+ :c0 }"},
		{"ask instance", "ASK { :i199995 a/:sub* :c1 }"},
		{"distinct instances", "SELECT (COUNT(DISTINCT ?x) AS ?n) { ?x a/:sub* :c2 }"},
		{"small product", "SELECT ?x { :c199999 (:sub/:sub)+ ?x }"},
		{"optional step", "SELECT (COUNT(*) AS ?n) { ?x a/:sub? ?y }"},
		{"exists product", "SELECT (COUNT(*) AS ?n) { ?x a ?c FILTER EXISTS { ?c (^:sub/^:sub)+ [] } }"},
		{"exists sequence", "SELECT (COUNT(*) AS ?n) { ?x a [] FILTER EXISTS { ?x a/:sub* :c2 } }"},
		{"top", "SELECT ?x { ?x :sub* :c2 } ORDER BY ?x LIMIT 10"},
	} {
		b.Run(c[0], func(b *testing.B) { repeatQuery(b, service, c[1]) })
	}
}

func BenchmarkQueryInEachGraph(b *testing.B) {
	repeatQuery(b, startService(b, Files{}, smallGraphs(50_000), adapter.Options{}), "SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s :p+ ?o } }")
}

func repeatQuery(b *testing.B, service *adapter.Service, text string) {
	b.ReportAllocs()
	for b.Loop() {
		if _, err := (Query{Text: text, Results: "json"}).Run(b.Context(), service, io.Discard); err != nil {
			b.Fatal(err)
		}
	}
}
