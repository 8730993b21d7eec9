package main

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// A compressor's Close writes the end of the archive, and leaves the underlying writer open.
type compressor func(io.Writer) (io.WriteCloser, error)

var (
	exportFormats = map[string]adapter.ExportFormat{
		".nq": adapter.ExportNQuads, ".nquads": adapter.ExportNQuads, ".nt": adapter.ExportNTriples, ".ntriples": adapter.ExportNTriples,
		".tsv": adapter.ExportTSV, ".csv": adapter.ExportCSV,
	}
	compressors = map[string]compressor{".gz": newGzip, ".gzip": newGzip, ".zst": newZstd, ".zstd": newZstd, ".xz": newXZ}

	// No command writes these.
	otherTextExtensions    = []string{".ttl", ".turtle", ".trig", ".n3", ".rdf", ".rdfs", ".rdfxml", ".owl", ".xml", ".jsonld", ".json", ".obo"}
	otherArchiveExtensions = []string{".bz2", ".bzip2", ".zip", ".tar", ".tgz", ".7z", ".lz4"}
)

func newGzip(to io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(to), nil }

func newZstd(to io.Writer) (io.WriteCloser, error) {
	// An empty export needs a frame too, or it would look like a truncated archive.
	return zstd.NewWriter(to, zstd.WithZeroFrames(true))
}

func newXZ(to io.Writer) (io.WriteCloser, error) { return xz.NewWriter(to) }

// An outputName is what the name after -o says about the content. Both parts are in lower case, and may be empty.
type outputName struct{ extension, archive string }

func splitOutputName(path string) outputName {
	path = strings.ToLower(path)
	last := filepath.Ext(path)
	if compressors[last] == nil && !slices.Contains(otherArchiveExtensions, last) {
		return outputName{extension: last}
	}
	return outputName{filepath.Ext(strings.TrimSuffix(path, last)), last}
}

// checkForExport fails if the name promises other content than an export has.
func (n outputName) checkForExport(path string) error {
	switch {
	case n.extension == ".lcr":
		return usageError("-o %s: export writes text; for a snapshot, use 'lcr-adapter load'", path)
	case slices.Contains(otherTextExtensions, n.extension):
		return usageError("-o %s: export writes no %s; name the file .nq or .nt for RDF, and .tsv or .csv for any other graph", path, n.extension)
	case slices.Contains(otherArchiveExtensions, n.archive) || n.extension == ".tar":
		return usageError("-o %s: export writes no such archive; end the name in .nq, .tsv or .csv, and after that .gz, .zst or .xz", path)
	}
	return nil
}

// mismatchWithSnapshot says why the name would mislead if the file held a snapshot, or returns "".
func (n outputName) mismatchWithSnapshot() string {
	switch {
	case exportFormats[n.extension] != "" || slices.Contains(otherTextExtensions, n.extension) || n.extension == ".txt":
		return "load writes a binary snapshot, not " + n.extension + " text; name it .lcr, or use 'lcr-adapter export' for N-Quads or an edge table"
	case n.archive != "":
		return "load writes a snapshot, which is never a " + n.archive + " archive; name it .lcr, or use 'lcr-adapter export' for compressed text"
	}
	return ""
}
