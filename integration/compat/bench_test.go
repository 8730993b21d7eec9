package compat

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"text/tabwriter"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

var (
	rounds     = flag.Int("rounds", 6, "how often BenchmarkRelease starts both trees' programs")
	caseFilter = flag.String("cases", "", "regular expression for the cases of BenchmarkRelease")
)

// turnsPerRound is even, so that each tree goes first equally often.
const turnsPerRound = 4

// BenchmarkRelease prints how long the cases of testdata/measure.go take in the working tree,
// as a ratio to the release. The trees take short turns, so that a change in the machine's
// speed affects both. Each round has new processes, since memory layout affects speed too.
func BenchmarkRelease(b *testing.B) {
	trees, binaries := [2]string{releaseTree(b), workingTree}, [2]string{releaseBinary(b), sidecartest.Binary(b)}
	filter, err := regexp.Compile(*caseFilter)
	must(b, err)
	triples, err := output(command(".", binaries[0], "generate", "--vertices", "125000", "--degree", "5", "--labels", "8"))
	must(b, err)
	graph, snapshot := write(b, "graph.nt", triples), filepath.Join(b.TempDir(), "graph.lcr")
	run(b, ".", binaries[0], "load", "--data", graph, "--precompute", "(<urn:p:0>|<urn:p:1>|<urn:p:3>)*", "-o", snapshot)
	var programs [2]string
	for i, tree := range trees {
		programs[i] = overlay{"examples/measure/main.go": read(b, "testdata/measure.go")}.build(b, tree, "./examples/measure")
	}

	var names []string
	samples := map[string][][2]float64{}
	for round := range *rounds {
		fmt.Printf("round %d of %d\n", round+1, *rounds)
		var meters [2]*meter
		for i := range meters {
			meters[i] = startMeter(b, command(".", programs[i], binaries[i], graph, snapshot))
		}
		names = slices.DeleteFunc(meters[0].cases, func(name string) bool { return !filter.MatchString(name) })
		if len(names) == 0 {
			b.Fatalf("no case matches %q", filter)
		}
		for _, name := range names {
			takeTurn(b, meters, name, 0) // Sets the case up and warms it.
			for turn := range turnsPerRound {
				samples[name] = append(samples[name], takeTurn(b, meters, name, turn%2))
			}
		}
		for _, m := range meters {
			must(b, m.input.Close())
			must(b, m.process.Wait())
		}
	}
	must(b, printRatios(os.Stdout, names, samples))
	b.ReportMetric(0, "ns/op")
}

// A meter is a running measure.go.
type meter struct {
	process *exec.Cmd
	input   io.WriteCloser
	output  *bufio.Reader
	cases   []string
}

func startMeter(b *testing.B, process *exec.Cmd) *meter {
	process.Stderr = os.Stderr
	input, err := process.StdinPipe()
	must(b, err)
	printed, err := process.StdoutPipe()
	must(b, err)
	must(b, process.Start())
	m := &meter{process: process, input: input, output: bufio.NewReader(printed)}
	line, err := m.output.ReadString('\n')
	must(b, err)
	m.cases = strings.Fields(line)
	return m
}

// takeTurn times a case once in each tree, and requires the same answers from both.
func takeTurn(b *testing.B, meters [2]*meter, name string, first int) (nanoseconds [2]float64) {
	var checksums [2]int
	for _, i := range []int{first, 1 - first} {
		_, err := fmt.Fprintln(meters[i].input, name)
		must(b, err)
		_, err = fmt.Fscanln(meters[i].output, &nanoseconds[i], &checksums[i])
		must(b, err)
	}
	if checksums[0] != checksums[1] {
		b.Errorf("%s: the release's answers have the checksum %d, and the working tree's %d", name, checksums[0], checksums[1])
	}
	return nanoseconds
}

// printRatios gives for each case the median of the turns' ratios, and the ratio of the two minimums.
func printRatios(to io.Writer, names []string, samples map[string][][2]float64) error {
	median := func(values []float64) float64 {
		slices.Sort(values)
		return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
	}
	var text strings.Builder
	text.WriteString("case\trelease ns\tworking tree ns\tmedian ratio\tratio of minimums\t\n")
	for _, name := range names {
		var released, current, ratios []float64
		for _, turn := range samples[name] {
			released, current, ratios = append(released, turn[0]), append(current, turn[1]), append(ratios, turn[1]/turn[0])
		}
		fmt.Fprintf(&text, "%s\t%.1f\t%.1f\t%.3f\t%.3f\t\n", name, median(released), median(current), median(ratios), slices.Min(current)/slices.Min(released))
	}
	table := tabwriter.NewWriter(to, 0, 0, 2, ' ', tabwriter.AlignRight)
	if _, err := io.WriteString(table, text.String()); err != nil {
		return err
	}
	return table.Flush()
}
