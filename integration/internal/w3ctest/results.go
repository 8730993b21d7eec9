package w3ctest

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// Results are the content of a results document.
type Results struct {
	// Variables are sorted.
	Variables []string
	Rows      []map[string]Term
	// Boolean is nil for a SELECT.
	Boolean *bool
}

// A Term has the fields of the JSON results format. A plain string has no Datatype.
type Term struct {
	Type, Value, Datatype string
	Language              string `json:"xml:lang"`
}

// ParseResults reads the XML or the JSON format.
func ParseResults(document []byte) (r Results, err error) {
	if bytes.HasPrefix(bytes.TrimSpace(document), []byte("<")) {
		r, err = parseXML(document)
	} else {
		var read struct {
			Head    struct{ Vars []string }
			Results struct{ Bindings []map[string]Term }
			Boolean *bool
		}
		err = json.Unmarshal(document, &read)
		r = Results{append([]string(nil), read.Head.Vars...), append([]map[string]Term(nil), read.Results.Bindings...), read.Boolean}
	}
	slices.Sort(r.Variables)
	for _, row := range r.Rows {
		for name, term := range row {
			if term.Datatype == "http://www.w3.org/2001/XMLSchema#string" {
				term.Datatype = ""
			}
			row[name] = term
		}
	}
	return r, err
}

func parseXML(document []byte) (r Results, err error) {
	type name struct {
		Name string `xml:"name,attr"`
	}
	var read struct {
		XMLName   xml.Name `xml:"http://www.w3.org/2005/sparql-results# sparql"`
		Variables []name   `xml:"head>variable"`
		Boolean   *bool    `xml:"boolean"`
		Rows      []struct {
			Bindings []struct {
				name
				Term struct {
					XMLName  xml.Name
					Value    string `xml:",chardata"`
					Datatype string `xml:"datatype,attr"`
					Language string `xml:"lang,attr"`
				} `xml:",any"`
			} `xml:"binding"`
		} `xml:"results>result"`
	}
	err = xml.Unmarshal(document, &read)
	r.Boolean = read.Boolean
	for _, v := range read.Variables {
		r.Variables = append(r.Variables, v.Name)
	}
	for _, each := range read.Rows {
		row := map[string]Term{}
		for _, b := range each.Bindings {
			row[b.Name] = Term{b.Term.XMLName.Local, b.Term.Value, b.Term.Datatype, b.Term.Language}
		}
		r.Rows = append(r.Rows, row)
	}
	return r, err
}

// Check fails the test unless a reply in XML or JSON has the case's result, in its order if the query has one.
func (c Case) Check(t testing.TB, reply []byte) {
	t.Helper()
	var both [2]Results
	for i, document := range [][]byte{reply, []byte(c.Result)} {
		results, err := ParseResults(document)
		if err != nil {
			t.Fatalf("%v in\n%s", err, document)
		}
		both[i] = results
		if !strings.Contains(strings.ToUpper(c.Query), "ORDER BY") {
			slices.SortFunc(both[i].Rows, func(a, b map[string]Term) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
		}
		both[i].numberBlankNodes()
	}
	if !reflect.DeepEqual(both[0], both[1]) {
		t.Errorf("%s\ngot\n%s\nwant\n%s", c.Query, reply, c.Result)
	}
}

func (r Results) numberBlankNodes() {
	numbers := map[string]int{}
	for _, row := range r.Rows {
		for _, name := range slices.Sorted(maps.Keys(row)) {
			if term := row[name]; term.Type == "bnode" {
				if numbers[term.Value] == 0 {
					numbers[term.Value] = len(numbers) + 1
				}
				row[name] = Term{Type: "bnode", Value: fmt.Sprint(numbers[term.Value])}
			}
		}
	}
}
