package service

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// A question is a line of a case file. Want is its answer as the command line prints it, with
// spaces for tabs and ":" for "<urn:x:", and in the order of [inOrder]. Invalid is a part of its error.
type question struct {
	Ask, Path       string
	From, To, Avoid []string
	MaxHops         *int `json:"max_hops"`
	Limit           int
	Shortest        bool
	Want            []string
	Invalid         string
}

type frontEnd func(question) (lines []string, err error)

// Each file holds graph.ttl and questions.json. If it also holds before.ttl and change.json,
// the servers start from those, and must then agree with a load of graph.ttl.
func TestEveryFrontEndGivesTheAnswersOfTheCaseFiles(t *testing.T) {
	t.Parallel()
	paths, err := filepath.Glob("testdata/cases/*.txtar")
	if err != nil || len(paths) == 0 {
		t.Fatal("no case files", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			archive, err := txtar.ParseFile(path)
			must(t, err)
			folder, files := t.TempDir(), map[string][]byte{}
			for _, file := range archive.Files {
				files[file.Name] = file.Data
				save(t, folder, file.Name, "@prefix : <urn:x:> .\n"+string(file.Data))
			}
			frontEnds := startFrontEnds(t, folder, files["change.json"])
			for decoder := json.NewDecoder(bytes.NewReader(files["questions.json"])); decoder.More(); {
				var q question
				decoder.DisallowUnknownFields()
				must(t, decoder.Decode(&q))
				for _, name := range slices.Sorted(maps.Keys(frontEnds)) {
					got, err := frontEnds[name](q)
					got = inOrder(q, shortened(q, got))
					if (err != nil) != (q.Invalid != "") || !strings.Contains(fmt.Sprint(err), q.Invalid) || err == nil && !slices.Equal(got, q.Want) {
						t.Errorf("%s, %+v: got %q, %v", name, q, got, err)
					}
				}
			}
		})
	}
}

var shortNames = strings.NewReplacer("<urn:x:", ":", ">", "", "\t", " ")

// shortened also puts each of several paths on one line, with a comma before each edge.
func shortened(q question, lines []string) (short []string) {
	for _, line := range lines {
		if q.Ask == "paths" && strings.Count(line, "\t") == 2 {
			short[len(short)-1] += ", " + shortNames.Replace(line)
		} else {
			short = append(short, shortNames.Replace(line))
		}
	}
	return short
}

// inOrder sorts the lines whose order is not promised.
func inOrder(q question, lines []string) []string {
	if q.Ask != "path" && q.Ask != "tree" {
		slices.Sort(lines)
	}
	return lines
}

func startFrontEnds(t *testing.T, folder string, changeFile []byte) map[string]frontEnd {
	graph := filepath.Join(folder, "graph.ttl")
	flags := []string{"--data", graph}
	if changeFile != nil {
		flags = []string{"--data", filepath.Join(folder, "before.ttl"), "--writable"}
	}
	s := sidecartest.Start(t, nil, flags...)
	child, err := host.Launch(t.Context(), host.Config{Binary: sidecartest.Binary(t), Flags: flags})
	must(t, err)
	t.Cleanup(func() { _ = child.Close() })
	must(t, child.WaitReady(t.Context()))
	if changeFile != nil {
		var lists struct{ Add, Remove [][3]string }
		must(t, json.Unmarshal(changeFile, &lists))
		edges := func(rows [][3]string) (edges []adapter.Edge) {
			for _, row := range rows {
				edges = append(edges, adapter.Edge{From: row[0], Label: row[1], To: row[2]})
			}
			return edges
		}
		change := adapter.Change{Add: edges(lists.Add), Remove: edges(lists.Remove)}
		_, httpErr := postChange(t.Context(), s, change)
		_, grpcErr := child.Change(t.Context(), change)
		must(t, errors.Join(httpErr, grpcErr))
	}
	return map[string]frontEnd{
		"HTTP":                 overHTTP(t, s),
		"gRPC":                 overGRPC(t, attach(t, s)),
		"go-plugin":            overGRPC(t, child),
		"reach --data":         byCommand(t, "--data", graph),
		"reach --server, HTTP": byCommand(t, "--server", s.HTTP),
		"reach --server, gRPC": byCommand(t, "--server", s.GRPC),
	}
}

// truncated stands for a result that was cut, since which part comes is not promised.
func truncated(count int) []string { return []string{fmt.Sprint(count, " of more")} }

func joined(rows [][]string) (lines []string) {
	for _, row := range rows {
		lines = append(lines, strings.Join(row, "\t"))
	}
	return lines
}

func overHTTP(t *testing.T, s *sidecartest.Server) frontEnd {
	return func(q question) ([]string, error) {
		body := object{"path": q.Path, "from": q.From, "to": q.To, "avoid": q.Avoid, "max_hops": q.MaxHops}
		if q.Limit > 0 {
			body["limit"] = q.Limit
		}
		if q.Shortest {
			body["shortest"] = true
		}
		if q.Ask == "reachable" {
			body = with(with(with(body, "from", nil), "to", nil), "pairs", [][]string{{q.From[0], q.To[0]}})
		}
		switch r, err := post(t.Context(), s, q.Ask, body); {
		case err != nil && !strings.HasPrefix(err.Error(), "400 "):
			return []string{err.Error()}, nil
		case err != nil:
			return nil, err
		case r.Truncated:
			return truncated(len(r.Nodes) + len(r.Pairs) + len(r.Edges) + len(r.Paths)), nil
		case q.Ask == "reachable":
			return []string{strconv.FormatBool(r.Reachable[0])}, nil
		case q.Ask == "count":
			return []string{strconv.Itoa(r.Count)}, nil
		case q.Ask == "path":
			return append([]string{strconv.FormatBool(r.Edges != nil)}, joined(r.Edges)...), nil
		default:
			lines := joined(slices.Concat(r.Pairs, r.Edges))
			for _, node := range r.Nodes {
				lines = append(lines, string(node))
			}
			for _, path := range r.Paths {
				lines = append(append(lines, path.From+"\t"+path.To), joined(path.Edges)...)
			}
			return lines, nil
		}
	}
}

func overGRPC(t *testing.T, c *host.Client) frontEnd {
	return func(q question) (lines []string, err error) {
		ctx, query := t.Context(), adapter.Query{Path: q.Path, MaxHops: q.MaxHops, Avoid: q.Avoid}
		set := adapter.Set{Nodes: slices.Concat(q.From, q.To), Backward: q.From == nil}
		var summary adapter.Summary
		switch q.Ask {
		case "reachable":
			answers, _, err := c.Reachable(ctx, query, []adapter.Pair{{From: q.From[0], To: q.To[0]}})
			return []string{strings.Trim(fmt.Sprint(answers), "[]")}, err
		case "count":
			count, _, err := c.Count(ctx, query, set)
			return []string{strconv.Itoa(count)}, err
		case "path":
			witness, _, err := c.Witness(ctx, query, adapter.Pair{From: q.From[0], To: q.To[0]})
			return append([]string{strconv.FormatBool(witness.Found)}, joined(rows(witness.Edges))...), err
		case "reach":
			summary, err = c.Reach(ctx, query, set, q.Limit, func(nodes []string) error { lines = append(lines, nodes...); return nil })
		case "tree":
			summary, err = c.Tree(ctx, query, set, q.Limit, func(visits []adapter.Visit) error {
				for _, v := range visits {
					lines = append(lines, visitLine(v))
				}
				return nil
			})
		case "subgraph":
			summary, err = c.Subgraph(ctx, query, adapter.Ends{From: q.From, To: q.To, Shortest: q.Shortest}, q.Limit, func(edges []adapter.Edge) error {
				lines = append(lines, joined(rows(edges))...)
				return nil
			})
		case "paths":
			summary, err = c.Paths(ctx, query, q.From, q.To, q.Limit, func(paths []adapter.ShortestPath) error {
				for _, path := range paths {
					lines = append(append(lines, path.From+"\t"+path.To), joined(rows(path.Edges))...)
				}
				return nil
			})
		default:
			summary, err = c.Between(ctx, query, q.From, q.To, q.Limit, func(pairs []adapter.Pair) error {
				for _, pair := range pairs {
					lines = append(lines, pair.From+"\t"+pair.To)
				}
				return nil
			})
		}
		if summary.Truncated {
			lines = truncated(len(shortened(q, lines)))
		}
		return lines, err
	}
}

func byCommand(t *testing.T, source ...string) frontEnd {
	return func(q question) ([]string, error) {
		forms := map[string][]string{"count": {"--count"}, "path": {"--witness"}, "paths": {"--witness"}, "tree": {"--tree"}, "subgraph": {"--edges"}}
		flags := slices.Concat(source, []string{"--path", q.Path}, forms[q.Ask])
		if q.Shortest {
			flags = append(flags, "--shortest")
		}
		for flag, nodes := range map[string][]string{"--from": q.From, "--to": q.To, "--avoid": q.Avoid} {
			for _, node := range nodes {
				flags = append(flags, flag, node)
			}
		}
		if q.MaxHops != nil {
			flags = append(flags, "--max-hops", strconv.Itoa(*q.MaxHops))
		}
		if q.Limit > 0 {
			flags = append(flags, "--limit", strconv.Itoa(q.Limit))
		}
		output, log, status := reach(t, nil, "", flags...)
		switch lines := strings.FieldsFunc(output, func(r rune) bool { return r == '\n' }); {
		case status == 2:
			return nil, errors.New(log)
		case status != 0:
			return []string{log}, nil
		case strings.Contains(log, "truncated"):
			return truncated(len(shortened(q, lines))), nil
		default:
			return lines, nil
		}
	}
}
