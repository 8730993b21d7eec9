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

// errMissingTool skips a section.
var errMissingTool = errors.New("install serdi (Debian) and oxigraph (PyPI)")

func needTool(name string) error {
	if _, err := exec.LookPath(name); err != nil {
		return fmt.Errorf("%s is not on PATH: %w", name, errMissingTool)
	}
	return nil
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

// timeCommands runs each command once a round, with its output going to the null
// device, and returns the median times. Before each run it removes the path, if one is given.
func (h *harness) timeCommands(rounds int, path string, commands ...[]string) (medians []float64, err error) {
	times := make([][]float64, len(commands))
	for turn := range rounds * len(commands) {
		i := turn % len(commands)
		if err := os.RemoveAll(path); err != nil {
			return nil, err
		}
		seconds, err := timed(h.command(commands[i][0], commands[i][1:]...))
		if err != nil {
			return nil, err
		}
		times[i] = append(times[i], seconds)
	}
	for _, commandTimes := range times {
		medians = append(medians, median(commandTimes))
	}
	return medians, os.RemoveAll(path)
}

// compareLoads times a whole load of each dump, and the fastest of another tool's commands on it.
func (h *harness) compareLoads(tool string, rounds int, dumps []input, variants func(data, output string) [][]string) (*table, error) {
	if err := needTool(tool); err != nil {
		return nil, err
	}
	t := newTable(1, "Dump", "MB", "`load` s", "`"+tool+"` s", "Gain")
	output := filepath.Join(h.folder, "output")
	for _, d := range dumps {
		data, err := h.graphFile(d)
		if err != nil {
			return nil, err
		}
		commands := [][]string{{h.binary, "load", "--index", "search", "--data", data, "-o", output}}
		for _, args := range variants(data, output) {
			commands = append(commands, append([]string{tool}, args...))
		}
		seconds, err := h.timeCommands(rounds, output, commands...)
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

func againstSerdi(h *harness) (*table, error) {
	dumps := []input{{triples: gigabyteTriples}, {triples: gigabyteTriples, turtle: true}, generated("er", 1e6, 6, 8)}
	return h.compareLoads("serdi", 3, dumps, func(data, _ string) [][]string {
		return [][]string{{"-b", "-f", "-l", "-o", "ntriples", data}, {"-b", "-f", "-l", "-o", "turtle", data}}
	})
}

func againstOxigraph(h *harness) (*table, error) {
	return h.compareLoads("oxigraph", 1, []input{{triples: gigabyteTriples}}, func(data, output string) [][]string {
		return [][]string{{"load", "--location", output, "--file", data}, {"load", "--lenient", "--location", output, "--file", data}}
	})
}
