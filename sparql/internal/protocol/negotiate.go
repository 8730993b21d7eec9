package protocol

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/results"
)

// A preference is what an Accept header says of one media type.
type preference struct {
	quality float64
	// precision is 3 for the type itself, 2 for type/*, 1 for */* and 0 for no mention.
	precision int
}

// negotiate picks the highest quality, then the type that is named most precisely, then the first in [results.Formats].
// Of the values of the parameter "results" it obeys only "spreadsheet", since some clients send others beside their Accept.
func negotiate(asked, headers []string) (format results.Format, mediaType string, err error) {
	if slices.Contains(asked, results.Spreadsheet.Name) {
		return results.Spreadsheet, "text/csv", nil
	}
	accept := strings.ToLower(strings.Join(headers, ","))
	if strings.TrimSpace(accept) == "" {
		accept = "*/*"
	}
	var best preference
	for _, each := range results.Formats {
		for i, offer := range each.MediaTypes {
			p := preferenceFor(offer, accept)
			// A wildcard matches only a format's registered type.
			if p.quality > 0 && (i == 0 || p.precision == 3) && (p.quality > best.quality || p.quality == best.quality && p.precision > best.precision) {
				format, mediaType, best = each, offer, p
			}
		}
	}
	if mediaType != "" {
		return format, mediaType, nil
	}
	var offers []string
	for _, each := range results.Formats {
		offers = append(offers, each.MediaTypes[:min(1, len(each.MediaTypes))]...)
	}
	return format, "", refusal(http.StatusNotAcceptable, "Accept allows none of %s", strings.Join(offers, ", "))
}

func preferenceFor(offer, accept string) (best preference) {
	for item := range strings.SplitSeq(accept, ",") {
		name, options, _ := strings.Cut(item, ";")
		precision := 0
		switch name = strings.TrimSpace(name); {
		case name == offer:
			precision = 3
		case name == "*/*" || name == "*":
			precision = 1
		case strings.HasSuffix(name, "/*") && strings.HasPrefix(offer, name[:len(name)-1]):
			precision = 2
		}
		if precision > best.precision {
			best = preference{quality(options), precision}
		}
	}
	return best
}

func quality(options string) float64 {
	for option := range strings.SplitSeq(options, ";") {
		if text, found := strings.CutPrefix(strings.TrimSpace(option), "q="); found {
			if q, err := strconv.ParseFloat(text, 64); err == nil {
				return q
			}
		}
	}
	return 1
}
