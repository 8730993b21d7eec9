package container

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/core"
)

func encode(t *testing.T, sections ...core.Section) []byte {
	t.Helper()
	var file File
	for _, section := range sections {
		file.AddSection(section)
	}
	var out bytes.Buffer
	if n, err := file.WriteTo(&out); err != nil || n != int64(out.Len()) {
		t.Fatalf("wrote %d bytes and reported %d, %v", out.Len(), n, err)
	}
	return out.Bytes()
}

// readers opens the same bytes in each way that there is.
var readers = map[string]func(*testing.T, []byte) ([]core.Section, error){
	"stream": func(t *testing.T, data []byte) ([]core.Section, error) {
		return Read(t.Context(), iotest.HalfReader(bytes.NewReader(data)))
	},
	"file": func(t *testing.T, data []byte) ([]core.Section, error) {
		path := filepath.Join(t.TempDir(), "file")
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		file, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = file.Close() }()
		sections, mapping, err := Open(t.Context(), file)
		t.Cleanup(mapping.Release)
		if (mapping != nil) != (err == nil) || slices.ContainsFunc(sections, func(s core.Section) bool { return s.Owner != any(mapping) }) {
			t.Errorf("the mapping is %p after %v, or does not own the sections", mapping, err)
		}
		return sections, err
	},
	"pipe": func(t *testing.T, data []byte) ([]core.Section, error) {
		out, in, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = out.Close() }()
		go func() { _, _ = in.Write(data); _ = in.Close() }()
		sections, mapping, err := Open(t.Context(), out)
		if mapping != nil {
			t.Error("a pipe was mapped")
		}
		return sections, err
	},
}

func TestRandomSectionsComeBackAligned(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 1))
		var want []core.Section
		for i := range random.IntN(5) {
			section := core.Section{Name: strings.Repeat("n", []int{0, 1, 7, 255}[i]), Version: random.Uint32(), Required: random.IntN(2) == 0}
			for range random.IntN(4) {
				part := make([]byte, []int{0, 1, 8, 4095, 4096, blockBytes - 3, blockBytes + 1}[random.IntN(7)])
				_, _ = rand.NewChaCha8([32]byte{byte(random.Uint32())}).Read(part)
				section.Parts = append(section.Parts, part)
			}
			want = append(want, section)
		}
		data := encode(t, want...)
		for name, read := range readers {
			got, err := read(t, data)
			same := func(a, b core.Section) bool {
				return a.Name == b.Name && a.Version == b.Version && a.Required == b.Required && slices.EqualFunc(a.Parts, b.Parts, bytes.Equal)
			}
			if err != nil || !slices.EqualFunc(got, want, same) {
				t.Fatalf("seed %d, %s: the sections differ; %v", seed, name, err)
			}
			for _, section := range got {
				for _, part := range section.Parts {
					alignment := uintptr(8)
					if name == "file" && len(part) >= 4096 {
						alignment = cacheLine
					}
					if len(part) > 0 && uintptr(unsafe.Pointer(&part[0]))%alignment != 0 || cap(part) != len(part) {
						t.Errorf("seed %d, %s: a part of %d bytes is misaligned, or can be appended to in place", seed, name, len(part))
					}
				}
			}
		}
	}
}

var small = core.Section{Name: "ab", Version: 3, Required: true, Parts: [][]byte{{1, 2, 3}, {4}}}

func TestTheLayoutIsTheDocumentedOne(t *testing.T) {
	data := encode(t, small)
	want := "894c43520d0a1a0a" + "01000000" + "01000000" + "5100000000000000" + hex.EncodeToString(little.AppendUint32(nil, checksum(data[:24]))) +
		"02" + "6162" + "01" + "03000000" + "02000000" + "4800000000000000" + "0300000000000000" + "5000000000000000" + "0100000000000000" +
		"010203" + "0000000000" + "04" + hex.EncodeToString(little.AppendUint32(nil, checksum(data[:0x51])))
	if got := hex.EncodeToString(data); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got := checksum([]byte("123456789")); got != 0xe3069283 {
		t.Errorf("the checksum is not CRC-32C: %x", got)
	}
}

func wantError(t *testing.T, what string, data []byte, text string) {
	t.Helper()
	for name, read := range readers {
		if _, err := read(t, data); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("%s, %s: got %v, want %q", what, name, err, text)
		}
	}
}

func TestEveryChangeOfAByteOrOfTheLengthIsNoticed(t *testing.T) {
	data := encode(t, small)
	for i := range data {
		flipped := slices.Clone(data)
		flipped[i] ^= 1 << (i % 8)
		wantError(t, fmt.Sprint("byte ", i), flipped, "is damaged")
		wantError(t, fmt.Sprint("length ", i), data[:i], "is truncated")
	}
	wantError(t, "a longer file", append(data, 0), "goes on after its end at byte 85")
}

func TestAMalformedFileWithValidChecksumsIsRefused(t *testing.T) {
	for what, c := range map[string]struct {
		at    int
		value byte
		want  string
	}{
		"a later format":         {8, 2, "too new for this release: it has format version 2"},
		"format 0":               {8, 0, "header is malformed"},
		"a huge body":            {23, 0xff, "header is malformed"},
		"more sections":          {12, 200, "directory is malformed"},
		"a long name":            {28, 200, "directory is malformed"},
		"more parts":             {36, 200, "directory is malformed"},
		"a misaligned part":      {40, 0x49, "directory is malformed"},
		"parts that overlap":     {56, 0x48, "directory is malformed"},
		"a part beyond the body": {64, 2, "directory is malformed"},
		"a length that wraps":    {71, 0xff, "directory is malformed"},
	} {
		data := encode(t, small)
		data[c.at] = c.value
		little.PutUint32(data[24:], checksum(data[:24]))
		little.PutUint32(data[len(data)-4:], checksum(data[:len(data)-4]))
		wantError(t, what, data, c.want)
	}
}

func TestAFalseLengthInTheHeaderAllocatesLittle(t *testing.T) {
	wantError(t, "a petabyte", header{body: 1 << 50}.encode(), "is truncated: it ends after 28 bytes")
}

func TestRecognise(t *testing.T) {
	for head, want := range map[string]bool{
		magic + "more": true, magic[:3]: true, "\x89LCR\n\x1a\n\x01": true, "xLCR\r\n\x1a\n": true,
		"": false, "<a> <b> <c> .": false, "\x89PNG\r\n\x1a\n": false,
	} {
		if got := Recognise([]byte(head)); got != want {
			t.Errorf("%q: got %v", head, got)
		}
	}
}

func TestReadStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Read(ctx, bytes.NewReader(encode(t, small))); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestValuesUndoesBytes(t *testing.T) {
	part := Bytes([]uint32{1, 2, 3})
	if values, whole := Values[uint32](part); !whole || !slices.Equal(values, []uint32{1, 2, 3}) {
		t.Errorf("got %v, %v", values, whole)
	}
	for length, want := range map[int]bool{0: true, 3: false, 8: true, 11: false} {
		if _, whole := Values[uint32](part[:length]); whole != want {
			t.Errorf("%d bytes: whole is %v", length, whole)
		}
	}
}
