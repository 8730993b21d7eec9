package console

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

func (p *page) choose(answer string) {
	p.t.Helper()
	want(p, fmt.Sprintf("(e => (e.value = %q, e.dispatchEvent(new Event('change'))))(document.getElementById('show'))", answer), true)
}

// wantSet is wantTexts for any order, given in sorted order.
func (p *page) wantSet(selector string, texts ...string) {
	p.t.Helper()
	want(p, all(selector)+".map(e => e.textContent).sort()", append([]string{}, texts...))
}

func TestNodesOnTheWayLookDifferent(t *testing.T) {
	p := open(t, nil, "--data", accessFile, "--precompute", mayRead)
	p.wantPart("#memory", "ex:canRead/")
	p.ask(mayRead+"/[ex:Document]", "ex:bob", "")
	p.wantTexts("#verdict", "Reaches 3 nodes")
	p.wantSet(".node:not(.via, .given) text", "ex:budget", "ex:handbook", "ex:payroll")
	p.wantSet(".via text", "ex:accounts", "ex:finance", "ex:staff")
	p.wantTexts("#legend", "Dashed boxes lie on the way, and are not in the set.")
	want(p, `["", ".via"].map(via => getComputedStyle(document.querySelector(".node" + via + " rect")).strokeDasharray == "none")`, []bool{true, false})
	want(p, all(".edge:not(.further) [marker-end]")+".length", 6)
	want(p, overlaps, 0)

	p.ask(mayRead+"/[ex:Document]", "", "ex:payroll")
	p.wantTexts("#verdict", "Reached from 3 nodes")
	p.wantSet(".via text", "ex:accounts")
	want(p, all(".edge:not(.further) [marker-start]")+".length", 4)

	// A walk may come back over its own edge.
	p.ask("ex:memberOf/^ex:memberOf", "ex:bob", "ex:bob")
	p.wantTexts(".node text", "ex:bob", "ex:finance", "ex:bob")
	p.ask("%{2}/[ex:Typo]", "ex:bob", "")
	p.wantTexts(".note", "No edge or node has the label or class ex:Typo.")
}

func TestALabelGoesIntoAnyPathAtTheCursor(t *testing.T) {
	p := open(t, nil, "--data", accessFile)
	p.wantPart("#labels", "ex:canRead")
	for _, c := range [][2]string{
		{"ex:memberOf*/‸", "ex:memberOf*/ex:canRead"},
		{"ex:memberOf{2}‸", "ex:memberOf{2}/ex:canRead"},
		{"‸[ex:Folder]", "ex:canRead/[ex:Folder]"},
		{"%/(a|‸)*", "%/(a|ex:canRead)*"},
	} {
		before, after, _ := strings.Cut(c[0], "‸")
		p.fill("path", before+after)
		want(p, fmt.Sprintf("document.getElementById('path').setSelectionRange(%d, %[1]d) ?? true", len(before)), true)
		p.do(chromedp.Click(chromedp.CSS(`[data-key="<http://example.org/canRead>"]`)))
		want(p, "document.getElementById('path').value", c[1])
	}
}

func TestDepthsAndEdges(t *testing.T) {
	p := open(t, nil, "--data", accessFile)
	p.ask("ex:reportsTo*", "ex:dave", "")
	p.wantTexts("#verdict", "Reaches 3 nodes")
	p.choose("depths")
	p.wantTexts("th", "Node", "Depth", "Previous", "Label")
	p.wantTexts("#edges td", "ex:dave", "0", "", "", "ex:alice", "1", "ex:dave", "ex:reportsTo", "ex:carol", "2", "ex:alice", "ex:reportsTo")
	p.wantTexts(".node")

	const anyGroup = "(ex:reportsTo|ex:memberOf)+"
	p.ask(anyGroup, "ex:bob", "ex:staff")
	p.wantPart("#error", "leave From or To empty")
	p.choose("edges")
	p.wantTexts("#verdict", "The paths have 6 edges")
	p.wantTexts("th", "From", "Label", "To")
	p.wantSet(".node text", "ex:bob", "ex:carol", "ex:engineering", "ex:finance", "ex:staff")
	p.wantSet(".given text", "ex:bob", "ex:staff")
	want(p, all(".edge")+".length", 6)
	want(p, overlaps, 0)
	p.choose("shortest")
	p.wantTexts("#verdict", "The shortest paths have 2 edges")
	p.wantTexts(".node text", "ex:bob", "ex:finance", "ex:staff")
	p.ask(anyGroup, "ex:staff", "ex:bob")
	p.wantTexts("#verdict", "The shortest paths have 0 edges")
	p.wantTexts(".node")
}

func TestLargeAnswersAreCutWithANote(t *testing.T) {
	var graph strings.Builder
	for i := range 600 {
		fmt.Fprintf(&graph, "<urn:hub> <urn:p> <urn:group:%d> .\n<urn:group:%[1]d> <urn:q> <urn:leaf:%[1]d> .\n", i)
	}
	p := open(t, nil, "--data", writeFile(t, "graph.nt", graph.String()))
	p.ask("<urn:p>/<urn:q>", "urn:hub", "")
	p.wantTexts("#verdict", "Reaches 600 nodes")
	p.wantTexts(".note", "Only the nearest 25 are drawn.")
	p.wantTexts("#legend", "Dashed boxes are drawn only because they lie on the way.")
	p.choose("edges")
	p.wantTexts("#verdict", "The paths have more than 1,000 edges")
	p.wantTexts(".note", "Only 50 of the edges are drawn, and 1,000 listed.")
	want(p, all(".edge")+".length", 50)
	want(p, overlaps, 0)
	p.choose("depths")
	p.ask("%*", "urn:hub", "")
	p.wantTexts("#verdict", "Reaches more than 1,000 nodes")
	want(p, all("#edges tr")+".length", 1000)
}
