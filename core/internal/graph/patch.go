package graph

import (
	"slices"
	"sync/atomic"
)

const (
	leafSize   = 16
	branchSize = 64
)

type (
	leaf   [leafSize][]uint32
	branch [branchSize]*leaf
)

// Patch replaces the words of the vertices whose edges have changed. It is a
// radix tree that never changes: the next patch copies the nodes above what it
// replaces and shares the rest, so a reader needs no lock.
type Patch struct {
	root []*branch
	// touched has a bit for each vertex that this patch or any other of the same
	// arrays replaces. So most vertices need no walk down the tree.
	touched []atomic.Uint32
	// Writes counts how often a vertex has been replaced.
	Writes int
}

// Touches reports whether v may have been replaced. It is true for every vertex
// that the arrays lack.
func (p *Patch) Touches(v uint32) bool {
	return int(v/32) >= len(p.touched) || p.touched[v/32].Load()>>(v%32)&1 != 0
}

// Current returns the words of v, with any patch applied. They too have Slack spare capacity.
func (a *Adjacency) Current(v uint32) []uint32 {
	if p := a.Patch; p != nil && p.Touches(v) {
		if l := p.leaf(v); l != nil && l[v%leafSize] != nil {
			return l[v%leafSize]
		}
	}
	if int(v) >= len(a.Offsets)-1 {
		return a.Words[:0]
	}
	return a.Of(v)
}

// Fetch fills batch with the current words of each vertex. Finding them all before any is read lets their
// cache misses overlap. The caller must store the result, or the compiler may drop the reads that start those.
func (a *Adjacency) Fetch(vertices []uint32, batch [][]uint32) (prefetched uint32) {
	if patch := a.Patch; patch == nil {
		for i, v := range vertices {
			batch[i] = a.Of(v)
		}
	} else {
		for i, v := range vertices {
			if patch.Touches(v) {
				batch[i] = a.Current(v)
			} else {
				batch[i] = a.Of(v)
			}
		}
	}
	if len(vertices) > 2 {
		for _, words := range batch {
			prefetched += words[:1][0]
		}
	}
	return prefetched
}

func (p *Patch) leaf(v uint32) *leaf {
	if top := int(v / (leafSize * branchSize)); top < len(p.root) && p.root[top] != nil {
		return p.root[top][v/leafSize%branchSize]
	}
	return nil
}

// An edit adds a neighbour that a vertex lacks, or removes one that it has.
type edit struct {
	vertex, label, neighbour uint32
	remove                   bool
}

// patched returns the adjacency after the edits, which are sorted.
func (a Adjacency) patched(edits []edit, vertices int) Adjacency {
	writer := a.nextPatch(vertices)
	for len(edits) > 0 {
		v := edits[0].vertex
		count := 1
		for count < len(edits) && edits[count].vertex == v {
			count++
		}
		writer.put(v, a.rewrite(a.Current(v), edits[:count]))
		edits = edits[count:]
	}
	a.Patch = writer.Patch
	return a
}

// A patchWriter makes a patch. It takes vertices in rising order.
type patchWriter struct {
	*Patch
	lastBranch *branch
	lastLeaf   *leaf
}

func (a *Adjacency) nextPatch(vertices int) patchWriter {
	next := &Patch{root: make([]*branch, vertices/(leafSize*branchSize)+1)}
	if a.Patch != nil {
		copy(next.root, a.Patch.root)
		next.touched, next.Writes = a.Patch.touched, a.Patch.Writes
	} else {
		// Rounding down makes Touches true for the vertices past the end of the arrays.
		next.touched = make([]atomic.Uint32, (len(a.Offsets)-1)/32)
	}
	return patchWriter{Patch: next}
}

func (w *patchWriter) put(v uint32, words []uint32) {
	w.lastBranch = copyOnWrite(&w.root[v/(leafSize*branchSize)], w.lastBranch)
	w.lastLeaf = copyOnWrite(&w.lastBranch[v/leafSize%branchSize], w.lastLeaf)
	w.lastLeaf[v%leafSize] = words
	w.Writes++
	if int(v/32) < len(w.touched) {
		w.touched[v/32].Or(1 << (v % 32))
	}
}

// copyOnWrite replaces the tree node in a slot by a copy and returns that, unless the node is the last copy made.
func copyOnWrite[Node any](slot **Node, last *Node) *Node {
	if shared := *slot; shared == nil || shared != last {
		*slot = new(Node)
		if shared != nil {
			**slot = *shared
		}
	}
	return *slot
}

// rewrite merges one vertex's edits into its words. The result is never nil.
func (a *Adjacency) rewrite(words []uint32, edits []edit) []uint32 {
	out := runWriter{words: make([]uint32, 0, len(words)+2*len(edits)+Slack), shift: a.Shift}
	for len(words) > 0 {
		label, neighbours, rest := a.Split(words)
		for ; len(edits) > 0 && edits[0].label < label; edits = edits[1:] {
			out.add(edits[0].label, edits[0].neighbour)
		}
		for ; len(edits) > 0 && edits[0].label == label; edits = edits[1:] {
			at, _ := slices.BinarySearch(neighbours, edits[0].neighbour)
			if at == len(neighbours) {
				break
			}
			out.add(label, neighbours[:at]...)
			neighbours = neighbours[at:]
			if edits[0].remove {
				neighbours = neighbours[1:]
			} else {
				out.add(label, edits[0].neighbour)
			}
		}
		out.add(label, neighbours...)
		words = rest
	}
	for _, e := range edits {
		out.add(e.label, e.neighbour)
	}
	return slices.Grow(out.words, Slack)
}

// runWriter encodes neighbours that come in order.
type runWriter struct {
	words  []uint32
	header int // of the last run
	shift  uint8
}

func (w *runWriter) add(label uint32, neighbours ...uint32) {
	for len(neighbours) > 0 {
		count := len(w.words) - w.header - 1
		if count < 0 || count == 1<<w.shift || w.words[w.header]>>w.shift != label {
			w.header, count = len(w.words), 0
			w.words = append(w.words, 0)
		}
		taken := min(len(neighbours), 1<<w.shift-count)
		w.words[w.header] = label<<w.shift | uint32(count+taken-1)
		w.words, neighbours = append(w.words, neighbours[:taken]...), neighbours[taken:]
	}
}
