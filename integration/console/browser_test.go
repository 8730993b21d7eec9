package console

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

const (
	accessFile = "../../examples/access.ttl"
	mayRead    = "ex:memberOf*/ex:canRead/ex:contains*"
)

func TestMain(m *testing.M) { sidecartest.Main(m) }

var errNoBrowser = errors.New("the console's tests need Chromium or Chrome, on the PATH or in LCR_TEST_BROWSER")

var startBrowser = sync.OnceValues(func() (context.Context, error) {
	for _, name := range []string{os.Getenv("LCR_TEST_BROWSER"), "chromium", "chromium-browser", "google-chrome"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		allocator, free := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:],
			chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WSURLReadTimeout(time.Minute),
			chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-lcd-text", true),
			chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
			// As root, Chromium does not start with its sandbox.
			chromedp.Flag("no-sandbox", os.Geteuid() == 0))...)
		browser, closeBrowser := chromedp.NewContext(allocator)
		sidecartest.AfterAll(func() error { closeBrowser(); free(); return nil })
		return browser, chromedp.Do(browser)
	}
	return nil, errNoBrowser
})

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A page is the console in a tab. Its test fails if it throws, breaks its policy, or
// asks anything but its own sidecar.
type page struct {
	*sidecartest.Server
	t   *testing.T
	tab context.Context
}

func open(t *testing.T, env []string, flags ...string) *page {
	browser, err := startBrowser()
	if errors.Is(err, errNoBrowser) && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	must(t, err)
	server := sidecartest.Start(t, env, flags...)
	tab, closeTab := chromedp.NewContext(browser)
	p := &page{server, t, tab}
	messages, requests := chromedp.Console(tab), chromedp.Events(tab, network.RequestWillBeSent)
	var watchers sync.WaitGroup
	watchers.Go(func() {
		for message, err := range messages {
			// The browser logs each refusal by the sidecar, which the tests provoke.
			if err == nil && message.Source != "network" && message.Type != "debug" {
				t.Errorf("the browser says: %v", message)
			}
		}
	})
	watchers.Go(func() {
		for event, err := range requests {
			if err == nil && !strings.HasPrefix(strings.TrimPrefix(event.Request.URL, "blob:"), server.URL("/")) {
				t.Errorf("the page asked for %s", event.Request.URL)
			}
		}
	})
	t.Cleanup(func() { closeTab(); watchers.Wait() })
	p.do(chromedp.EmulateViewport(1280, 760), chromedp.Navigate(server.URL("/")))
	return p
}

func writeFile(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func (p *page) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.tab, time.Minute)
	defer cancel()
	must(p.t, chromedp.Do(ctx, steps...))
}

// want waits until a JavaScript expression has the value.
func want[T any](p *page, expression string, value T) {
	p.t.Helper()
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		got, err := chromedp.Run(p.tab, chromedp.Evaluate[T](expression))
		if err == nil && reflect.DeepEqual(got, value) {
			return
		}
		if time.Now().After(deadline) {
			p.t.Fatalf("%s is %#v (%v), want %#v", expression, got, err, value)
		}
	}
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // Any string can be.
	return string(quoted)
}

func all(selector string) string { return "[...document.querySelectorAll(" + quote(selector) + ")]" }

// wantTexts waits until the visible elements that match read like this.
func (p *page) wantTexts(selector string, texts ...string) {
	p.t.Helper()
	want(p, all(selector)+".filter(e => e.checkVisibility()).map(e => e.textContent)", append([]string{}, texts...))
}

func (p *page) wantPart(selector, part string) {
	p.t.Helper()
	want(p, fmt.Sprintf("(text => text.includes(%[2]s) ? %[2]s : text)(%[1]s.filter(e => e.checkVisibility()).map(e => e.textContent).join())", all(selector), quote(part)), part)
}

// ask fills in the form, and sends it by keyboard.
func (p *page) ask(path, from, to string) {
	p.t.Helper()
	p.wantTexts("#phase", "Ready")
	p.fill("path", path)
	p.fill("from", from)
	p.fill("to", to)
	p.do(chromedp.KeyEvent(kb.Enter))
}

func (p *page) fill(id, text string) {
	p.t.Helper()
	want(p, fmt.Sprintf("(e => (e.focus(), e.value = %s, e.dispatchEvent(new Event('input'))))(document.getElementById(%q))", quote(text), id), true)
}
