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
		if !startsWhole(pair.From) || !startsWhole(pair.To) {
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

// startsWhole holds for every part of a UTF-8 text only if each part is UTF-8 by itself.
func startsWhole(text string) bool { return text == "" || utf8.RuneStart(text[0]) }

// DecodeBatch returns the pairs of a request, whose names share the request's memory.
func DecodeBatch(request *lcrv1.ReachableRequest) ([]adapter.Pair, error) {
	pairs, err := DecodePairs(request.GetPairs())
	if err != nil {
		return nil, err
	}
	for _, packed := range request.GetPacked() {
		names, lengths := packed.GetNames(), packed.GetLengths()
		for pairs = slices.Grow(pairs, len(lengths)/2); len(lengths) >= 2; lengths = lengths[2:] {
			middle, end := int(lengths[0]), int(lengths[0])+int(lengths[1])
			if end > len(names) || !startsWhole(names) || !startsWhole(names[middle:]) {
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
