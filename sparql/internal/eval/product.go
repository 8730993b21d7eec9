package eval

import (
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
)

// A productWalker can follow any closure. It searches breadth first over pairs of a node and a state
// of the path's automaton. For each transition, that takes time linear in the edges.
type productWalker struct {
	*execution
	tree     *path.Tree
	searches [2]*search
}

func (*productWalker) String() string { return "by a search of the product graph" }

type position struct{ node, state uint32 }

// A search is the working memory for one direction.
type search struct {
	*execution
	*automaton
	queue []position
	head  int
	seen  bitSet
	// ends has the nodes that have been reached in a final state, and pending those of them not yet yielded.
	ends    bitSet
	pending []id
	// heldRows is how much of the queue counts towards the limit on held rows.
	heldRows int
	// queued is for how long a queue memory has been set aside.
	queued int
}

func (w *productWalker) start(d direction, sources ...id) *search {
	if w.searches[d] == nil {
		w.searches[d] = &search{execution: w.execution, automaton: w.newAutomaton(w.tree, d)}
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
		s.queue = append(s.queue, at)
		if s.final[state] && s.ends.add(uint64(node)) {
			s.pending = append(s.pending, node)
		}
	}
}

func (s *search) exhausted() bool { return s.head == len(s.queue) }

// freeVisits is how often a search may visit each vertex, on average, before its queue counts as held rows.
const freeVisits = 4

// expand takes one position off the queue.
func (s *search) expand() error {
	at := s.queue[s.head]
	s.head++
	for _, state := range s.follow[at.state] {
		for d, allowed := range s.steps[state] {
			if allowed == nil {
				continue
			}
			err := s.neighbours(at.node, direction(d), allowed, func(_ core.Label, run []id) error {
				// The charge comes first, since one hub can fill the queue.
				const positionBytes = 32
				if err := s.chargePeak(&s.queued, len(s.queue)+len(run), positionBytes); err != nil {
					return err
				}
				s.visit(run, state)
				return s.addWork(len(run))
			})
			if err != nil {
				return err
			}
		}
	}
	if more := len(s.queue) - freeVisits*int(s.vertices) - s.heldRows; more > 0 {
		s.heldRows += more
		return s.hold(more, "a search of the product graph")
	}
	return nil
}

// clear takes time in proportion to what the search has seen, not to the graph.
func (s *search) clear() {
	for _, at := range s.queue {
		s.seen.remove(s.key(at))
		if s.final[at.state] {
			s.ends.remove(uint64(at.node))
		}
	}
	s.held -= s.heldRows
	s.queue, s.head, s.pending, s.heldRows = s.queue[:0], 0, s.pending[:0], 0
}

func (w *productWalker) reach(d direction, sources []id, yield func([]id) error) (count int, err error) {
	s := w.start(d, sources...)
	defer s.clear()
	for err == nil {
		if yield != nil && len(s.pending) > 0 {
			err = yield(s.pending)
		}
		count, s.pending = count+len(s.pending), s.pending[:0]
		if err != nil || s.exhausted() {
			break
		}
		err = s.expand()
	}
	return count, err
}

// connects searches from both ends in turn, so it costs at most about twice the cheaper of the two searches.
func (w *productWalker) connects(subject, object id) (found bool, cost pairCost, err error) {
	ahead, behind := w.start(forward, subject), w.start(backward, object)
	defer ahead.clear()
	defer behind.clear()
	for err == nil {
		found = ahead.ends.has(uint64(object)) || behind.ends.has(uint64(subject))
		if found || ahead.exhausted() || behind.exhausted() {
			break
		}
		if len(ahead.queue) <= len(behind.queue) {
			err = ahead.expand()
		} else {
			err = behind.expand()
		}
	}
	return found, pairCost{searches: 1}, err
}
