package core

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// The shares of the memory limit, as divisors.
const (
	// The default budget. A build takes several times the size of its index.
	budgetDivisor = 4
	// What a build leaves to requests, unless one request may need more.
	requestsDivisor = 8
	// What a change leaves to them at least.
	afterChangeDivisor = 32
	// An overlay of this size does not wait for its rebuild, and must leave room for it.
	overlayLimitDivisor = 32
)

// overlayEdgeBytes is about the most that a changed edge keeps: a leaf of the radix tree at each end, and its owner's records.
const overlayEdgeBytes = 1 << 10

func (e *Engine) hasLargeOverlay() bool {
	return int64(e.current.OverlayEdges())*overlayEdgeBytes > ledger.Limit()/overlayLimitDivisor
}

// keptFromBuilds returns the room that builds leave to requests.
func (e *Engine) keptFromBuilds() int64 {
	if !e.limited {
		return 0
	}
	return max(search.MostBytes*int64(e.current.Vertices), ledger.Limit()/requestsDivisor)
}

// roomForBuilds returns what a build could take. The figure is exact unless it is at least what is wanted.
func (e *Engine) roomForBuilds(wanted int64) int64 { return ledger.Room(wanted, e.keptFromBuilds()) }

// roomWithoutIndexes returns exactly what a build could take if the engine had no indexes.
func (e *Engine) roomWithoutIndexes() int64 {
	landmarks, views := e.indexBytes()
	return e.roomForBuilds(ledger.Unlimited) + landmarks + views
}

// buildAccount returns the context for a build. The caller must close it.
func (e *Engine) buildAccount(ctx context.Context) *ledger.Account {
	return &ledger.Account{Context: ctx, Keep: e.keptFromBuilds(), Background: true}
}

// indexBytes returns the size of the landmarks and of the views.
func (e *Engine) indexBytes() (landmarks, views int64) {
	e.locked(func() { landmarks, views = e.indexes.Bytes(), e.views.Status().Bytes })
	return landmarks, views
}

// Reserve sets aside, on the context's account of package memory, what Apply will need for the changes,
// and so many bytes more for the caller. An end that the graph lacks may have any higher number.
//
// It refuses changes that would leave no room for a question, or for the rebuild that frees
// the overlay. The error then matches memory.ErrShort, and a rebuild is tried at once.
func (l *Live) Reserve(ctx context.Context, c Changes, otherBytes int64) error {
	e, account := l.Engine(), ledger.From(ctx)
	if !e.limited || account == nil {
		return nil
	}
	keep := search.LeastBytes * int64(e.current.Vertices)
	// Once no rebuild can run in any case, changes may have its room.
	if e.hasLargeOverlay() && !e.options.shortages.has(rebuildShortage) {
		landmarks, views := e.indexBytes()
		keep = max(keep, e.current.FlatBytes()-landmarks-views)
	}
	keep = max(keep-ledger.Leeway(), ledger.Limit()/afterChangeDivisor)
	_, err := account.Reserve(ctx, ledger.Need{Bytes: e.changeBytes(c) + otherBytes, Keep: keep})
	if errors.Is(err, ledger.ErrShort) {
		l.urgent.Store(true)
		e.noteShortage(changeShortage, err)
		return fmt.Errorf("the change was not made: %w", err)
	}
	e.noteShortage(changeShortage, nil)
	return err
}

// changeBytes estimates what apply allocates. Each end gets a new list of its edges, and new nodes in the radix tree.
func (e *Engine) changeBytes(c Changes) int64 {
	const editBytes, treeBytes, treeBytesPerVertex = 256, 2 << 10, 50
	g, edges := e.current, len(c.Add)+len(c.Remove)
	var ends [2][]Vertex
	for _, edge := range slices.Concat(c.Add, c.Remove) {
		ends[0], ends[1] = append(ends[0], edge.From), append(ends[1], edge.To)
	}
	bytes := editBytes*edges + min(treeBytes*edges, treeBytesPerVertex*(g.Vertices+2*edges)) + 8*g.Labels() + g.Vertices/4*dense.One(g.Out.Patch == nil)
	for _, v := range slices.Compact(slices.Sorted(slices.Values(ends[0]))) {
		bytes += 4 * len(g.Out.Current(v))
	}
	for _, v := range slices.Compact(slices.Sorted(slices.Values(ends[1]))) {
		bytes += 4 * len(g.In.Current(v))
	}
	return int64(bytes)
}

// A shortage is a kind of work that the memory limit holds back.
type shortage int

const (
	indexShortage shortage = iota
	viewShortage
	rebuildShortage
	changeShortage
	shortageKinds
)

var shortageEffects = [shortageKinds]string{
	indexShortage: "the indexes are cut down", viewShortage: "a view was not built", rebuildShortage: "the rebuild is put off", changeShortage: "changes are refused",
}

// shortages holds the text of each that lasts. An engine passes it on to its successor.
type shortages struct {
	mu     sync.Mutex
	texts  [shortageKinds]string
	warned [shortageKinds]time.Time
}

func (s *shortages) has(kind shortage) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.texts[kind] != ""
}

func (s *shortages) String() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return strings.Join(slices.DeleteFunc(slices.Clone(s.texts[:]), func(text string) bool { return text == "" }), "; ")
}

// noteShortage puts a cause in the status, or clears it if that is nil. It warns when a shortage begins, at most once a minute.
func (e *Engine) noteShortage(kind shortage, cause error) {
	s, text := e.options.shortages, ""
	if cause != nil {
		text = fmt.Sprintf("%s: %v", shortageEffects[kind], cause)
	}
	s.mu.Lock()
	begins := s.texts[kind] == "" && text != "" && time.Since(s.warned[kind]) > time.Minute
	s.texts[kind] = text
	if begins {
		s.warned[kind] = time.Now()
	}
	s.mu.Unlock()
	if begins && e.options.Warn != nil {
		e.options.Warn(text)
	}
}
