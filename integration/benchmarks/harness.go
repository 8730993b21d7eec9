package main

import (
	"bufio"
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

// A harness runs the built binary on graphs that it keeps in a temporary folder.
type harness struct {
	ctx            context.Context
	folder, binary string
	// servers holds the running Neo4j servers, by whether they have the jar.
	servers map[bool]*neo4jtest.Server
}

func (h *harness) command(program string, args ...string) *exec.Cmd {
	log.Println(filepath.Base(program), strings.Join(args, " "))
	cmd := exec.CommandContext(h.ctx, program, args...)
	cmd.Stderr = os.Stderr
	return cmd
}

// An input is a real graph with or without one of its query files, a dump of the encyclopedia,
// or a generated graph.
type input struct {
	real, queries string

	triples int
	turtle  bool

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
	case in.turtle:
		return fmt.Sprintf("encyclopedia %gM, Turtle", float64(in.triples)/1e6)
	case in.triples > 0:
		return fmt.Sprintf("encyclopedia %gM", float64(in.triples)/1e6)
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

var testData = os.Getenv("LCR_TEST_DATA")

var errNoRealGraphs = errors.New("set LCR_TEST_DATA to the folder that holds graphs/")

// graphFile returns the path of the input's graph. A generated one replaces the one before it.
func (h *harness) graphFile(in input) (string, error) {
	if in.real != "" {
		if testData == "" {
			return "", errNoRealGraphs
		}
		return filepath.Join(testData, "graphs", in.real+".nt.gz"), nil
	}
	path := filepath.Join(h.folder, "graph.nt")
	if in.turtle {
		path = filepath.Join(h.folder, "graph.ttl")
	}
	return path, writeFile(path, func(file *bufio.Writer) error {
		if in.triples > 0 {
			return writeEncyclopedia(file, in.triples, in.turtle)
		}
		cmd := h.command(h.binary, "generate", "--model", in.model, "--skew", in.skew, "--seed", "1",
			"--vertices", strconv.Itoa(in.vertices), "--degree", strconv.Itoa(in.degree), "--labels", strconv.Itoa(in.labels))
		cmd.Stdout = file
		return cmd.Run()
	})
}

// queryFile returns the path of the input's queries, which are beside its graph.
func (in input) queryFile(graphFile string) string {
	return filepath.Join(filepath.Dir(graphFile), in.real+"."+in.queries+".tsv.gz")
}

// writeFile buffers what write produces, and reports the first error in writing it.
func writeFile(path string, write func(*bufio.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<20)
	// Without the sync, the kernel would write the file out during the measurement.
	return errors.Join(write(out), out.Flush(), file.Sync(), file.Close())
}

// decode runs a command that prints JSON.
func decode(cmd *exec.Cmd, into any) error {
	output, err := cmd.Output()
	if err != nil {
		return err
	}
	return json.Unmarshal(output, into)
}

type inspection struct {
	Edges         float64 `json:"edges"`
	Landmarks     float64 `json:"landmarks"`
	BuildSeconds  float64 `json:"build_seconds"`
	LandmarkBytes float64 `json:"landmark_bytes"`
}

func (h *harness) inspect(cores int, flags ...string) (inspection, error) {
	cmd := h.command(h.binary, append([]string{"inspect", "--json"}, flags...)...)
	cmd.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(cores))
	var report inspection
	err := decode(cmd, &report)
	return report, err
}

// peakBytes returns the peak resident memory of a command that has ended.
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

func (h *harness) goBenchmark(pkg, name string) ([]goResult, error) {
	output, err := h.command("go", "test", "-run", "^$", "-bench", "^"+name+"$", "-benchtime", "1x", "-timeout", "1h", pkg).Output()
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
			r.metrics[fields[i+1]], err = strconv.ParseFloat(fields[i], 64)
			if err != nil {
				return nil, err
			}
		}
		results = append(results, r)
	}
	return results, nil
}
