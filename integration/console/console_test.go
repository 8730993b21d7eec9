package console

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const (
	focused = "document.activeElement.id || document.activeElement.dataset.key"
	// overlaps counts the pairs of boxes and labels in the drawing that cover each other.
	overlaps = `(boxes => boxes.flatMap((a, i) => boxes.slice(0, i).filter(b => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)).length)(
		[...document.querySelectorAll("#drawing rect, #drawing .label")].map(e => e.getBoundingClientRect()))`
	fitsTheWindow = "document.documentElement.scrollWidth <= document.documentElement.clientWidth"
)

func TestThePageShowsTheGraphAndItsAnswers(t *testing.T) {
	p := open(t, nil, "--data", accessFile, "--precompute", mayRead)
	p.wantTexts("#sizes", "26 nodes · 47 edges · 7 labels")
	p.wantPart("#labels", "ex:memberOf7")
	p.wantPart("#memory", "Views (1)")
	p.wantPart("#status", "sidecar-")

	p.ask(mayRead, "ex:alice", "ex:roadmap")
	p.wantTexts("#verdict", "Reachable in 5 hops")
	p.wantPart("#receipt", "s · tier: ")
	p.wantTexts(".node text", "ex:alice", "ex:platform", "ex:engineering", "ex:product", "ex:plans", "ex:roadmap")
	want(p, overlaps, 0)

	p.ask("^ex:contains+", "http://example.org/roadmap", "ex:plans")
	p.wantTexts(".node text", "ex:roadmap", "ex:plans")
	want(p, all(".edge [marker-start]")+".length", 1)
	p.do(chromedp.Click(chromedp.CSS("summary")))
	p.wantTexts("#edges td", "ex:plans", "ex:contains", "ex:roadmap")

	p.ask(mayRead, "ex:alice", "ex:payroll")
	p.wantTexts("#verdict", "Not reachable")
	p.wantTexts(".node")

	p.ask("ex:memberOf*", "", "ex:finance")
	p.wantTexts("#verdict", "Reached from 3 nodes")
	p.wantTexts(".node text", "ex:finance", "ex:carol", "ex:bob")

	p.do(chromedp.EmulateViewport(360, 640))
	p.ask("!a*", "ex:carol", "")
	p.wantTexts("#verdict", "Reaches 13 nodes")
	want(p, overlaps, 0)
	want(p, fitsTheWindow, true)
}

func TestTheKeyboardIsEnough(t *testing.T) {
	p := open(t, nil, "--data", accessFile)
	p.wantPart("#nodes", "ex:alice")
	want(p, focused, "path")
	// Tab passes the rest of the form, and the list of labels is one stop.
	p.do(chromedp.KeyEvent(strings.Repeat(kb.Tab, 6) + kb.ArrowDown + kb.Enter + kb.ArrowDown + kb.ArrowDown + " " + kb.Tab + "ex:ali"))
	want(p, "document.getElementById('path').value", "(ex:memberOf|ex:contains)*")
	p.wantTexts("#nodes .name", "ex:alice")
	p.do(chromedp.KeyEvent(kb.Tab + kb.Enter))
	// KeyEvent would type the character even though the page has taken the key.
	_, err := chromedp.Call(p.tab, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: input.DispatchKeyEventTypeKeyDown, Key: "/", Text: "/"})
	must(t, err)
	p.do(chromedp.KeyEvent(kb.Enter))
	p.wantTexts(".node text", "ex:alice", "ex:platform", "ex:engineering", "ex:staff")
	p.do(chromedp.KeyEvent(strings.Repeat(kb.Tab, 6) + kb.End + kb.ArrowUp))
	want(p, focused, "<http://example.org/engineering>")
	p.do(chromedp.KeyEvent(kb.Enter))
	p.wantTexts(".node text", "ex:engineering", "ex:staff")
	p.do(chromedp.KeyEvent(kb.Tab + kb.Tab + kb.Enter))
	p.wantTexts("#edges td", "ex:engineering", "ex:memberOf", "ex:staff")
}

func TestErrorsAndProblemsAreShown(t *testing.T) {
	var chain strings.Builder
	for i := range 150 {
		fmt.Fprintf(&chain, "<urn:n:%d> <urn:p> <urn:n:%d> .\n<urn:hub> <urn:p> <urn:n:%[1]d> .\n", i, i+1)
	}
	file := writeFile(t, "graph.nt", chain.String())
	p := open(t, nil, "--data", file)
	p.ask("<urn:p>*", "", "")
	p.wantPart("#error", "Give a node")
	want(p, focused, "from")
	p.ask("(<urn:p>|)*", "urn:n:0", "")
	p.wantPart("#error", "column 10")
	want(p, "[document.activeElement.ariaInvalid, document.activeElement.selectionStart].join()", "true,9")
	p.ask("<urn:q>*", "urn:nobody", "")
	p.wantTexts("#error")
	p.wantTexts(".note", "The graph has no node <urn:nobody>.", "No edge has the label <urn:q>.")

	p.ask("<urn:p>*", "urn:n:0", "urn:n:150")
	p.wantTexts(".note", "Only the first 100 hops are drawn.")
	want(p, all("#edges tr")+".length", 150)
	p.ask("<urn:p>*", "urn:hub", "")
	p.wantTexts(".note", "Only the nearest 50 are drawn.")
	want(p, overlaps, 0)

	must(t, os.WriteFile(file, []byte("nonsense"), 0o600))
	must(t, p.Process.Signal(syscall.SIGHUP))
	p.wantPart("#problems", "Reload: the reload failed")
	p.Kill()
	p.do(chromedp.KeyEvent(kb.Enter))
	p.wantTexts("#error", "The sidecar does not answer.")
	p.wantTexts("#verdict")
	p.wantTexts("#phase", "Unreachable")
}

func TestThePageAsksForTheToken(t *testing.T) {
	p := open(t, []string{"LCR_TOKEN=sesame"}, "--data", accessFile)
	response, err := http.Get(p.URL("/"))
	must(t, err)
	must(t, response.Body.Close())
	if policy := response.Header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %q", policy)
	}
	p.wantTexts("#phase", "Locked")
	p.wantTexts("main")
	p.do(chromedp.KeyEvent("wrong" + kb.Enter))
	p.wantPart("#login-error", "does not accept")
	p.do(chromedp.KeyEvent("sesame" + kb.Enter))
	p.wantTexts("#phase", "Ready")
	p.do(chromedp.Reload())
	p.ask(mayRead, "ex:dave", "ex:runbook")
	p.wantTexts("#verdict", "Reachable in 1 hop")
	want(p, "location.href + localStorage.length + document.cookie", p.URL("/")+"0")
}
