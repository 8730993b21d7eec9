package sparql

import (
	"io"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func BenchmarkQuery(b *testing.B) {
	service := startService(b, Files{}, hierarchy(1_000_000), adapter.Options{Precompute: []string{":sub*"}})
	for _, c := range [][2]string{
		{"ask", "ASK { :c999999 :sub* :c1 }"},
		{"count", "SELECT (COUNT(*) AS ?n) { ?x :sub* :c0 }"},
		{"count part", "SELECT (COUNT(*) AS ?n) { ?x :sub* :c2 }"},
		{"list", "SELECT ?x { ?x :sub* :c0 }"},
		{"few instances", "SELECT ?x { ?x a/:sub* :c20000 }"},
		{"instances", "SELECT ?x { ?x a/:sub* :c20 }"},
		{"count instances", "SELECT (COUNT(*) AS ?n) { ?x a/:sub* :c2 }"},
		{"product", "SELECT (COUNT(*) AS ?n) { ?x (:sub/:sub)+ :c0 }"},
		{"top", "SELECT ?x { ?x :sub* :c2 } ORDER BY ?x LIMIT 10"},
	} {
		b.Run(c[0], func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := (Query{Text: c[1], Results: "json"}).Run(b.Context(), service, io.Discard); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
