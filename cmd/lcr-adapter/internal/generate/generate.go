// Package generate makes random edge-labelled graphs for tests and benchmarks.
// The same Spec gives the same graph on every machine.
package generate

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
)

// Spec describes a graph.
type Spec struct {
	Model    string // pa, er, dag, chain, star or permissions
	Vertices int
	Degree   int // edges for each vertex; chain and star have one
	Labels   int
	Skew     string // exp or uniform
	Seed     uint64
}

// A model calls edge until it has made all edges or edge returns false.
type model func(s Spec, random *rand.Rand, edge func(from, to int) bool)

var models = map[string]model{"pa": preferentialAttachment, "er": erdosRenyi, "dag": randomDAG, "chain": chain, "star": star}

// Check reports what is wrong with s.
func (s Spec) Check() error {
	switch {
	case models[s.Model] == nil && s.Model != permissionsModel:
		return fmt.Errorf("unknown model %q: choose pa, er, dag, chain, star or permissions", s.Model)
	case s.Skew != "exp" && s.Skew != "uniform":
		return fmt.Errorf("unknown skew %q: choose exp or uniform", s.Skew)
	case s.Vertices < 2:
		return fmt.Errorf("a graph needs at least 2 vertices, not %d", s.Vertices)
	case s.Model == permissionsModel && s.Vertices < leastPermissionVertices:
		return fmt.Errorf("a permission graph needs at least %d vertices, not %d", leastPermissionVertices, s.Vertices)
	case s.Degree < 1:
		return fmt.Errorf("the degree must be at least 1, not %d", s.Degree)
	case s.Labels < 1 || s.Labels > math.MaxInt32:
		return fmt.Errorf("the number of labels must be between 1 and %d, not %d", math.MaxInt32, s.Labels)
	case s.Degree > math.MaxInt32/s.Vertices:
		return fmt.Errorf("%d vertices of degree %d make more than %d edges", s.Vertices, s.Degree, math.MaxInt32)
	}
	return nil
}

func (s Spec) edges() int {
	if s.Model == "chain" || s.Model == "star" {
		return s.Vertices - 1
	}
	return s.Vertices * s.Degree
}

// Write writes the graph as N-Triples over <urn:v:N> and <urn:p:N>. An edge
// may be drawn twice, and a vertex may get none. The Spec must have passed Check.
func Write(ctx context.Context, w io.Writer, s Spec, progress func(done, total int64)) (err error) {
	random := rand.New(rand.NewPCG(s.Seed, 0))
	out := bufio.NewWriterSize(w, 1<<16)
	if s.Model == permissionsModel {
		return writePermissions(ctx, out, s.Vertices, random, progress)
	}
	var done int64
	models[s.Model](s, random, func(from, to int) bool {
		line := strconv.AppendInt(append(out.AvailableBuffer(), "<urn:v:"...), int64(from), 10)
		line = strconv.AppendInt(append(line, "> <urn:p:"...), int64(s.label(random)), 10)
		line = strconv.AppendInt(append(line, "> <urn:v:"...), int64(to), 10)
		_, err = out.Write(append(line, "> .\n"...))
		done++
		if done%(1<<16) == 0 && err == nil {
			progress(done, int64(s.edges()))
			err = ctx.Err()
		}
		return err == nil
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

// label follows the LI+ paper for exp: an exponential variable with rate
// Labels/1.7, cut off at 1 and scaled to the labels. That makes
// each label 0.56 times as common as the one before.
func (s Spec) label(random *rand.Rand) int {
	if s.Skew == "uniform" {
		return random.IntN(s.Labels)
	}
	for {
		if label := int(random.ExpFloat64() * 1.7); label < s.Labels {
			return label
		}
	}
}

// In preferentialAttachment, each new vertex joins earlier ones with a
// chance in proportion to their degree, and each edge gets a random direction.
func preferentialAttachment(s Spec, random *rand.Rand, edge func(from, to int) bool) {
	ends := make([]uint32, 1, 2*s.edges())
	for v := 1; v < s.Vertices; v++ {
		earlier := len(ends)
		for range min(s.Degree, v) {
			w := ends[random.IntN(earlier)]
			for slices.Contains(ends[earlier:], w) {
				w = ends[random.IntN(earlier)]
			}
			ends = append(ends, uint32(v), w)
			from, to := v, int(w)
			if random.IntN(2) == 0 {
				from, to = to, from
			}
			if !edge(from, to) {
				return
			}
		}
	}
}

// erdosRenyi is the Erdős–Rényi model: each edge joins two vertices drawn uniformly.
func erdosRenyi(s Spec, random *rand.Rand, edge func(from, to int) bool) {
	for range s.edges() {
		from := random.IntN(s.Vertices)
		if !edge(from, (from+1+random.IntN(s.Vertices-1))%s.Vertices) {
			return
		}
	}
}

// randomDAG is erdosRenyi with every edge turned to follow a hidden random order.
func randomDAG(s Spec, random *rand.Rand, edge func(from, to int) bool) {
	order := random.Perm(s.Vertices)
	erdosRenyi(s, random, func(a, b int) bool { return edge(order[min(a, b)], order[max(a, b)]) })
}

func chain(s Spec, _ *rand.Rand, edge func(from, to int) bool) {
	for v := 1; v < s.Vertices; v++ {
		if !edge(v-1, v) {
			return
		}
	}
}

func star(s Spec, _ *rand.Rand, edge func(from, to int) bool) {
	for v := 1; v < s.Vertices; v++ {
		if !edge(0, v) {
			return
		}
	}
}
