package main

import (
	"os"
	"path/filepath"
)

// A snapshotCost is the cost of writing a snapshot, and of getting one answer from it.
type snapshotCost struct {
	seconds, peakBytes, bytes, answerSeconds float64
}

// writeSnapshot runs the load command once, in place of any earlier snapshot.
func (h *harness) writeSnapshot(data, index string, flags ...string) (cost snapshotCost, err error) {
	if err := os.RemoveAll(h.snapshotFile()); err != nil {
		return cost, err
	}
	load := h.command(h.binary, append([]string{"load", "--index", index, "--data", data, "-o", h.snapshotFile()}, flags...)...)
	cost.seconds, err = timed(load)
	if err != nil {
		return cost, err
	}
	cost.peakBytes = peakBytes(load)
	cost.bytes, err = fileBytes(h.snapshotFile())
	return cost, err
}

func (h *harness) snapshotFile() string { return filepath.Join(h.folder, "graph.lcr") }

// measureSnapshot returns the median times, and the highest peak.
func (h *harness) measureSnapshot(d input, index string, rounds int) (cost snapshotCost, err error) {
	data, err := h.graphFile(d)
	if err != nil {
		return cost, err
	}
	var loads []float64
	for range rounds {
		load, err := h.writeSnapshot(data, index)
		if err != nil {
			return cost, err
		}
		loads = append(loads, load.seconds)
		cost = snapshotCost{seconds: median(loads), peakBytes: max(cost.peakBytes, load.peakBytes), bytes: load.bytes}
	}
	from, to := "<urn:v:1>", "<urn:v:2>"
	if d.triples > 0 {
		from, to = "wd:Q1000", "wd:Q1074"
	}
	answers, err := h.timeCommands(5, "", []string{h.binary, "reach", "--data", h.snapshotFile(), "--from", from, "--to", to, "--path", "!()*"})
	if err != nil {
		return cost, err
	}
	cost.answerSeconds = answers[0]
	return cost, os.Remove(h.snapshotFile())
}

func newSnapshotTable() *table {
	return newTable(2, "Dump", "Index", "`load` s", "Snapshot MB", "Peak MB", "Bound MB", "First answer s", "Gain")
}

func (c snapshotCost) addTo(t *table, d input, index string) {
	t.add(d.String(), index, number(c.seconds), megabytes(c.bytes), megabytes(c.peakBytes), megabytes(2*c.bytes+200e6),
		number(c.answerSeconds), ratio(c.seconds, c.answerSeconds))
}

func snapshots(h *harness) (*table, error) {
	t := newSnapshotTable()
	er, pa := generated("er", 1e6, 6, 8), generated("pa", 1e6, 6, 8)
	for _, row := range []struct {
		dump  input
		index string
	}{{input{triples: gigabyteTriples}, "search"}, {input{triples: 2e6}, "auto"}, {er, "search"}, {er, "auto"}, {pa, "auto"}} {
		cost, err := h.measureSnapshot(row.dump, row.index, 1)
		if err != nil {
			return nil, err
		}
		cost.addTo(t, row.dump, row.index)
	}
	return t, nil
}

func growth(h *harness) (*table, error) {
	t := newSnapshotTable()
	var costs [2]snapshotCost
	for i, d := range []input{{triples: 5e6}, {triples: 50e6}} {
		cost, err := h.measureSnapshot(d, "search", []int{3, 1}[i])
		if err != nil {
			return nil, err
		}
		cost.addTo(t, d, "search")
		costs[i] = cost
	}
	small, large := costs[0], costs[1]
	t.add("growth", "", ratio(large.seconds, small.seconds), ratio(large.bytes, small.bytes), ratio(large.peakBytes, small.peakBytes), "",
		ratio(large.answerSeconds, small.answerSeconds), "")
	return t, nil
}
