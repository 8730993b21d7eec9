package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

// errNoRival skips a section.
var errNoRival = errors.New("install serdi (Debian) and oxigraph (PyPI)")

// A dump is a file of the encyclopedia, or else of a generated graph.
type dump struct {
	triples int
	turtle  bool
	graph   input
}

func (d dump) String() string {
	switch {
	case d.triples == 0:
		return d.graph.String()
	case d.turtle:
		return fmt.Sprintf("encyclopedia %gM, Turtle", float64(d.triples)/1e6)
	}
	return fmt.Sprintf("encyclopedia %gM", float64(d.triples)/1e6)
}

func (l *lab) write(d dump) (path string, err error) {
	if d.triples == 0 {
		flags, err := l.flags(d.graph)
		if err != nil {
			return "", err
		}
		return flags[1], nil
	}
	if path = filepath.Join(l.folder, "graph.nt"); d.turtle {
		path = filepath.Join(l.folder, "graph.ttl")
	}
	file, err := os.Create(path)
	if err != nil {
		return "", err
	}
	return path, errors.Join(writeEncyclopedia(file, d.triples, d.turtle), file.Sync(), file.Close())
}

func fileBytes(path string) (float64, error) {
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	return float64(info.Size()), nil
}

func timed(cmd *exec.Cmd) (seconds float64, err error) {
	start := time.Now()
	err = cmd.Run()
	return time.Since(start).Seconds(), err
}

// takeTurns runs each command once a round, with its output going to the null
// device, and returns the median times. Before each run it removes the path.
func (l *lab) takeTurns(rounds int, path string, commands ...[]string) (medians []float64, err error) {
	times := make([][]float64, len(commands))
	for turn := range rounds * len(commands) {
		i := turn % len(commands)
		if err := os.RemoveAll(path); err != nil {
			return nil, err
		}
		seconds, err := timed(l.command(commands[i][0], commands[i][1:]...))
		if err != nil {
			return nil, err
		}
		times[i] = append(times[i], seconds)
	}
	for _, own := range times {
		medians = append(medians, median(own))
	}
	return medians, os.RemoveAll(path)
}

// race times a whole load of each dump against the best of a rival's commands.
func (l *lab) race(rival string, rounds int, dumps []dump, variants func(data, output string) [][]string) (*table, error) {
	if _, err := exec.LookPath(rival); err != nil {
		return nil, fmt.Errorf("%s is not on PATH: %w", rival, errNoRival)
	}
	t := newTable(1, "Dump", "MB", "`load` s", "`"+rival+"` s", "Gain")
	output := filepath.Join(l.folder, "output")
	for _, d := range dumps {
		data, err := l.write(d)
		if err != nil {
			return nil, err
		}
		commands := [][]string{{l.binary(), "load", "--index", "search", "--data", data, "-o", output}}
		for _, args := range variants(data, output) {
			commands = append(commands, append([]string{rival}, args...))
		}
		seconds, err := l.takeTurns(rounds, output, commands...)
		if err != nil {
			return nil, err
		}
		size, err := fileBytes(data)
		if err != nil {
			return nil, err
		}
		best := slices.Min(seconds[1:])
		t.add(d.String(), megabytes(size), number(seconds[0]), number(best), ratio(best, seconds[0]))
	}
	return t, nil
}

// gigabyteTriples of the encyclopedia take 1 GB as N-Triples.
const gigabyteTriples = 7_000_000

func againstSerdi(l *lab) (*table, error) {
	dumps := []dump{{triples: gigabyteTriples}, {triples: gigabyteTriples, turtle: true}, {graph: generated("er", 1e6, 6, 8)}}
	return l.race("serdi", 3, dumps, func(data, _ string) [][]string {
		return [][]string{{"-b", "-f", "-l", "-o", "ntriples", data}, {"-b", "-f", "-l", "-o", "turtle", data}}
	})
}

func againstOxigraph(l *lab) (*table, error) {
	return l.race("oxigraph", 1, []dump{{triples: gigabyteTriples}}, func(data, output string) [][]string {
		return [][]string{{"load", "--location", output, "--file", data}, {"load", "--lenient", "--location", output, "--file", data}}
	})
}
