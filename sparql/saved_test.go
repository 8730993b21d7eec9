package sparql_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

func compress(text string) string {
	var archive bytes.Buffer
	writer := gzip.NewWriter(&archive)
	writer.Name, writer.Comment, writer.Extra = "data", "comment", []byte("extra")
	_, _ = writer.Write([]byte(text)) // A bytes.Buffer does not fail.
	_ = writer.Close()
	return archive.String()
}

func asUTF16(order binary.AppendByteOrder, text string) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return string(encoded)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const mark = "\uFEFF"
	// Long enough for characters to straddle the blocks of each layer.
	clean := strings.Repeat("# café\n<a:s> <a:p> \"é 😀\" .\n", 300) + "<a:s> <a:p> <a:o> .\n"
	for name, content := range map[string]string{
		"clean":           clean,
		"mark":            mark + clean,
		"joined":          mark + clean + mark + clean,
		"crlf":            strings.ReplaceAll(clean, "\n", "\r\n"),
		"cr":              strings.ReplaceAll(clean, "\n", "\r"),
		"tabs":            strings.ReplaceAll(clean, "> ", ">\t"),
		"no last newline": strings.TrimSpace(clean),
		"utf-16le":        asUTF16(binary.LittleEndian, mark+clean),
		"utf-16be":        asUTF16(binary.BigEndian, mark+clean),
		"bare utf-16le":   asUTF16(binary.LittleEndian, clean),
		"bare utf-16be":   asUTF16(binary.BigEndian, clean),
		"gzip":            compress(clean),
		"gzip members":    compress(clean[:6]) + compress("") + compress(clean[6:]),
		"gzip utf-16":     compress(asUTF16(binary.LittleEndian, mark+clean)),
	} {
		t.Run(name, func(t *testing.T) {
			const want = `<a:s> "é 😀" <a:o>: 2`
			for _, file := range []string{"data.nt", "data.TTL", "data.nq.gz"} {
				wantSummary(t, sparql.Files{Paths: save(t, file, content)}, want)
			}
			wantSummary(t, sparql.Files{Paths: []string{"-"}, Stdin: iotest.OneByteReader(strings.NewReader(content))}, want)
		})
	}
}

func TestOtherContentIsNamed(t *testing.T) {
	const triple = "<a:s> <a:p> <a:o> .\n"
	badChecksum := []byte(compress(triple))
	badChecksum[len(badChecksum)-5]++
	for _, c := range [][2]string{
		{"<a:s> <a:p> \"caf\xE9\" .", "Latin-1"},
		{"\n<!DOCTYPE html>\n<html lang=en>", "an HTML page"},
		{"<html><head><title>404 Not Found</title></head></html>", "an HTML page"},
		{"<?xml version=\"1.0\"?>\n<html xmlns=\"http://www.w3.org/1999/xhtml\"><body/></html>", "an HTML page"},
		{"<?xml version=\"1.0\"?>\n<Error><Code>AccessDenied</Code></Error>", "a server's error message"},
		{`<Ontology xmlns="http://www.w3.org/2002/07/owl#"/>`, "OWL/XML"},
		{"Prefix(:=<a:>)\nOntology()", "functional or Manchester"},
		{"version https://git-lfs.github.com/spec/v1\n", "Git LFS"},
		{"PK\x03\x04\x14", "zip archive"},
		{compress("data.nt" + strings.Repeat("\x00", 250) + "ustar\x0000"), "tar archive"},
		{compress(compress(triple)), "compressed twice"},
		{compress(triple) + triple, "damaged"},
		{string(badChecksum), "damaged"},
		{"\xFF\xFE\x00\x00<\x00\x00\x00", "UTF-32"},
		{asUTF16(binary.BigEndian, triple) + "\x00", "half a character"},
		{asUTF16(binary.BigEndian, `<a:s> <a:p> "`) + "\xD8\x00" + asUTF16(binary.BigEndian, `" .`), "half a character"},
	} {
		for _, name := range []string{"data.nt", "data.ttl", "data.rdf", "data"} {
			wantRefusal(t, sparql.Files{Paths: save(t, name, c[0])}, c[1])
			wantRefusal(t, sparql.Files{Paths: save(t, name, c[0]), Lenient: true}, c[1])
		}
	}
	wantRefusal(t, sparql.Files{Paths: save(t, "data.jsonld", "<html>")}, "an HTML page")
	wantRefusal(t, sparql.Files{Paths: save(t, "data.JSON", "// note\n{}")}, "to start JSON-LD, found '/'")
	wantRefusal(t, piped(`{"error": "not found"}`), "no statement could be read")
}

// FuzzLoad checks that every printed name, typed back in, means its own node.
func FuzzLoad(f *testing.F) {
	const text = "PREFIX : <a:> :s :p 'é\t'@EN, [ :p _:_b ], 1 ."
	for _, seed := range []string{text, compress(text), asUTF16(binary.LittleEndian, text), "<html>", declaring("latin1") + inXML("\xE9"), inJSON("é")} {
		f.Add(seed)
	}
	for _, archive := range archives(f) {
		f.Add(archive)
	}
	f.Fuzz(func(t *testing.T, content string) {
		files := sparql.Files{Paths: []string{"-"}, Stdin: strings.NewReader(content), Base: "a:/", Lenient: true}
		dataset, err := adapter.Load(t.Context(), files, adapter.LoadOptions{})
		if err != nil {
			if !strings.Contains(err.Error(), "standard input:") {
				t.Fatalf("the error does not name its source: %v", err)
			}
			return
		}
		for v := range uint32(dataset.Graph().Vertices()) {
			if got, known, err := dataset.Vertex(dataset.Name(v)); got != v || !known || err != nil {
				t.Fatalf("%q is node %d, but reads as %d, %v, %v", dataset.Name(v), v, got, known, err)
			}
		}
	})
}
