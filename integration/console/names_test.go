package console

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/neo4j"
)

const markup = `<img src=x onerror="document.title='taken'"></text><script>document.title='taken'</script>&amp;`

// rawControls gives the bidirectional controls in the page's text and tooltips.
const rawControls = `[document.body.textContent, ...[...document.querySelectorAll("[title]")].map(e => e.title)].join().replace(/\P{Bidi_Control}/gu, "")`

// wantEveryNameUsable picks each label, and then each node in turn. The graph must be a star
// with a label for each edge, so every leaf is reached from the centre and itself.
func wantEveryNameUsable(p *page, leaves int) {
	p.t.Helper()
	want(p, all("#labels button")+".length", leaves)
	want(p, all("#nodes li")+".length", leaves+1)
	click := func(selector string, i int) { want(p, fmt.Sprintf("%s[%d].click() ?? true", all(selector), i), true) }
	for i := range leaves {
		click("#labels button", i)
	}
	want(p, all(`#labels [aria-pressed="true"]`)+".length", leaves)
	for i := 1; i <= leaves; i++ {
		click("#nodes button:last-child", i)
		click("#question button", 0)
		want(p, all(".node")+".map(e => e.dataset.key)[0] === "+all("#nodes button:last-child")+fmt.Sprintf("[%d].dataset.key.slice(3)", i), true)
		p.wantTexts("#verdict", "Reached from 2 nodes")
	}
	p.fill("to", "")
	click("#nodes button:nth-of-type(1)", 0)
	click("#question button", 0)
	p.wantTexts("#verdict", fmt.Sprintf("Reaches %d nodes", leaves+1))
	p.wantTexts(".note")
	p.do(chromedp.Click(chromedp.CSS("summary")))
	p.wantPart("#edges", "<script>document.title='taken'</script>&amp;")
	p.wantPart("#edges", "‹U+202E›")
	want(p, rawControls, "")
	want(p, overlaps, 0)
	want(p, fitsTheWindow, true)
	want(p, "document.title + "+all("main img, main script, main b")+".length", "lcr-adapter0")
	for i := range leaves {
		click("#labels button", i)
	}
	want(p, "document.getElementById('path').value", "")
}

func TestRDFNamesStayTextAndCanBePicked(t *testing.T) {
	p := open(t, nil, "--lenient", "--data", writeFile(t, "names.ttl", `
		@prefix ex: <http://example.org/> . @prefix : <urn:plain:> . @prefix two: <urn:a:> . @prefix two: <urn:b:> .
		ex:centre ex:markup """`+markup+`""" ;
			<http://example.org/a|b(c)*> "line\nbreak \u202E \u0000 ‹U+0041›"@en ;
			<http://example.org/dot.> <http://example.org/Paris_(band)> ;
			<javascript:alert(1)> <javascript:alert(2)> ;
			:empty "" ;
			two:rival two:rival ;
			<http://example.org/with space> <http://example.org/with space> ;
			a _:blank ;
			ex:1-é "1"^^<http://www.w3.org/2001/XMLSchema#integer> ;
			ex:long "`+strings.Repeat("long", 500)+`" .`))
	wantEveryNameUsable(p, 10)
	p.ask("<b>x</b>", "ex:centre", "")
	p.wantPart("#error", "invalid path")
	p.ask("<urn:no\u202Elabel>", "<urn:no\u2067node>", "")
	p.wantPart("#notes", "<urn:no‹U+2067›node>")
	want(p, rawControls, "")
	p.ask("ex:markup \u202E", "ex:centre", "")
	p.wantPart("#error", "invalid path")
	want(p, rawControls, "")
}

// A star is a graph in Neo4j's notation, in which each name is both a key and a type.
// The key of its centre is empty.
type star []string

func (s star) Load(_ context.Context, into *adapter.Loader) (adapter.Notation, error) {
	centre, _ := into.Node([]byte(""))
	for _, name := range s {
		leaf, _ := into.Node([]byte(name))
		into.Edge(centre, into.Label([]byte(name)), leaf)
	}
	return neo4j.RestoreNotation([]byte(`{"kind": "neo4j"}`))
}

// save returns the path of a snapshot.
func (s star) save(t *testing.T) string {
	service := adapter.Start(s, adapter.Options{})
	defer service.Close()
	must(t, service.WaitIndexed(t.Context()))
	snapshot, err := service.Snapshot()
	must(t, err)
	file, err := os.Create(writeFile(t, "names.lcr", ""))
	must(t, err)
	_, err = snapshot.WriteTo(file)
	must(t, errors.Join(err, file.Close()))
	return file.Name()
}

func TestNeo4jNamesStayTextAndCanBePicked(t *testing.T) {
	names := star{markup, "KNOWS", "WORKS FOR", "a`b``", "<http://example.org/x>", " padded ", "line\r\nbreak", "\u202Eright", "‹empty›", "__proto__", "a|b)*", "1"}
	wantEveryNameUsable(open(t, nil, "--data", names.save(t)), len(names))
}
