package main

import (
	"errors"
	"os"
	"path/filepath"
)

// A snapshotCost is what it took to write a snapshot, and to get one answer from it.
type snapshotCost struct {
	seconds, peakBytes, bytes, answerSeconds float64
}

// measureSnapshot gives the median times, and the highest peak.
func (l *lab) measureSnapshot(d dump, index string, rounds int) (cost snapshotCost, err error) {
	data, err := l.write(d)
	if err != nil {
		return cost, err
	}
	snapshot := filepath.Join(l.folder, "graph.lcr")
	var loads, answers []float64
	for range rounds {
		load := l.command(l.binary(), "load", "--index", index, "--data", data, "-o", snapshot)
		if err := os.RemoveAll(snapshot); err != nil {
			return cost, err
		}
		seconds, err := timed(load)
		if err != nil {
			return cost, err
		}
		loads, cost.peakBytes = append(loads, seconds), max(cost.peakBytes, peakBytes(load))
	}
	question := []string{"reach", "--data", snapshot, "--from", "<urn:v:1>", "--to", "<urn:v:2>", "--path", "!()*"}
	if d.triples > 0 {
		question[4], question[6] = "wd:Q1000", "wd:Q1074"
	}
	for range 5 {
		seconds, err := timed(l.command(l.binary(), question...))
		if err != nil {
			return cost, err
		}
		answers = append(answers, seconds)
	}
	cost.seconds, cost.answerSeconds = median(loads), median(answers)
	cost.bytes, err = fileBytes(snapshot)
	return cost, errors.Join(err, os.Remove(snapshot))
}

func newSnapshotTable() *table {
	return newTable(2, "Dump", "Index", "`load` s", "Snapshot MB", "Peak MB", "Bound MB", "First answer s", "Gain")
}

func (c snapshotCost) addTo(t *table, d dump, index string) {
	t.add(d.String(), index, number(c.seconds), megabytes(c.bytes), megabytes(c.peakBytes), megabytes(2*c.bytes+200e6),
		number(c.answerSeconds), ratio(c.seconds, c.answerSeconds))
}

func snapshots(l *lab) (*table, error) {
	t := newSnapshotTable()
	er, pa := dump{graph: generated("er", 1e6, 6, 8)}, dump{graph: generated("pa", 1e6, 6, 8)}
	for _, row := range []struct {
		dump  dump
		index string
	}{{dump{triples: gigabyteTriples}, "search"}, {dump{triples: 2e6}, "auto"}, {er, "search"}, {er, "auto"}, {pa, "auto"}} {
		cost, err := l.measureSnapshot(row.dump, row.index, 1)
		if err != nil {
			return nil, err
		}
		cost.addTo(t, row.dump, row.index)
	}
	return t, nil
}

func growth(l *lab) (*table, error) {
	t := newSnapshotTable()
	var costs [2]snapshotCost
	for i, d := range []dump{{triples: 5e6}, {triples: 50e6}} {
		var err error
		if costs[i], err = l.measureSnapshot(d, "search", []int{3, 1}[i]); err != nil {
			return nil, err
		}
		costs[i].addTo(t, d, "search")
	}
	small, large := costs[0], costs[1]
	t.add("growth", "", ratio(large.seconds, small.seconds), ratio(large.bytes, small.bytes), ratio(large.peakBytes, small.peakBytes), "",
		ratio(large.answerSeconds, small.answerSeconds), "")
	return t, nil
}
