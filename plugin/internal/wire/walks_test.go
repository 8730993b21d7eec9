package wire

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

func TestPathsOfAnyLengthSurviveChunks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	text := strings.Repeat("abcdefg", 3000)
	name := func() string { return text[random.IntN(len(text)):] }
	var paths []adapter.ShortestPath
	for range 60 {
		path := adapter.ShortestPath{From: name(), To: name()}
		for i := range []int{0, 1, 3, 45, 120}[random.IntN(5)] {
			path.Edges = append(path.Edges, adapter.Edge{From: name(), Label: strconv.Itoa(i), To: name()})
		}
		paths = append(paths, path)
	}
	var decoder PathDecoder
	var decoded []adapter.ShortestPath
	for message := range EncodePaths(paths) {
		whole, err := decoder.Decode(message)
		if size := proto.Size(message); err != nil || size > ChunkBytes {
			t.Fatalf("a message of %d bytes gives %v", size, err)
		}
		for _, path := range whole {
			// A caller may append to a path without harm to the next.
			_ = append(path.Edges, adapter.Edge{})
		}
		decoded = append(decoded, whole...)
	}
	same := func(a, b adapter.ShortestPath) bool {
		return a.From == b.From && a.To == b.To && slices.Equal(a.Edges, b.Edges)
	}
	if !slices.EqualFunc(decoded, paths, same) {
		t.Errorf("%d paths came back different, as %d", len(paths), len(decoded))
	}
}

func TestResultsWhoseListsDoNotFitAreRefused(t *testing.T) {
	one := []string{"a"}
	for _, message := range []*lcrv1.PathsResponse{
		{Pairs: &lcrv1.Pairs{Sources: one}, Lengths: []uint64{0}},
		{Pairs: &lcrv1.Pairs{Sources: one, Targets: one}},
		{Pairs: &lcrv1.Pairs{Sources: one, Targets: one}, Lengths: []uint64{1}, Edges: &lcrv1.Edges{Sources: one, Targets: one}},
		{Edges: &lcrv1.Edges{Sources: one, Labels: one, Targets: one}},
	} {
		if paths, err := new(PathDecoder).Decode(message); err == nil {
			t.Errorf("%v gives %v", message, paths)
		}
	}
	if visits, err := DecodeVisits(&lcrv1.TreeResponse{Nodes: one, Previous: one, Labels: one}); err == nil {
		t.Errorf("a node without a depth gives %v", visits)
	}
}
