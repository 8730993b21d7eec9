package console

import (
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/servertest"
)

// download clicks the button, and returns the saved file's rows.
func (p *page) download() []string {
	p.t.Helper()
	folder := p.t.TempDir()
	_, err := chromedp.Call(p.tab, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder})
	must(p.t, err)
	p.do(chromedp.Click(chromedp.CSS("#download")))
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		// Chromium may reserve the name with an empty file.
		content, err := os.ReadFile(filepath.Join(folder, "nodes.csv"))
		if len(content) > 0 {
			return sortedRows(p.t, content)
		}
		if time.Now().After(deadline) {
			p.t.Fatalf("nothing was saved: %v", err)
		}
	}
}

func sortedRows(t *testing.T, content []byte) []string {
	t.Helper()
	rows, found := strings.CutPrefix(string(content), "\ufeffnode\r\n")
	if !found {
		t.Fatalf("the file starts with %.20q", content)
	}
	return slices.Sorted(strings.SplitSeq(strings.TrimSuffix(rows, "\r\n"), "\r\n"))
}

func TestTheDownloadOfRDFIsTheEndpointsSpreadsheet(t *testing.T) {
	p := open(t, nil, "--lenient", "--data", writeFile(t, "cells.ttl", `@prefix ex: <http://example.org/> .
		ex:a ex:p "=1+1", "+1+1"@en, "-1+1"^^ex:t, "@SUM(A1)", "\tx", "\r=1", "  =A1&\"x\"", "\u3000\u200B＝1", "\u0000－1", "-", "a;b,\\c", "",
			-5, -.5e-3, "1.", "1e", _:b, <http://example.org/with space>, <<( ex:a ex:p "=1" )>> .`))
	p.ask("ex:p", "ex:a", "")
	p.wantTexts("#verdict", "Reaches 19 nodes")
	p.fill("from", "ex:other")
	got := p.download()
	query := url.Values{"query": {"SELECT ?node { ex:a ex:p ?node }"}, "results": {"spreadsheet"}}
	reply, err := servertest.Send(t.Context(), http.DefaultClient, http.MethodGet, p.URL("/sparql?"+query.Encode()), "", "application/json", nil)
	must(t, err)
	if want := sortedRows(t, reply); !slices.Equal(got, want) || !slices.Contains(got, `"'=1+1"`) || !slices.Contains(got, "-5") {
		t.Errorf("got  %q\nwant %q", got, want)
	}

	p.ask("ex:p", "ex:a", `"=1+1"`)
	p.wantTexts("#verdict", "Reachable in 1 hop")
	p.wantTexts("#download")
}

func TestTheDownloadOfNeo4jKeysHasNoFormula(t *testing.T) {
	p := open(t, nil, "--data", star{"=1+1", "-5", `"=2"`, "<a>"}.save(t))
	p.ask("`=1+1`|`-5`|`\"=2\"`|`<a>`", "‹empty›", "")
	p.wantTexts("#verdict", "Reaches 4 nodes")
	if got, want := p.download(), []string{`"""=2"""`, `"'=1+1"`, `"<a>"`, "-5"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestADownloadOverTheLimitSaysSo(t *testing.T) {
	p := open(t, nil, "--data", accessFile, "--max-results", "5")
	p.ask(mayRead, "ex:alice", "")
	p.wantPart("#verdict", "Reaches")
	p.do(chromedp.Click(chromedp.CSS("#download")))
	p.wantPart("#error", "--max-results")
}
