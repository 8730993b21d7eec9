package main

import (
	"bufio"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
)

var namespaces = [][2]string{
	{"rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"},
	{"rdfs", "http://www.w3.org/2000/01/rdf-schema#"},
	{"xsd", "http://www.w3.org/2001/XMLSchema#"},
	{"foaf", "http://xmlns.com/foaf/0.1/"},
	{"dbr", "http://dbpedia.org/resource/"},
	{"dbo", "http://dbpedia.org/ontology/"},
	{"wd", "http://www.wikidata.org/entity/"},
	{"wdt", "http://www.wikidata.org/prop/direct/"},
}

// A language has the syllables of its words. Some dumps escape all that is not ASCII, as "el" does here.
type language struct {
	tag       string
	syllables []string
}

var languages = []language{
	{"en", strings.Fields("an ber con der el for ing ton ver al is ma ri son the wor land ly o pre st un ca mi")},
	{"de", strings.Fields("ber schaft ung ein ge lich stadt ver über mün straß en an ter dorf hau")},
	{"fr", strings.Fields("le tion ré ment ville é con eau par ç de mon tre ai sur ois")},
	{"ru", strings.Fields("ов ска го ро на ли ст ве ми пр ко ен")},
	{"ja", strings.Fields("の 東 京 山 ス ト ア ン 大 学 川 市")},
	{"el", strings.Fields(`\u03BA\u03B1 \u03C4\u03BF \u03BD\u03B7 \u03C0\u03BF \u03BB\u03B9 \u03BC\u03B5`)},
}

// An encyclopedia writes made-up data in the shape of DBpedia and Wikidata. The
// same number of triples always gives the same graph, in N-Triples or in Turtle.
type encyclopedia struct {
	out      *bufio.Writer
	turtle   bool
	random   *rand.Rand
	entities int
	triples  int
	// subject and predicate are those of the last triple.
	subject, predicate string
}

// writeEncyclopedia writes whole entities until it has at least the given number of triples.
func writeEncyclopedia(to *bufio.Writer, triples int, turtle bool) error {
	const meanTriples = 15
	e := &encyclopedia{out: to, turtle: turtle, random: rand.New(rand.NewPCG(1, 1)), entities: triples / meanTriples}
	if turtle {
		for _, n := range namespaces {
			e.write("@prefix ", n[0], ": <", n[1], "> .\n")
		}
	}
	for id := 0; e.triples < triples; id++ {
		e.describe(id)
	}
	if turtle {
		e.write(" .\n")
	}
	return to.Flush()
}

func (e *encyclopedia) describe(id int) {
	subject, r := e.entity(id), e.random
	for range 1 + r.IntN(2) {
		e.triple(subject, e.name("rdf", "type"), e.name("dbo", title(-e.skewed(700), languages[0], 1)))
	}
	for _, i := range r.Perm(len(languages))[:1+r.IntN(3)] {
		e.triple(subject, e.name("rdfs", "label"), `"`+strings.ReplaceAll(title(id, languages[i], 2), "_", " ")+`"@`+languages[i].tag)
	}
	if r.IntN(3) == 0 {
		e.triple(subject, e.name("dbo", "abstract"), e.prose(languages[e.skewed(len(languages))]))
	}
	for range r.IntN(5) {
		e.triple(subject, e.property(id), e.value())
	}
	for range 1 + r.IntN(6) {
		predicate := e.property(id)
		for range 1 + e.skewed(5) {
			// The multiplier spreads the popular entities over the file.
			target := e.skewed(e.entities) * 7919 % e.entities
			if r.IntN(3) == 0 {
				target = r.IntN(e.entities)
			}
			e.triple(subject, predicate, e.entity(target))
		}
	}
	if r.IntN(3) == 0 {
		e.triple(subject, e.name("foaf", "page"), fmt.Sprintf("<https://en.wikipedia.org/wiki/%s%%2C_%d?oldid=%d>", title(id, languages[0], 2), r.IntN(2000), r.IntN(1e9)))
	}
	if r.IntN(6) == 0 {
		blank := fmt.Sprintf("_:n%016x", r.Uint64())
		e.triple(subject, e.property(id), blank)
		e.triple(blank, e.name("rdf", "value"), e.value())
		e.triple(blank, e.name("dbo", "source"), e.entity(e.skewed(e.entities)))
	}
}

// skewed draws a number below the limit, with a probability that is inversely proportional to its rank.
func (e *encyclopedia) skewed(limit int) int {
	return int(math.Pow(float64(limit+1), e.random.Float64())) - 1
}

func (e *encyclopedia) entity(id int) string {
	switch id % 16 {
	case 0, 2, 4, 6, 8, 10:
		return e.name("wd", "Q"+strconv.Itoa(1000+id*37))
	case 1:
		return e.name("dbr", title(id, languages[2], 3))
	}
	return e.name("dbr", title(id, languages[0], 3))
}

func (e *encyclopedia) property(id int) string {
	rank := e.skewed(600)
	if id%2 == 0 {
		return e.name("wdt", "P"+strconv.Itoa(17+rank*7))
	}
	return e.name("dbo", "has"+title(-rank, languages[0], 1))
}

func (e *encyclopedia) value() string {
	switch r := e.random; r.IntN(4) {
	case 0:
		return fmt.Sprintf(`"%d-%02d-%02d"^^%s`, 2025-e.skewed(500), 1+r.IntN(12), 1+r.IntN(28), e.name("xsd", "date"))
	case 1:
		return fmt.Sprintf(`"%.5f"^^%s`, 180*r.Float64(), e.name("xsd", "double"))
	case 2:
		return fmt.Sprintf(`"%07X"`, r.IntN(1<<28))
	}
	if e.turtle {
		return strconv.Itoa(e.skewed(1e7))
	}
	return fmt.Sprintf(`"%d"^^%s`, e.skewed(1e7), e.name("xsd", "integer"))
}

func (e *encyclopedia) prose(l language) string {
	var text strings.Builder
	for range 10 + e.random.IntN(70) {
		for range 1 + e.random.IntN(3) {
			text.WriteString(l.syllables[e.random.IntN(len(l.syllables))])
		}
		text.WriteString([]string{`.\n`, ` \"`, "'s ", " – ", ", ", ". ", " "}[min(6, e.random.IntN(60))])
	}
	return `"` + text.String() + `"@` + l.tag
}

// title gives the same words whenever it gets the same number.
func title(number int, l language, words int) string {
	r := rand.NewPCG(uint64(number), 2)
	var text []byte
	for word := range words {
		if word > 0 {
			text = append(text, '_')
		}
		start := len(text)
		for range 2 + r.Uint64()%2 {
			text = append(text, l.syllables[r.Uint64()%uint64(len(l.syllables))]...)
		}
		if 'a' <= text[start] && text[start] <= 'z' {
			text[start] -= 'a' - 'A'
		}
	}
	return string(text)
}

func (e *encyclopedia) name(prefix, local string) string {
	for _, n := range namespaces {
		if n[0] == prefix && !e.turtle {
			return "<" + n[1] + local + ">"
		}
	}
	if prefix == "rdf" && local == "type" {
		return "a"
	}
	return prefix + ":" + local
}

func (e *encyclopedia) triple(subject, predicate, object string) {
	switch {
	case !e.turtle:
		e.write(subject, " ", predicate, " ", object, " .\n")
	case e.triples == 0:
		e.write("\n", subject, " ", predicate, " ", object)
	case subject != e.subject:
		e.write(" .\n\n", subject, " ", predicate, " ", object)
	case predicate != e.predicate:
		e.write(" ;\n\t", predicate, " ", object)
	default:
		e.write(", ", object)
	}
	e.subject, e.predicate, e.triples = subject, predicate, e.triples+1
}

func (e *encyclopedia) write(pieces ...string) {
	for _, piece := range pieces {
		_, _ = e.out.WriteString(piece) // Flush reports the error.
	}
}
