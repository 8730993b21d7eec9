package wire

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// EncodePairs copies the pairs into two lists.
func EncodePairs(pairs []adapter.Pair) *lcrv1.Pairs {
	message := &lcrv1.Pairs{Sources: make([]string, len(pairs)), Targets: make([]string, len(pairs))}
	for i, pair := range pairs {
		message.Sources[i], message.Targets[i] = pair.From, pair.To
	}
	return message
}

// DecodePairs fails if the two lists differ in length.
func DecodePairs(message *lcrv1.Pairs) ([]adapter.Pair, error) {
	sources, targets := message.GetSources(), message.GetTargets()
	if len(sources) != len(targets) {
		return nil, fmt.Errorf("%w pairs: %d sources but %d targets", adapter.ErrInvalid, len(sources), len(targets))
	}
	pairs := make([]adapter.Pair, len(sources))
	for i := range pairs {
		pairs[i] = adapter.Pair{From: sources[i], To: targets[i]}
	}
	return pairs, nil
}

// PackPairs returns nil if a name is not UTF-8.
func PackPairs(pairs []adapter.Pair) *lcrv1.PackedPairs {
	lengths, total := make([]uint32, 2*len(pairs)), 0
	for i, pair := range pairs {
		lengths[2*i], lengths[2*i+1] = uint32(len(pair.From)), uint32(len(pair.To))
		total += len(pair.From) + len(pair.To)
	}
	var names strings.Builder
	names.Grow(total)
	for _, pair := range pairs {
		if !startsAtRune(pair.From) || !startsAtRune(pair.To) {
			return nil
		}
		names.WriteString(pair.From)
		names.WriteString(pair.To)
	}
	if !utf8.ValidString(names.String()) {
		return nil
	}
	return &lcrv1.PackedPairs{Names: names.String(), Lengths: lengths}
}

// startsAtRune lets one check cover many names: if their concatenation is valid UTF-8 and
// each starts at a rune, then each is valid.
func startsAtRune(text string) bool { return text == "" || utf8.RuneStart(text[0]) }

// EncodeBatch splits a batch of any size into as many messages as it needs.
func EncodeBatch(query *lcrv1.Query, pairs []adapter.Pair) ([]*lcrv1.ReachableRequest, error) {
	var parts []*lcrv1.ReachableRequest
	for chunk := range Chunks(pairs, PairSize) {
		packed := PackPairs(chunk)
		if packed == nil {
			listed := EncodePairs(chunk)
			return nil, CheckText(listed.Sources, listed.Targets)
		}
		parts = append(parts, &lcrv1.ReachableRequest{Packed: []*lcrv1.PackedPairs{packed}})
	}
	if len(parts) == 0 {
		// An empty batch is sent too, so that its path is checked.
		parts = append(parts, new(lcrv1.ReachableRequest))
	}
	parts[0].Query = query
	return parts, nil
}

// DecodeBatch returns the pairs of a request, whose names share the request's memory.
func DecodeBatch(request *lcrv1.ReachableRequest) ([]adapter.Pair, error) {
	pairs, err := DecodePairs(request.GetPairs())
	if err != nil {
		return nil, err
	}
	for _, packed := range request.GetPacked() {
		names, lengths := packed.GetNames(), packed.GetLengths()
		pairs = slices.Grow(pairs, len(lengths)/2)
		for ; len(lengths) >= 2; lengths = lengths[2:] {
			middle, end := int(lengths[0]), int(lengths[0])+int(lengths[1])
			if end > len(names) || !startsAtRune(names) || !startsAtRune(names[middle:]) {
				break
			}
			pairs, names = append(pairs, adapter.Pair{From: names[:middle], To: names[middle:end]}), names[end:]
		}
		if len(lengths) > 0 || names != "" {
			return nil, fmt.Errorf("%w pairs: after pair %d, the packed lengths do not fit the names", adapter.ErrInvalid, len(pairs))
		}
	}
	return pairs, nil
}
