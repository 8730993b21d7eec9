package httpapi

import (
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

var exportFiles = map[adapter.ExportFormat]struct{ contentType, name string }{
	adapter.ExportNQuads:   {"application/n-quads", "graph.nq"},
	adapter.ExportNTriples: {"application/n-triples", "graph.nt"},
	adapter.ExportTSV:      {"text/tab-separated-values; charset=utf-8", "graph.tsv"},
	adapter.ExportCSV:      {"text/csv; charset=utf-8", "graph.csv"},
	adapter.ExportSnapshot: {"application/octet-stream", "graph.lcr"},
}

// export is not under applyLimits, whose deadline would end a large export. The service admits it.
func (a *api) export(w http.ResponseWriter, r *http.Request) {
	request, err := parseExport(r.URL.RawQuery)
	if err != nil {
		WriteError(w, err)
		return
	}
	var body io.Writer
	var framed *gzip.Writer
	err = a.service.Export(r.Context(), request, func(header adapter.ExportHeader) (io.Writer, error) {
		setExportHeader(w.Header(), header)
		body = stallWriter{w, a.service.Limits().Stall()}
		if acceptsGzip(r) {
			// Gzip is here for its checksum and length, which pass any proxy, as HTTP trailers do not.
			// Compressing would take a core from the questions.
			w.Header().Set("Content-Encoding", "gzip")
			framed, _ = gzip.NewWriterLevel(body, gzip.NoCompression) // The level is valid.
			body = framed
		}
		w.WriteHeader(http.StatusOK)
		return body, nil
	})
	if err == nil && framed != nil {
		err = framed.Close()
	}
	switch {
	case err == nil:
	case body == nil:
		WriteError(w, err)
	default:
		slog.Warn("an export broke off", "cause", err)
		panic(http.ErrAbortHandler)
	}
}

func parseExport(query string) (request adapter.ExportRequest, err error) {
	parameters, err := url.ParseQuery(query)
	if err != nil {
		return request, refusal(http.StatusBadRequest, "the query string is malformed: %v", err)
	}
	for name, values := range parameters {
		if name != "format" && name != "at_least" || len(values) > 1 {
			return request, refusal(http.StatusBadRequest, `the parameter %.40q is unknown or repeated: an export takes "format" and "at_least"`, name)
		}
	}
	return adapter.ExportRequest{Format: adapter.ExportFormat(parameters.Get("format")), AtLeast: parameters.Get("at_least")}, nil
}

func setExportHeader(to http.Header, header adapter.ExportHeader) {
	file := exportFiles[header.Format]
	to.Set("Content-Type", file.contentType)
	to.Set("Content-Disposition", "attachment; filename="+file.name)
	to.Set("Lcr-Format", string(header.Format))
	to.Set("Lcr-Version", header.Version)
	for _, warning := range header.Warnings {
		// A warning may quote a name, which may hold any character.
		to.Add("Lcr-Warning", strings.ReplaceAll(url.PathEscape(warning), "%20", " "))
	}
}

func acceptsGzip(r *http.Request) bool {
	for entry := range strings.SplitSeq(strings.ToLower(strings.Join(r.Header.Values("Accept-Encoding"), ",")), ",") {
		coding, weight, weighted := strings.Cut(strings.ReplaceAll(entry, " ", ""), ";q=")
		if coding == "gzip" {
			value, _ := strconv.ParseFloat(weight, 64)
			return !weighted || value > 0
		}
	}
	return false
}

// A stallWriter fails a write that the client does not take in time.
type stallWriter struct {
	to    http.ResponseWriter
	limit time.Duration
}

func (w stallWriter) Write(data []byte) (int, error) {
	// It fails only if the connection has no deadlines. The server clears it at the end of the reply.
	_ = http.NewResponseController(w.to).SetWriteDeadline(time.Now().Add(w.limit))
	return w.to.Write(data)
}
