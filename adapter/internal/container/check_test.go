package container_test

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/container"
)

func TestACheckerAgreesWithReading(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []int{0, 100, 1 << 20, 2<<20 + 5} {
		var file container.File
		var whole bytes.Buffer
		file.Add("part", 1, true, container.Array(bytes.Repeat([]byte{7}, size)))
		if _, err := file.WriteTo(&whole); err != nil {
			t.Fatal(err)
		}
		variants := [][]byte{whole.Bytes(), nil, append(slices.Clone(whole.Bytes()), 0)}
		for _, at := range []int{1, 9, 27, 28, random.IntN(whole.Len()), whole.Len() - 5, whole.Len() - 1} {
			damaged := slices.Clone(whole.Bytes())
			damaged[at] ^= 1
			variants = append(variants, damaged, whole.Bytes()[:at])
		}
		for i, data := range variants {
			var checker container.Checker
			var err error
			for piece := range slices.Chunk(data, 1+random.IntN(1+len(data)/10)) {
				_, writeErr := checker.Write(piece)
				err = cmp.Or(err, writeErr)
			}
			err = cmp.Or(err, checker.Close())
			if _, readErr := container.Read(t.Context(), bytes.NewReader(data)); (err == nil) != (i == 0) || (readErr == nil) != (i == 0) {
				t.Errorf("size %d, variant %d: the checker says %v, and reading %v", size, i, err, readErr)
			}
		}
	}
}
