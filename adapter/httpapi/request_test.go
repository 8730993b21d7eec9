package httpapi

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestABadRequestIsToldWhereAndWhy(t *testing.T) {
	s := start(t, chain{}, adapter.Limits{}, Config{})
	for line, phrase := range map[string]string{
		`reachable `:                    "not JSON: unexpected end",
		`reachable {"path":"a*",}`:      "at byte 14",
		`reachable []`:                  "one JSON object",
		`reachable ` + pairBody + ` {}`: "after top-level value",
		`reachable {"pairs":[]}`:        `"path" is missing`,
		`reachable {"path":"a*"}`:       `"pairs" is missing`,
		`reachable {"path":7}`:          `"path" must be a string`,
		`reachable {"maxHops":1}`:       `unknown field "maxHops": this route takes pairs, path, max_hops`,
		`reachable {"max_hops":1.5}`:    `"max_hops" must be a whole number`,
		"reachable {\"path\":\"\xff\"}": "not UTF-8",

		`reachable {"pairs":["x","z"]}`:                     "entry 1: it is no list",
		`reachable {"pairs":[["x","z"],["x"]]}`:             "entry 2: its length is 1",
		`reachable {"pairs":[["x","y","z"]]}`:               "entry 1: its length is 3",
		`reachable {"pairs":[["x",null]]}`:                  "entry 1: item 2: it is not a string",
		`reachable {"pairs":[["x","\ud83d"]]}`:              "half of a surrogate pair",
		`reach {"path":"a*"}`:                               `either "from" or "to"`,
		`reach {"path":"a*","from":["x"],"to":["z"]}`:       `either "from" or "to"`,
		`reach {"path":"a*","from":[1e3]}`:                  "item 1: it is not a string",
		`reach {"path":"a*","from":["x"],"limit":0}`:        `"limit" must be 1 or more`,
		`reach {"path":"a*","from":["x"],"max_hops":-1}`:    "-1 is negative",
		`reach {"path":"a*","from":["x"],"timeout":"soon"}`: `"timeout" must be a time`,
		`reach {"path":"a*","from":["x"],"at_least":"7"}`:   "invalid version",
		`path {"path":"a*","from":["x","y"],"to":"z"}`:      "one node",
		`between {"path":"a*","from":["x"]}`:                "both",
		`changes {}`:                                        `give "add"`,
		`changes {"add":[["x","a","y"]],"add":[]}`:          `"add" stands twice`,
	} {
		s.want(400, phrase, "POST /v1/"+line)
	}
	s.want(400, "from 1 to 1000", "GET /v1/nodes?limit=many")
	s.want(409, "another source", `POST /v1/reach {"path":"a*","from":["x"],"at_least":"other::1"}`)
	s.want(403, "Options.Writable", `POST /v1/changes {"add":[]}`)
	s.want(404, "no route", "GET /v2/status")
	s.want(405, "only POST", "GET /v1/reach")
}

func TestARequestAsPeopleWriteItMeansTheSame(t *testing.T) {
	s := start(t, chain{}, adapter.Limits{}, Config{})
	s.want(200, `{"reachable":[true,false,true]`, "POST /v1/reachable \ufeff{\r\n\t\"pairs\" : [ [ \"\\u0078\" ,\r\n\"z\" ] , [\"z\",\"x\"], [42, \"42\"] ],\r\n\"path\": \"a*\", \"max_hops\": null, \"avoid\": null}\r\n")
	s.want(200, `{"reachable":[],`, `POST /v1/reachable {"path":"a*","pairs":[]}`)
	s.want(200, `{"nodes":[],`, `POST /v1/reach {"path":"a*","from":[]}`)
	s.want(200, `{"edges":[],`, `POST /v1/path {"path":"a*","from":"x","to":"x"}`)
	s.want(200, `{"edges":null,`, `POST /v1/path {"path":"a*","from":"z","to":"x"}`)
}

// agreeWithTheLibrary reports whether the text was taken.
func agreeWithTheLibrary(t *testing.T, text []byte) bool {
	got := rows{width: 2}
	if !utf8.Valid(text) || json.Unmarshal(text, &got) != nil {
		return false
	}
	var want [][2]any
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&want); err != nil || 2*len(want) != len(got.cells) {
		t.Fatalf("%s: got %q, want %q, %v", text, got.cells, want, err)
	}
	for i, cell := range got.cells {
		if wanted := want[i/2][i%2]; wanted != cell && wanted != json.Number(cell) {
			t.Fatalf("%s: got %q, want %q", text, got.cells, want)
		}
	}
	return true
}

func TestNamesAreReadAsTheLibraryReadsThem(t *testing.T) {
	pieces := []string{"a", "é", `\\`, `\"`, `\n`, `\u003c`, `\ud83d\ude00`, `\uFFFD`, "\ufffd", `\\ufffd`, "]", ",", " ", "["}
	random := rand.New(rand.NewPCG(1, 1))
	space := func() string { return []string{"", "", " ", "\r\n\t"}[random.IntN(4)] }
	name := func() (text string) {
		for range random.IntN(5) {
			text += pieces[random.IntN(len(pieces))]
		}
		return space() + []string{`"` + text + `"`, `"` + text + `"`, "-12"}[random.IntN(3)] + space()
	}
	for range 2000 {
		var entries [][]byte
		for range random.IntN(4) {
			entries = append(entries, []byte(space()+"["+name()+","+name()+"]"+space()))
		}
		if text := slices.Concat([]byte("["), bytes.Join(entries, []byte(",")), []byte(space()+"]")); !agreeWithTheLibrary(t, text) {
			t.Fatalf("refused %s", text)
		}
	}
}

func FuzzRows(f *testing.F) {
	f.Add([]byte(`[["a\"","\u00e9"], [1, "\ud83d\ude00"]]`))
	f.Fuzz(func(t *testing.T, text []byte) { agreeWithTheLibrary(t, text) })
}
