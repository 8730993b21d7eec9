package adapter

import (
	"context"
	"math"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/admission"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/writer"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
)

// Charge sets aside so many bytes of the process's memory limit until the request ends. A front end calls it
// before it allocates for a body or for results, with a context from [Service.Admit]. It may wait for other
// requests, and its error then matches [ErrBusy]. It is cheap enough to call for each result.
func (s *Service) Charge(ctx context.Context, bytes int64) error {
	return admission.BusyIfShort(memory.Charge(ctx, bytes))
}

// reserveChange sets aside the memory for a change that has not been logged yet, or refuses it.
func (s *Service) reserveChange(ctx context.Context, record []byte) error {
	if !memory.Limited() {
		return nil
	}
	state, err := readstate.Acquire(s.store.Peek)
	if err != nil {
		return err
	}
	live, names := state.Live, state.Data.Names()
	var changes core.Changes
	var newNodes, newBytes int
	find := func(name []byte, action writer.Action) core.Vertex {
		if v, known := names.Nodes.Find(string(name)); known {
			return v
		}
		if action == writer.Add {
			newNodes, newBytes = newNodes+1, newBytes+len(name)
		}
		return math.MaxInt32
	}
	err = writer.EachEntry(record, func(action writer.Action, from, _, to []byte) {
		// A removal costs as much as an addition.
		changes.Add = append(changes.Add, core.Edge{From: find(from, action), To: find(to, action)})
	})
	// The record is copied for the log and for a backlog.
	otherBytes := 2*int64(len(record)) + names.Nodes.GrowthBytes(newNodes, newBytes)
	state.File.Release()
	if err != nil {
		return err
	}
	return live.Reserve(ctx, changes, otherBytes)
}
