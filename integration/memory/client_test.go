package memory

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

type sidecar struct{ *sidecartest.Server }

type object = map[string]any

var client = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 100}}

// call posts the body, or gets if it is nil.
func (s sidecar) call(path string, body object, reply any) error {
	var response *http.Response
	encoded, err := json.Marshal(body)
	if err == nil && body == nil {
		response, err = client.Get(s.URL(path))
	} else if err == nil {
		response, err = client.Post(s.URL(path), "application/json", bytes.NewReader(encoded))
	}
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }() // Nothing is written to it.
	text, err := io.ReadAll(response.Body)
	switch {
	case err != nil:
		return err
	case response.StatusCode != http.StatusOK:
		return fmt.Errorf("%s: %s", response.Status, text)
	}
	return json.Unmarshal(text, reply)
}

var refusal = regexp.MustCompile(`(^429 |code = ResourceExhausted).*not enough memory`)

func refusedForMemory(err error) bool { return refusal.MatchString(err.Error()) }

func (s sidecar) status(t *testing.T) (status adapter.Status) {
	t.Helper()
	must(t, s.call("/v1/status", nil, &status))
	return status
}

// patience is long because a rebuild that finds no room among the requests is put off, and tried again later.
const patience = 12 * time.Minute

// await returns the first status for which done holds.
func (s sidecar) await(t *testing.T, done func(adapter.Status) bool) adapter.Status {
	t.Helper()
	for start := time.Now(); ; time.Sleep(50 * time.Millisecond) {
		status := s.status(t)
		if done(status) {
			return status
		}
		if time.Since(start) > patience {
			t.Fatalf("the status stays %+v", status)
		}
	}
}

func isReady(status adapter.Status) bool { return status.Phase == adapter.Ready }

// An asker asks random questions, and returns an error for a wrong answer.
type asker struct {
	sidecar
	shape
	grpc   *host.Client
	random *rand.Rand
}

var questions = map[string]func(asker) error{
	"reachable": asker.reachable, "count": asker.countNodes, "reach": asker.reach, "between": asker.between,
	"path": asker.path, "neighbourhood": asker.neighbourhood, "sparql": asker.sparql, "stream": asker.stream,
}

var errWrong = errors.New("wrong answer")

func check(err error, right bool, format string, args ...any) error {
	if err != nil || right {
		return err
	}
	return fmt.Errorf("%w: %s", errWrong, fmt.Sprintf(format, args...))
}

func (a asker) anyPath() string { return [...]string{firstLabel, allLabels}[a.random.IntN(2)] }

// source reaches up to so many nodes, or else nearly all.
func (a asker) source(most int) int {
	if a.random.IntN(8) == 0 {
		return 0
	}
	return a.nodes - 1 - a.random.IntN(most)
}

func (a asker) reachable() error {
	from, to := a.source(100_000), a.nodes-1-a.random.IntN(100_000)
	var reply struct{ Reachable []bool }
	err := a.call("/v1/reachable", object{"path": a.anyPath(), "pairs": [][2]string{{node(from), node(to)}}}, &reply)
	return check(err, len(reply.Reachable) == 1 && reply.Reachable[0] == a.reaches(from, to), "%d to %d: %v", from, to, reply)
}

func (a asker) countNodes() error {
	from := a.source(100_000)
	var reply struct{ Count int }
	err := a.call("/v1/count", object{"path": a.anyPath(), "from": node(from)}, &reply)
	return check(err, reply.Count == a.count(from), "%d reaches %d", from, reply.Count)
}

func (a asker) allReached(from int, nodes []string) bool {
	for _, name := range nodes {
		if !a.reaches(from, number(name)) {
			return false
		}
	}
	return true
}

func (a asker) reach() error {
	from := a.source(20_000)
	var reply struct{ Nodes []string }
	err := a.call("/v1/reach", object{"path": a.anyPath(), "from": node(from)}, &reply)
	return check(err, len(reply.Nodes) == a.count(from) && a.allReached(from, reply.Nodes), "%d reaches %d", from, len(reply.Nodes))
}

func (a asker) stream() error {
	from, count, right := a.source(20_000), 0, true
	_, err := a.grpc.Reach(context.Background(), adapter.Query{Path: a.anyPath()}, adapter.Set{Nodes: []string{node(from)}}, 0, func(nodes []string) error {
		count, right = count+len(nodes), right && a.allReached(from, nodes)
		return nil
	})
	return check(err, right && count == a.count(from), "%d reaches %d", from, count)
}

func (a asker) between() error {
	const side = 70
	first, want := a.nodes-side-a.random.IntN(20_000), 0
	var from, to []string
	for i := range side {
		from, to = append(from, node(first+i)), append(to, node(first+i))
		want += min(a.count(first+i), side-i)
	}
	var reply struct{ Pairs [][2]string }
	err := a.call("/v1/between", object{"path": a.anyPath(), "from": from, "to": to}, &reply)
	right := len(reply.Pairs) == want
	for _, pair := range reply.Pairs {
		right = right && a.reaches(number(pair[0]), number(pair[1]))
	}
	return check(err, right, "%d pairs from %d on, want %d", len(reply.Pairs), first, want)
}

func (a asker) path() error {
	from, to := a.source(5000), a.nodes-1
	var reply struct{ Edges [][3]string }
	err := a.call("/v1/path", object{"path": a.anyPath(), "from": node(from), "to": node(to)}, &reply)
	at := from
	for _, edge := range reply.Edges {
		if number(edge[0]) == at && a.reaches(at, number(edge[2])) {
			at = number(edge[2])
		}
	}
	return check(err, (at == to) == a.reaches(from, to), "a path from %d to %d ends at %d", from, to, at)
}

func (a asker) neighbourhood() error {
	from := a.source(100_000)
	var reply struct{ Nodes []any }
	err := a.call("/v1/neighbourhood", object{"path": a.anyPath(), "from": node(from), "limit": 20}, &reply)
	return check(err, len(reply.Nodes) == min(20, a.count(from)), "%d has %d near it", from, len(reply.Nodes))
}

func (a asker) sparql() error {
	from := a.source(20_000)
	pattern := [...]string{firstLabel, "(<urn:p:0>/<urn:p:0>?)*"}[a.random.IntN(2)]
	query := fmt.Sprintf("SELECT (COUNT(DISTINCT ?x) AS ?n) { %s %s ?x }", node(from), pattern)
	var reply struct {
		Results struct {
			Bindings []struct{ N struct{ Value string } }
		}
	}
	err := a.call("/sparql?query="+url.QueryEscape(query), nil, &reply)
	rows := reply.Results.Bindings
	return check(err, len(rows) == 1 && rows[0].N.Value == strconv.Itoa(a.count(from)), "%s: %v", query, rows)
}

// change makes the change of a round, which alters no answer of the shape, and checks that it is seen.
// It adds edges from new nodes and beside old walks, and removes half of those of the round before.
func (a asker) change(round int) error {
	edges := func(round, step int) (list [][3]string) {
		random := rand.New(rand.NewPCG(2, uint64(round)))
		for i := range 20 {
			from, to := random.IntN(a.nodes-2), random.IntN(a.nodes)
			beside := [3]string{node(from), "<urn:p:0>", node(from + 2)}
			if a.star {
				beside = [3]string{node(0), "<urn:p:1>", node(from + 1)}
			}
			if i%step == 0 {
				list = append(list, [3]string{fmt.Sprintf("<urn:new:%d:%d>", round, i), "<urn:p:0>", node(to)}, beside)
			}
		}
		return list
	}
	added := edges(round, 1)
	var reply struct {
		Version   string
		Reachable []bool
	}
	if err := a.call("/v1/changes", object{"add": added, "remove": edges(round-1, 2)}, &reply); err != nil {
		return err
	}
	err := a.call("/v1/reachable", object{"path": "<urn:p:0>", "at_least": reply.Version, "pairs": [][2]string{{added[0][0], added[0][2]}}}, &reply)
	return check(err, len(reply.Reachable) == 1 && reply.Reachable[0], "the change of round %d is not seen", round)
}
