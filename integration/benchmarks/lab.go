package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
)

// lab runs the built binary on graphs that it keeps in a temporary folder.
type lab struct {
	ctx    context.Context
	folder string
	// servers holds the running Neo4j with the jar, and the one without.
	servers map[bool]*neo4jtest.Server
}

func openLab(ctx context.Context) (*lab, error) {
	folder, err := os.MkdirTemp("", "lcr-benchmarks")
	if err != nil {
		return nil, err
	}
	l := &lab{ctx, folder, map[bool]*neo4jtest.Server{}}
	return l, l.command("go", "build", "-o", l.binary(), "./cmd/lcr-adapter").Run()
}

func (l *lab) binary() string { return filepath.Join(l.folder, "lcr-adapter") }

func (l *lab) command(program string, args ...string) *exec.Cmd {
	log.Println(filepath.Base(program), strings.Join(args, " "))
	cmd := exec.CommandContext(l.ctx, program, args...)
	cmd.Stderr = os.Stderr
	return cmd
}

// input is a graph, real or generated, and for a real one perhaps a query file.
type input struct {
	real, queries string

	model, skew              string
	vertices, degree, labels int
}

func generated(model string, vertices, degree, labels int) input {
	return input{model: model, skew: "exp", vertices: vertices, degree: degree, labels: labels}
}

func (in input) String() string {
	switch {
	case in.real != "" && in.queries == "":
		return in.real + ", drawn"
	case in.real != "":
		return in.real + ", " + in.queries
	}
	size := fmt.Sprint(in.vertices/1000, "k")
	if in.vertices >= 1e6 {
		size = fmt.Sprint(in.vertices/1e6, "M")
	}
	switch {
	case in.labels == 1:
		return fmt.Sprintf("%s %s, 1 label", in.model, size)
	case in.skew == "uniform":
		return fmt.Sprintf("%s %s, %d equal labels", in.model, size, in.labels)
	}
	return in.model + " " + size
}

var errNoRealGraphs = errors.New("set LCR_TEST_DATA to the folder that holds graphs/")

func realGraphs() (string, error) {
	root := os.Getenv("LCR_TEST_DATA")
	if root == "" {
		return "", errNoRealGraphs
	}
	return filepath.Join(root, "graphs"), nil
}

// flags returns the flags that name the input, generating it if need be.
func (l *lab) flags(in input) ([]string, error) {
	if in.real != "" {
		folder, err := realGraphs()
		flags := []string{"--data", filepath.Join(folder, in.real+".nt.gz")}
		if in.queries != "" {
			flags = append(flags, "--queries", filepath.Join(folder, in.real+"."+in.queries+".tsv.gz"))
		}
		return flags, err
	}
	file, err := os.Create(filepath.Join(l.folder, "graph.nt"))
	if err != nil {
		return nil, err
	}
	cmd := l.command(l.binary(), "generate", "--model", in.model, "--skew", in.skew, "--seed", "1",
		"--vertices", strconv.Itoa(in.vertices), "--degree", strconv.Itoa(in.degree), "--labels", strconv.Itoa(in.labels))
	cmd.Stdout = file
	// Without the sync, the kernel would write the file out during the measurement.
	return []string{"--data", file.Name()}, errors.Join(cmd.Run(), file.Sync(), file.Close())
}

func decode(cmd *exec.Cmd, into any) error {
	output, err := cmd.Output()
	if err != nil {
		return err
	}
	return json.Unmarshal(output, into)
}

type result struct {
	Index        string  `json:"index"`
	BuildSeconds float64 `json:"build_seconds"`
	IndexBytes   float64 `json:"index_bytes"`
	TrueNs       float64 `json:"true_ns"`
	FalseNs      float64 `json:"false_ns"`
	CountNs      float64 `json:"count_ns"`
	SetNs        float64 `json:"set_ns"`
}

// bench fails if an index gives a wrong answer, since the command does.
func (l *lab) bench(in input, flags ...string) ([]result, error) {
	source, err := l.flags(in)
	if err != nil {
		return nil, err
	}
	var report struct{ Results []result }
	err = decode(l.command(l.binary(), append(append([]string{"bench", "--json"}, flags...), source...)...), &report)
	return report.Results, err
}

type inspection struct {
	Edges         float64 `json:"edges"`
	Landmarks     float64 `json:"landmarks"`
	BuildSeconds  float64 `json:"build_seconds"`
	LandmarkBytes float64 `json:"landmark_bytes"`
}

func (l *lab) inspect(cores int, flags ...string) (inspection, error) {
	cmd := l.command(l.binary(), append([]string{"inspect", "--json"}, flags...)...)
	cmd.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(cores))
	var report inspection
	err := decode(cmd, &report)
	return report, err
}

// peakBytes is the most resident memory of a command that has ended.
func peakBytes(cmd *exec.Cmd) float64 {
	peak := float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	return peak
}

// goResult is one line of a Go benchmark, named Benchmark.../group/variant.
type goResult struct {
	group, variant string
	metrics        map[string]float64
}

func (l *lab) goBenchmark(pkg, name string) ([]goResult, error) {
	output, err := l.command("go", "test", "-run", "^$", "-bench", "^"+name+"$", "-benchtime", "1x", "-timeout", "1h", pkg).Output()
	if err != nil {
		return nil, fmt.Errorf("%w\n%s", err, output)
	}
	var results []goResult
	for line := range strings.Lines(string(output)) {
		fields := strings.Fields(line)
		if !strings.HasPrefix(line, name+"/") || len(fields) < 4 {
			continue
		}
		title := strings.TrimSuffix(fields[0], fmt.Sprint("-", runtime.GOMAXPROCS(0)))
		parts := strings.Split(strings.ReplaceAll(title, "_", " "), "/")
		r := goResult{parts[1], parts[2], map[string]float64{}}
		for i := 2; i+1 < len(fields); i += 2 {
			if r.metrics[fields[i+1]], err = strconv.ParseFloat(fields[i], 64); err != nil {
				return nil, err
			}
		}
		results = append(results, r)
	}
	return results, nil
}
