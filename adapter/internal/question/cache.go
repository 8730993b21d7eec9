package question

import (
	"context"
	"encoding/binary"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A Cache holds at most cachedPlans plans, none whose question or names take over cachedQuestionBytes,
// and queries of at most cachedQueryBytes in all. Together these bound its memory.
const (
	cachedPlans         = 4096
	cachedQuestionBytes = 16 << 10
	cachedQueryBytes    = 32 << 20
)

// A Cache keeps the recent plans of one version of the graph. Its zero value is empty,
// and it is safe for many goroutines.
type Cache struct {
	once       sync.Once
	plans      *lru.Cache[cacheKey, *Plan[string]]
	queryBytes atomic.Int64
}

type cacheKey struct {
	Options
	avoid string
	// overIDs is the key that was given to Query.
	overIDs string
}

// Prepare is [Prepare] for a question that may have been asked before.
func (c *Cache) Prepare(ctx context.Context, q Question[string], data *dataset.Data, engine *core.Engine) (*Plan[string], error) {
	var avoid []byte
	for i := 0; i < len(q.Avoid) && len(avoid) <= cachedQuestionBytes; i++ {
		avoid = append(binary.AppendUvarint(avoid, uint64(len(q.Avoid[i]))), q.Avoid[i]...)
	}
	if len(q.Path)+len(avoid) > cachedQuestionBytes {
		return Prepare(ctx, q, byText(data), engine)
	}
	c.start()
	if plan, found := c.plans.Get(cacheKey{Options: q.Options, avoid: string(avoid)}); found {
		return plan, nil
	}
	// The caller's text may be a slice of something large, which the cache must not keep alive.
	copied := make([]string, len(q.Avoid))
	for i, node := range q.Avoid {
		copied[i] = strings.Clone(node)
	}
	q.Path, q.Avoid = strings.Clone(q.Path), copied
	plan, err := Prepare(ctx, q, byText(data), engine)
	if err == nil && keptNameBytes(plan) <= cachedQuestionBytes {
		c.add(cacheKey{Options: q.Options, avoid: string(avoid)}, plan)
	}
	return plan, err
}

// Query is engine.Prepare for a path over ids, which is made only if its key is not in the cache.
func (c *Cache) Query(key string, path func() core.Path, engine *core.Engine) (*core.Query, error) {
	if key == "" || len(key) > cachedQuestionBytes {
		return engine.Prepare(path())
	}
	c.start()
	if plan, found := c.plans.Get(cacheKey{overIDs: key}); found {
		return plan.query, nil
	}
	query, err := engine.Prepare(path())
	if err == nil {
		c.add(cacheKey{overIDs: strings.Clone(key)}, &Plan[string]{query: query})
	}
	return query, err
}

func (c *Cache) start() {
	c.once.Do(func() {
		// Only a size below one fails.
		c.plans, _ = lru.NewWithEvict(cachedPlans, func(_ cacheKey, plan *Plan[string]) { c.queryBytes.Add(-plan.query.Bytes()) })
	})
}

func (c *Cache) add(key cacheKey, plan *Plan[string]) {
	if present, _ := c.plans.ContainsOrAdd(key, plan); present {
		return
	}
	c.queryBytes.Add(plan.query.Bytes())
	for removed := true; removed && c.queryBytes.Load() > cachedQueryBytes; {
		_, _, removed = c.plans.RemoveOldest()
	}
}

// keptNameBytes is the memory of the names that a plan holds. With their prefixes expanded, they can be far longer than the question.
func keptNameBytes(plan *Plan[string]) (bytes int) {
	const perName = 32
	for _, name := range slices.Concat(plan.warnings.UnknownLabels, plan.warnings.UnknownNodes, slices.Collect(maps.Keys(plan.avoidedUnknown))) {
		bytes += perName + len(name)
	}
	return bytes
}
