package eval

import (
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
)

// product is the walker for any closure. It searches the pairs of a node and a state of
// the path's automaton, breadth first, in time linear in the edges for each transition.
type product struct {
	*machine
	tree     *path.Tree
	searches [2]*search
}

func (*product) String() string { return "by a search of the product graph" }

type position struct{ node, state uint32 }

// A search is the working memory for one direction.
type search struct {
	*machine
	*automaton
	queue []position
	head  int
	seen  bitSet
	// ends has the nodes that have been reached in a final state, and fresh those not yet passed on.
	ends  bitSet
	fresh []id
	// counted is how much of the queue counts as held.
	counted int
}

func (w *product) start(d direction, sources ...id) *search {
	if w.searches[d] == nil {
		w.searches[d] = &search{machine: w.machine, automaton: w.newAutomaton(w.tree, d)}
	}
	s := w.searches[d]
	s.visit(sources, 0)
	return s
}

func (s *search) key(at position) uint64 {
	return uint64(at.node)*uint64(len(s.steps)) + uint64(at.state)
}

func (s *search) visit(nodes []id, state int) {
	for _, node := range nodes {
		at := position{node, uint32(state)}
		if !s.seen.add(s.key(at)) {
			continue
		}
		if s.queue = append(s.queue, at); s.final[state] && s.ends.add(uint64(node)) {
			s.fresh = append(s.fresh, node)
		}
	}
}

func (s *search) exhausted() bool { return s.head == len(s.queue) }

// freeStates is how often a search may visit each vertex, on average, before its queue counts as rows held.
const freeStates = 4

// expand takes one position off the queue.
func (s *search) expand() error {
	at := s.queue[s.head]
	s.head++
	for _, state := range s.follow[at.state] {
		for d, allowed := range s.steps[state] {
			err := s.neighbours(at.node, direction(d), allowed, func(_ core.Label, run []id) error {
				s.visit(run, state)
				return s.spend(len(run))
			})
			if err != nil {
				return err
			}
		}
	}
	if more := len(s.queue) - freeStates*int(s.vertices) - s.counted; more > 0 {
		s.counted += more
		return s.hold(more, "a search of the product graph")
	}
	return nil
}

// clear takes time in proportion to what the search has seen, not to the graph.
func (s *search) clear() {
	for _, at := range s.queue {
		if s.seen.remove(s.key(at)); s.final[at.state] {
			s.ends.remove(uint64(at.node))
		}
	}
	s.held -= s.counted
	s.queue, s.head, s.fresh, s.counted = s.queue[:0], 0, s.fresh[:0], 0
}

func (w *product) reach(d direction, sources []id, yield func([]id) error) (count int, err error) {
	s := w.start(d, sources...)
	defer s.clear()
	for err == nil {
		if count += len(s.fresh); yield != nil && len(s.fresh) > 0 {
			err = yield(s.fresh)
		}
		if s.fresh = s.fresh[:0]; err != nil || s.exhausted() {
			break
		}
		err = s.expand()
	}
	return count, err
}

// connects searches from both ends in turn, so it costs at most about twice the cheaper of the two.
func (w *product) connects(subject, object id) (found bool, cost effort, err error) {
	ahead, behind := w.start(forward, subject), w.start(backward, object)
	defer ahead.clear()
	defer behind.clear()
	for err == nil {
		if found = ahead.ends.has(uint64(object)) || behind.ends.has(uint64(subject)); found || ahead.exhausted() || behind.exhausted() {
			break
		}
		if len(ahead.queue) <= len(behind.queue) {
			err = ahead.expand()
		} else {
			err = behind.expand()
		}
	}
	return found, effort{searches: 1}, err
}
