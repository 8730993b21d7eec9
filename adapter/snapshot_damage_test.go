package adapter_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// specimens returns small files that between them have every kind of section.
func specimens(t testing.TB) (files [][]byte) {
	few, _ := randomQuads(1, 20, 3, 3)
	many, _ := randomQuads(2, 24, 3, 1)
	rare := sourceFunc(func(ctx context.Context, into *adapter.Loader) error {
		into.Edge(0, into.Label([]byte("z")), 1)
		for i := range uint32(70) {
			into.Edge(i%7, into.Label([]byte{byte(i)}), i%7)
		}
		return many(ctx, into)
	})
	for _, service := range []*adapter.Service{
		startIndexed(t, few, adapter.Options{Precompute: []string{"ab*"}}),
		startIndexed(t, few, adapter.Options{Engine: core.Options{Index: core.LIPlus, Landmarks: new(3)}}),
		startIndexed(t, rare, adapter.Options{Engine: core.Options{Landmarks: new(2)}, Precompute: []string{"z*"}}),
	} {
		files = append(files, saved(t, service.Snapshot))
	}
	if !bytes.Contains(files[2], []byte("summary")) || !bytes.Contains(files[2], []byte("unlabelled")) || len(files[2]) > 1<<16 {
		t.Fatalf("the specimen of %d bytes is too large to edit, or lacks a guide", len(files[2]))
	}
	checkpoint, err := os.ReadFile("testdata/v1-checkpoint.lcr")
	if err != nil {
		t.Fatal(err)
	}
	return append(files, checkpoint)
}

// repair gives a file of one block valid checksums, from the documented layout alone.
func repair(file []byte) []byte {
	if body := len(file) - 4; body >= 28 {
		table := crc32.MakeTable(crc32.Castagnoli)
		binary.LittleEndian.PutUint32(file[24:], crc32.Checksum(file[:24], table))
		binary.LittleEndian.PutUint32(file[body:], crc32.Checksum(file[:body], table))
	}
	return file
}

func wantRefusal(t *testing.T, snapshot adapter.Snapshot, cause string) {
	t.Helper()
	_, err := adapter.Load(t.Context(), snapshot, adapter.LoadOptions{})
	if err == nil || !strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), `"lcr-adapter load"`) {
		t.Fatalf("got %v, want %q and a remedy", err, cause)
	}
}

func TestEveryFlippedByteAndEveryCutIsRefused(t *testing.T) {
	file := specimens(t)[0]
	mapped := onDisk(t, file)
	disk, err := os.OpenFile(mapped.Path, os.O_WRONLY, 0)
	must(t, err)
	defer func() { must(t, disk.Close()) }()
	for at := len(file) - 1; at >= 0; at-- {
		for _, cause := range []string{"is damaged", ""} {
			file[at] ^= 1 << (at % 8)
			_, err := disk.WriteAt(file[at:at+1], int64(at))
			if must(t, err); cause != "" {
				wantRefusal(t, mapped, cause)
				wantRefusal(t, streamed(file), cause)
			}
		}
	}
	wantRefusal(t, streamed(append(file, 0)), "goes on after its end")
	wantRefusal(t, onDisk(t, append(file, 0)), "goes on after its end")
	for length := len(file) - 1; length >= 0; length-- {
		must(t, disk.Truncate(int64(length)))
		wantRefusal(t, mapped, "is truncated")
		wantRefusal(t, streamed(file[:length]), "is truncated")
	}
}

func TestDamageInALaterBlockIsLocated(t *testing.T) {
	long := adapter.Edge{From: strings.Repeat("n", 10<<20), Label: "a", To: "n"}
	file := saved(t, startIndexed(t, edgeSource(long), adapter.Options{}).Snapshot)
	file[9<<20] ^= 1
	wantRefusal(t, onDisk(t, file), "bytes 9437184 to 10485759")
	wantRefusal(t, streamed(file), "bytes 9437184 to 10485759")
}

func TestFileOfALaterReleaseIsRefusedOnlyIfItMustBe(t *testing.T) {
	file := specimens(t)[0]
	// later raises the version in a directory entry.
	later := func(entry string) adapter.Snapshot {
		return streamed(repair(bytes.Replace(file, []byte(entry+"\x01"), []byte(entry+"\x02"), 1)))
	}
	wantRefusal(t, later("\x1a\n"), "too new for this release: it has format version 2")
	wantRefusal(t, later("\x05nodes\x01"), `too new for this release: it needs version 2 of section "nodes"`)
	wantRefusal(t, later("\x05graph\x01"), `too new for this release: it needs version 2 of section "graph"`)
	foreign := streamed(file)
	foreign.Notation = func([]byte) (adapter.Notation, error) { return nil, errors.ErrUnsupported }
	wantRefusal(t, foreign, "too new")
	wantRefusal(t, streamed([]byte("<a> <b> <c> .\n")), "not a snapshot")

	var warning string
	service := startIndexed(t, later("\x06pruned\x00"), adapter.Options{Load: adapter.LoadOptions{Warn: func(message string) { warning = message }}})
	if status := service.Status(); !strings.Contains(warning, "is built in memory") || status.Landmarks != status.Nodes {
		t.Errorf("warned %q, status %+v", warning, status)
	}
}

// interrogate puts every kind of question to a file, if it opens. It builds nothing.
func interrogate(ctx context.Context, file []byte) (opened bool) {
	dataset, err := adapter.Load(ctx, streamed(file), adapter.LoadOptions{})
	if err != nil {
		return false
	}
	g := dataset.Graph()
	engine, err := core.NewEngine(g, core.Options{})
	if err != nil {
		return true
	}
	engine.Close()
	reader := engine.Reader(ctx)
	defer reader.Close()
	var all []core.Vertex
	for v := range core.Vertex(g.Vertices()) {
		all = append(all, v)
		_, _, _ = dataset.Vertex(dataset.Name(v) + "x"[:v%2])
		dataset.Graphs(core.Edge{From: v})
	}
	for _, text := range []string{"ab*", "AB+", "abc+", "aC*", "z*", "\x01\x02\x03\x04\x05\x08\x09a*"} {
		path, _, _ := dataset.Path(text)
		query, err := engine.Prepare(path)
		if err != nil {
			continue
		}
		for _, from := range all {
			for to := from % 3; int(to) < len(all); to += 3 {
				_, _ = reader.Reachable(query, from, to)
			}
			_, _, _ = reader.Witness(query, from, 0)
			_ = reader.Reach(query, []core.Vertex{from}, func(reached []core.Vertex) error { dataset.Name(slices.Max(reached)); return nil })
		}
		_ = reader.Between(query, all, all, func([]core.Pair) error { return nil })
	}
	return true
}

func TestForgedByteNeverCausesAPanic(t *testing.T) {
	for i, file := range specimens(t) {
		opened, refused := 0, 0
		for at := 0; at < len(file); at += 37 {
			forged := slices.Clone(file)
			if forged[at] ^= 1 << (at % 7); interrogate(t.Context(), repair(forged)) {
				opened++
			} else {
				refused++
			}
		}
		if opened == 0 || refused == 0 {
			t.Errorf("file %d: %d forgeries opened and %d were refused", i, opened, refused)
		}
	}
}

// FuzzSnapshot applies edits, each a 16-bit place and a byte, to a specimen. For
// any other number than a specimen's, the edits are the file.
func FuzzSnapshot(f *testing.F) {
	files := specimens(f)
	for i := range files {
		f.Add(uint8(i), []byte{0, 4, 1}, true)
		f.Add(uint8(i), []byte{200, 0, 255, 0, 9, 0}, false)
	}
	f.Add(uint8(len(files)), files[1], true)
	f.Fuzz(func(t *testing.T, specimen uint8, edits []byte, forge bool) {
		file, intact := slices.Clone(edits), true
		if i := int(specimen) % (len(files) + 1); i < len(files) {
			for file = slices.Clone(files[i]); len(edits) >= 3; edits = edits[3:] {
				file[int(binary.LittleEndian.Uint16(edits))%len(file)] = edits[2]
			}
			intact = bytes.Equal(file, files[i])
		}
		if forge {
			repair(file)
		}
		if interrogate(t.Context(), file) && !intact && !forge {
			t.Error("a damaged file opened")
		}
	})
}
