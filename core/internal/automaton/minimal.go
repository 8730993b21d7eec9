package automaton

import (
	"bytes"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// maxWork bounds the search for a minimal automaton to some milliseconds. It counts moves that are made or read.
const maxWork = 1 << 21

// A letter is one test, or all the labels and directions that no hop of the expression tells apart.
type letter struct {
	step Step
	test *Test
	// enters has the positions that the letter leads into.
	enters dense.Bits
}

func (p *positions) alphabet() (letters []letter) {
	byKey := map[string]int{}
	find := func(key string, enters dense.Bits) *letter {
		if _, known := byKey[key]; !known {
			byKey[key], letters = len(letters), append(letters, letter{enters: enters})
		}
		return &letters[byKey[key]]
	}
	for direction := range 2 {
		// unlisted has the positions that take the labels which no hop lists, and differs those that treat a label otherwise.
		unlisted, differs := make(dense.Bits, p.words), map[uint32]dense.Bits{}
		for state, leaf := range p.leaves[1:] {
			if leaf.Step[direction].Except {
				unlisted.Add(uint32(state + 1))
			}
			for _, label := range leaf.Step[direction].List {
				if differs[label] == nil {
					differs[label] = make(dense.Bits, p.words)
				}
				differs[label].Add(uint32(state + 1))
			}
		}
		listed := slices.Sorted(maps.Keys(differs))
		find(string(dense.Memory(unlisted)), unlisted).step[direction] = Labels{listed, true}
		for _, label := range listed {
			enters := differs[label]
			for i, word := range unlisted {
				enters[i] ^= word
			}
			own := &find(string(dense.Memory(enters)), enters).step[direction]
			own.List = append(own.List, label)
		}
	}
	byKey = map[string]int{}
	for state, leaf := range p.leaves[1:] {
		if leaf.Op == Stay {
			own := find(string(leaf.Test.appendKey(nil)), make(dense.Bits, p.words))
			own.test = leaf.Test
			own.enters.Add(uint32(state + 1))
		}
	}
	return letters
}

// A table is a deterministic automaton over letters. Each state's moves are in the order of their letters.
type table []row

type row struct {
	final bool
	moves []cell
}

type cell struct{ letter, to int }

// minimal returns the minimal deterministic automaton, with its states and moves in an order that depends only
// on the walks that it matches. It gives up if that has far more states than the expression has steps.
func (p *positions) minimal() (machine, bool) {
	letters, work := p.alphabet(), 0
	t, ok := p.determinise(letters, &work)
	if !ok {
		return nil, false
	}
	t.trim()
	group, ok := t.equivalents(&work)
	if !ok {
		return nil, false
	}
	var m machine
	queue, number := []int{0}, map[int]int{group[0]: 0}
	for moves := 0; len(m) < len(queue); {
		old := t[queue[len(m)]]
		own := state{old.final, old.transitions(letters, group)}
		for i, move := range own.moves {
			if _, known := number[group[move.to]]; !known {
				number[group[move.to]], queue = len(queue), append(queue, move.to)
			}
			own.moves[i].to, moves = number[group[move.to]], moves+move.weight()
		}
		if moves > maxMoves {
			return nil, false
		}
		m = append(m, own)
	}
	return m, true
}

// determinise is the subset construction.
func (p *positions) determinise(letters []letter, work *int) (t table, ok bool) {
	start := make(dense.Bits, p.words)
	start.Add(0)
	sets, number := []dense.Bits{start}, map[string]int{}
	follow, next := make(dense.Bits, p.words), make(dense.Bits, p.words)
	for len(t) < len(sets) {
		var own row
		clear(follow)
		for position := range sets[len(t)].All() {
			follow.Merge(p.follow[position])
			own.final, *work = own.final || p.final.Has(position), *work+1
		}
		for i := range letters {
			var entered uint64
			for w, word := range letters[i].enters {
				next[w] = follow[w] & word
				entered |= next[w]
			}
			if entered == 0 {
				continue
			}
			to, known := number[string(dense.Memory(next))]
			if !known {
				to, sets = len(sets), append(sets, slices.Clone(next))
				number[string(dense.Memory(next))] = to
			}
			own.moves = append(own.moves, cell{i, to})
		}
		if *work += len(letters); *work > maxWork || len(sets) > min(16+2*len(p.leaves), MaxSteps+1) {
			return nil, false
		}
		t = append(t, own)
	}
	return t, true
}

// trim removes the moves into states from which no final one can be reached.
func (t table) trim() {
	before, useful := make([][]int, len(t)), make([]bool, len(t))
	var queue []int
	for from, own := range t {
		for _, move := range own.moves {
			before[move.to] = append(before[move.to], from)
		}
		if own.final {
			useful[from], queue = true, append(queue, from)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, from := range before[queue[0]] {
			if !useful[from] {
				useful[from], queue = true, append(queue, from)
			}
		}
	}
	for i := range t {
		t[i].moves = slices.DeleteFunc(t[i].moves, func(move cell) bool { return !useful[move.to] })
	}
}

// equivalents gives the same number to states that match the same walks, by Moore's refinement.
func (t table) equivalents(work *int) (group []int, ok bool) {
	group, next := make([]int, len(t)), make([]int, len(t))
	var signature []byte
	for count, numbers := 0, map[string]int{}; *work <= maxWork; count = len(numbers) {
		clear(numbers)
		for i, own := range t {
			signature = append(signature[:0], byte(dense.One(own.final)))
			for _, move := range own.moves {
				signature = binary.AppendUvarint(binary.AppendUvarint(signature, uint64(move.letter)), uint64(group[move.to]))
			}
			number, known := numbers[string(signature)]
			if !known {
				number = len(numbers)
				numbers[string(signature)] = number
			}
			next[i], *work = number, *work+4+len(own.moves)
		}
		if group, next = next, group; len(numbers) == count {
			return group, true
		}
	}
	return nil, false
}

// transitions joins the hops that lead to equivalent states, and sorts the result.
func (r row) transitions(letters []letter, group []int) (moves []transition) {
	type hop struct {
		to     int
		labels [2][]Labels
	}
	var hops []hop
	for _, move := range r.moves {
		l := &letters[move.letter]
		if l.test != nil {
			moves = append(moves, transition{to: move.to, test: l.test})
			continue
		}
		i := slices.IndexFunc(hops, func(h hop) bool { return group[h.to] == group[move.to] })
		if i < 0 {
			i, hops = len(hops), append(hops, hop{to: move.to})
		}
		hops[i].labels = [2][]Labels{append(hops[i].labels[0], l.step[0]), append(hops[i].labels[1], l.step[1])}
	}
	for _, h := range hops {
		moves = append(moves, transition{to: h.to, step: Step{union(h.labels[0]), union(h.labels[1])}})
	}
	slices.SortFunc(moves, func(a, b transition) int { return bytes.Compare(a.appendKey(nil), b.appendKey(nil)) })
	return moves
}
