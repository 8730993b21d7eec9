package httpapi

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestLongListsAreCountedAndNotDecoded(t *testing.T) {
	s := start(t, chain{}, adapter.Limits{Batch: 1000}, Config{})
	ones := strings.Repeat("1,", 999_999) + "1"
	for _, c := range []struct {
		status       int
		phrase, line string
	}{
		{413, "1000000 nodes in a list, and the limit is 1000", `POST /v1/count {"path":"a*","from":[` + ones + `]}`},
		{413, "1000002 nodes to avoid", `POST /v1/count {"path":"a*","from":"x","avoid":[` + ones + `, "\\\",]", [1, {"a": 2, "b": 3}]]}`},
		{413, "300001 pairs", `POST /v1/reachable {"path":"a*","pairs":[` + strings.Repeat("[1,1],", 300_000) + `[1,1]]}`},
		{413, "250001 edges to add", `POST /v1/changes {"add":[` + strings.Repeat("[1,1,1],", 250_000) + `[1,1,1]]}`},
		{400, "entry 1: its length is 1000000", `POST /v1/reachable {"path":"a*","pairs":[[` + ones + `]]}`},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		s.want(c.status, c.phrase, c.line)
		runtime.ReadMemStats(&after)
		// Decoding the names would take over 30 times the body.
		if times := (after.TotalAlloc - before.TotalAlloc) / uint64(len(c.line)); times > 16 {
			t.Errorf("%.50s allocated %d times its size", c.line, times)
		}
	}
	s.want(200, `"count":1`, `POST /v1/count {"path":"a*","from":[`+ones[:2*1000-1]+`]}`)
}

func TestDecodingAListObeysTheDeadline(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	pairs := rows{width: 2, bounds: listBounds{ctx: ctx}}
	err := pairs.UnmarshalJSON([]byte("[" + strings.Repeat("[1,1],", 100_000) + "[1,1]]"))
	if !errors.Is(err, context.Canceled) || len(pairs.cells) > 10_000 {
		t.Errorf("got %v after %d names", err, len(pairs.cells))
	}
}

func TestLongNamesCountAsSeveralPairs(t *testing.T) {
	s := start(t, chain{}, adapter.Limits{Results: 10}, Config{})
	between := func(name string) string {
		return `POST /v1/between {"path":"a*","from":"` + name + `","to":"` + name + `"}`
	}
	s.want(200, `"pairs":[["nnn`, between(strings.Repeat("n", 1000)))
	s.want(413, "long names, and count as more results than the limit of 10", between(strings.Repeat("n", 2000)))
}

func TestAnErrorDoesNotEchoALargeRequest(t *testing.T) {
	if got := shorten("start" + strings.Repeat("é", 1<<20) + "the cause"); len(got) > 5000 || !strings.HasPrefix(got, "start") || !strings.HasSuffix(got, "éthe cause") {
		t.Errorf("got %d bytes: %.20s", len(got), got)
	}
}
