package adapter

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/container"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/export"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/snapshot"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/statedir"
)

// ErrStateInUse means that another process holds the state directory.
var ErrStateInUse = statedir.ErrInUse

// An ExportFormat is a form in which a whole graph is written. Each can be loaded again.
type ExportFormat string

// The first two formats are for RDF, and the tables for any other graph.
const (
	ExportNQuads ExportFormat = export.NQuads
	// ExportNTriples is refused if a named graph has an edge.
	ExportNTriples ExportFormat = export.NTriples
	ExportTSV      ExportFormat = export.TSV
	ExportCSV      ExportFormat = export.CSV
	// ExportSnapshot is what [Service.Snapshot] writes.
	ExportSnapshot ExportFormat = "snapshot"
)

// An ExportRequest asks for the whole graph.
type ExportRequest struct {
	// Format, if it is empty, is N-Quads for RDF and otherwise TSV.
	Format ExportFormat
	// AtLeast and Patience are as in a [Query].
	AtLeast  string
	Patience *time.Duration
}

// An ExportHeader describes an export before its first byte.
type ExportHeader struct {
	Format  ExportFormat
	Version string
	// Warnings say what the export lacks, and what it takes to load it.
	Warnings []string
}

// Export writes one version of the graph, its changes included, to the writer that begin returns.
// It holds up no change, and makes no copy of the graph. After an error, what was written is not the whole.
//
// It counts as one running request. [Limits.Time] bounds only its wait for a version, so a
// front end must fail a write that takes longer than [Limits.Stall].
func (s *Service) Export(ctx context.Context, request ExportRequest, begin func(ExportHeader) (io.Writer, error)) error {
	switch request.Format {
	case "", ExportNQuads, ExportNTriples, ExportTSV, ExportCSV, ExportSnapshot:
	default:
		return dataset.Invalid("format", fmt.Errorf("%.40q is none of nquads, ntriples, tsv, csv and snapshot", request.Format))
	}
	pick := func(limited context.Context) (*readstate.State, error) {
		return s.store.AtLeast(limited, request.AtLeast, request.Patience)
	}
	_, err := s.read(ctx, "export", pick, func(_ context.Context, m *Moment) error {
		if request.Format == ExportSnapshot {
			return exportSnapshot(ctx, m.state, begin)
		}
		text, err := export.Prepare(m.state.Data, string(request.Format))
		if err != nil {
			return err
		}
		to, err := begin(ExportHeader{Format: ExportFormat(text.Format), Version: m.Version(), Warnings: text.Warnings})
		if err != nil {
			return err
		}
		return text.Write(ctx, to)
	})
	return err
}

func exportSnapshot(ctx context.Context, state *readstate.State, begin func(ExportHeader) (io.Writer, error)) error {
	file, err := capture(state)
	if err != nil {
		return err
	}
	to, err := begin(ExportHeader{Format: ExportSnapshot, Version: state.Token})
	if err != nil {
		return err
	}
	_, err = file.WriteTo(contextWriter{ctx, to})
	return err
}

// A contextWriter fails once its context has ended.
type contextWriter struct {
	ctx context.Context
	to  io.Writer
}

func (w contextWriter) Write(data []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.to.Write(data)
}

// Stall is how long the receiver of an export may take none of it, before the export is
// given up. It is a minute, or Time if that is longer.
func (l Limits) Stall() time.Duration { return max(time.Minute, l.Time) }

// NewSnapshotChecker returns a writer that verifies the snapshot that is written to it, without
// keeping it. Its Close fails unless that was whole and intact.
func NewSnapshotChecker() io.WriteCloser { return new(container.Checker) }

// capture returns the snapshot of a state, whose file must stay mapped until that is written.
func capture(state *readstate.State) (io.WriterTo, error) {
	version := state.Version
	// Services that open the snapshot will diverge, so they must not share this one's versions.
	if state.LocalVersions {
		version = dataset.Version{}
	}
	return snapshot.Capture(*state.Data.Names(), state.Engine, version, nil)
}
