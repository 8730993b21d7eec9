// Package bench compares the speed of indexes and checks their answers.
package bench

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// Config says what to measure.
type Config struct {
	Indexes []core.Index
	// Options apply to every index.
	Options core.Options
	// Sets adds the times of set questions.
	Sets bool
}

// Result is the measurement of one index. A time is 0 when there was no such question.
type Result struct {
	Index        core.Index `json:"index"`
	BuildSeconds float64    `json:"build_seconds"`
	IndexBytes   int64      `json:"index_bytes"`
	TrueNs       float64    `json:"true_ns"`
	FalseNs      float64    `json:"false_ns"`
	Wrong        int        `json:"wrong"`
	CountNs      float64    `json:"count_ns,omitempty"`
	SetNs        float64    `json:"set_ns,omitempty"`
	Landmarks    int        `json:"landmarks"`
	Views        int        `json:"views"`
	Stopped      string     `json:"stopped,omitempty"`
}

const (
	// A path recurs if at least one question in this many has it.
	recurringOneIn = 100
	warmUpPasses   = 200
	warmUpTime     = 10 * time.Second
	// The indexes take turns, so that a change in the machine's speed affects all equally.
	rounds    = 5
	roundTime = 60 * time.Millisecond
	// A task that has taken longer than this in all is skipped in the remaining rounds.
	maxTaskTime = 5 * time.Second
)

// Run builds each index on all cores and then times it on one. A time is the
// mean over all questions of its kind, asked one by one in their given order,
// in the median round.
func Run(ctx context.Context, g *core.Graph, questions []Question, config Config) ([]Result, error) {
	var sets []setQuestion
	if config.Sets {
		var err error
		if sets, err = largeSets(ctx, g, questions); err != nil {
			return nil, err
		}
	}
	var candidates []*candidate
	for _, index := range config.Indexes {
		options := config.Options
		options.Index = index
		c, err := buildCandidate(ctx, g, options, questions, sets)
		if err != nil {
			return nil, fmt.Errorf("index %s: %w", index, err)
		}
		candidates = append(candidates, c)
	}
	runtime.GC()
	for round := range rounds {
		for i, c := range candidates {
			config.Options.Progress("timing", int64(round*len(candidates)+i), int64(rounds*len(candidates)))
			if err := c.timeRound(ctx); err != nil {
				return nil, err
			}
		}
	}
	results := make([]Result, len(candidates))
	for i, c := range candidates {
		status := c.engine.Status()
		results[i] = Result{
			Index: status.Index, BuildSeconds: status.BuildTime.Seconds(), IndexBytes: status.LandmarkBytes + status.ViewBytes,
			TrueNs: c.tasks[0].median(), FalseNs: c.tasks[1].median(), CountNs: c.tasks[2].median(), SetNs: c.tasks[3].median(),
			Landmarks: status.Landmarks, Views: len(status.Views), Stopped: status.Stopped,
		}
		for _, t := range c.tasks {
			results[i].Wrong += t.wrong
		}
	}
	return results, nil
}

// candidate is one index with its tasks: true pairs, false pairs, counts and sets.
type candidate struct {
	engine *core.Engine
	tasks  [4]task
}

// task is a list of questions. A pass asks each once and counts the wrong answers.
type task struct {
	size  int
	pass  func(*core.Reader) (wrong int, err error)
	wrong int
	times []float64
	spent time.Duration
}

type preparedPair struct {
	query    *core.Query
	from, to core.Vertex
}

func pairTask(pairs []preparedPair, want bool) task {
	return task{size: len(pairs), pass: func(r *core.Reader) (int, error) { return askPairs(r, pairs, want) }}
}

func askPairs(r *core.Reader, pairs []preparedPair, want bool) (wrong int, err error) {
	for _, pair := range pairs {
		got, err := r.Reachable(pair.query, pair.from, pair.to)
		if err != nil {
			return 0, err
		}
		if got != want {
			wrong++
		}
	}
	return wrong, nil
}

// recurring returns the paths that an application would be asking again and again.
func recurring(questions []Question) map[*core.Path]bool {
	uses, isRecurring := map[*core.Path]int{}, map[*core.Path]bool{}
	for _, q := range questions {
		uses[q.Path]++
		if uses[q.Path] > max(1, len(questions)/recurringOneIn) {
			isRecurring[q.Path] = true
		}
	}
	return isRecurring
}

// buildCandidate builds an index and brings it to its steady state. Only recurring paths
// are replayed for that, and no view is made afterwards. Otherwise the benchmark's
// own repetitions would cause views to be built for paths that are asked once.
func buildCandidate(ctx context.Context, g *core.Graph, options core.Options, questions []Question, sets []setQuestion) (*candidate, error) {
	engine, err := core.NewEngine(g, options)
	if err != nil {
		return nil, err
	}
	defer engine.Close()
	if err := engine.Build(ctx); err != nil {
		return nil, err
	}
	queries, isRecurring := map[*core.Path]*core.Query{}, recurring(questions)
	all, replayed := map[bool][]preparedPair{}, map[bool][]preparedPair{}
	for _, q := range questions {
		if queries[q.Path] == nil {
			if queries[q.Path], err = engine.Prepare(*q.Path); err != nil {
				return nil, err
			}
		}
		pair := preparedPair{queries[q.Path], q.From, q.To}
		all[q.Want] = append(all[q.Want], pair)
		if isRecurring[q.Path] {
			replayed[q.Want] = append(replayed[q.Want], pair)
		}
	}
	c := &candidate{engine: engine, tasks: [4]task{pairTask(all[true], true), pairTask(all[false], false), countTask(queries, sets), setTask(queries, sets)}}

	reader := engine.Reader(ctx)
	defer reader.Close()
	tasks, start := c.tasks, time.Now()
	for pass := 0; pass < warmUpPasses && time.Since(start) < warmUpTime && (options.Index == core.Auto || options.Index == core.Views); pass++ {
		options.Progress("warming up", int64(pass), warmUpPasses)
		for i, t := range tasks {
			wrong, err := t.pass(reader)
			if err != nil {
				return nil, err
			}
			c.tasks[i].wrong = max(c.tasks[i].wrong, wrong)
		}
		for engine.Status().Building && ctx.Err() == nil {
			time.Sleep(time.Millisecond)
		}
		tasks[0], tasks[1] = pairTask(replayed[true], true), pairTask(replayed[false], false)
	}
	return c, nil
}

func (c *candidate) timeRound(ctx context.Context) error {
	reader := c.engine.Reader(ctx)
	defer reader.Close()
	for i := range c.tasks {
		t := &c.tasks[i]
		if t.size == 0 || t.spent > maxTaskTime {
			continue
		}
		start, asked := time.Now(), 0
		for asked == 0 || time.Since(start) < roundTime {
			wrong, err := t.pass(reader)
			if err != nil {
				return err
			}
			t.wrong, asked = max(t.wrong, wrong), asked+t.size
		}
		elapsed := time.Since(start)
		t.times, t.spent = append(t.times, float64(elapsed)/float64(asked)), t.spent+elapsed
	}
	return nil
}

func (t *task) median() float64 {
	if len(t.times) == 0 {
		return 0
	}
	slices.Sort(t.times)
	return t.times[(len(t.times)-1)/2]
}
