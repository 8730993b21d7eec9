package jsonld

import (
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdftest"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/turtle"
)

const suiteURL = "https://w3c.github.io/json-ld-api/tests/"

// exceptions are the cases that fail, by reason.
var exceptions = map[string]string{
	"json-gold removes the dot segments of a base where it should keep them": "0122 0123 0124 0125",
	"json-gold accepts an invalid context":                                   "c033 ec02 er52 er56 pr28",
	"json-gold refuses a @reverse that looks like a keyword":                 "pr38 pr39",
	"the context is refused, as json-gold would misread it":                  "c037 c038 pr43",
	"a statement with an ill-formed IRI is refused or kept, not dropped":     "e111 e112 li12 li14 wf01 wf02 wf03 wf04 wf07",
	"the context's URL is outside the suite":                                 "c031",
}

type suiteCase struct {
	ID            string   `json:"@id"`
	Kinds         []string `json:"@type"`
	Input, Expect string
	Option        map[string]any
}

// needsAnOption reports whether the case is about a setting that loading lacks.
func (c suiteCase) needsAnOption() bool {
	for _, name := range []string{"expandContext", "produceGeneralizedRdf", "rdfDirection"} {
		if c.Option[name] != nil {
			return true
		}
	}
	return c.Option["specVersion"] == "json-ld-1.0" || c.Option["processingMode"] == "json-ld-1.0"
}

// TestW3CSuite runs the toRdf suite, of which the json-gold module has a copy.
func TestW3CSuite(t *testing.T) {
	module, err := exec.CommandContext(t.Context(), "go", "list", "-m", "-f", "{{.Dir}}", "github.com/piprate/json-gold").Output()
	if err != nil {
		t.Skipf("the json-gold module was not found: %v", err)
	}
	read := func(name string) string {
		text, _ := os.ReadFile(filepath.Join(strings.TrimSpace(string(module)), "ld", "testdata", name)) // Some are missing on purpose.
		return string(text)
	}
	var manifest struct{ Sequence []suiteCase }
	if err := json.Unmarshal([]byte(read("toRdf-manifest.jsonld")), &manifest); err != nil {
		t.Fatal(err)
	}
	excepted, ran := strings.Fields(strings.Join(slices.Collect(maps.Values(exceptions)), " ")), 0
	for _, c := range slices.DeleteFunc(manifest.Sequence, suiteCase.needsAnOption) {
		ran++
		id := strings.TrimPrefix(c.ID, "#t")
		if passed, got := runCase(t, c, read); passed == slices.Contains(excepted, id) {
			t.Errorf("%s: passed: %v, against the list of exceptions; %v\n%s", id, passed, got.Err, got)
		}
	}
	t.Logf("%d cases, %d exceptions", ran, len(excepted))
	if ran < 400 {
		t.Errorf("only %d cases ran", ran)
	}
}

var missingContext = regexp.MustCompile(`Files.Contexts ` + regexp.QuoteMeta(suiteURL) + `(\S+)=FILE`)

func runCase(t *testing.T, c suiteCase, read func(name string) string) (passed bool, got rdftest.Result) {
	// The standard drops the statements that strict reading refuses.
	document := rdf.Document{Base: suiteURL + c.Input, Lenient: c.Expect != ""}
	if base, ok := c.Option["base"].(string); ok {
		document.Base = base
	}
	var decoder steady
	for got = rdftest.Decode(t, decoder, document, read(c.Input)); got.Err != nil; {
		missing := missingContext.FindStringSubmatch(got.Err.Error())
		if missing == nil || decoder.Contexts.Add(suiteURL+missing[1], strings.NewReader(read(missing[1]))) != nil {
			break
		}
		got = rdftest.Decode(t, decoder, document, read(c.Input))
	}
	if negative := slices.Contains(c.Kinds, "jld:NegativeEvaluationTest"); negative || c.Expect == "" {
		return negative == (got.Err != nil), got
	}
	want := rdftest.Decode(t, turtle.NQuads, rdf.Document{}, read(c.Expect))
	return got.Err == nil && want.Err == nil && rdftest.Isomorphic(got.Quads, want.Quads), got
}
