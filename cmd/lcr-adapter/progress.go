package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// quietTime keeps work that ends at once from flashing a bar.
const quietTime = 200 * time.Millisecond

// progress owns standard error while work runs: it draws one bar at a time, on a
// terminal only, and keeps warnings from being drawn over. It is safe for many
// goroutines.
type progress struct {
	out        io.Writer
	onTerminal bool
	created    time.Time

	mutex sync.Mutex
	bar   *progressbar.ProgressBar
	stage string
	total int64
}

func newProgress(cmd *cobra.Command) *progress {
	out := cmd.ErrOrStderr()
	return &progress{out: out, onTerminal: isTerminal(out), created: time.Now()}
}

func isTerminal(stream io.Writer) bool {
	file, isFile := stream.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// report fits core.Options.Progress. A total of zero or less is unknown.
func (p *progress) report(stage string, done, total int64) {
	p.draw(stage, done, total, false)
}

func (p *progress) loadOptions() adapter.LoadOptions {
	return adapter.LoadOptions{
		Progress: func(done, total int64, unit string) {
			if unit == "bytes" {
				p.draw("loading", done, total, true)
			} else {
				p.draw("loading "+unit, done, total, false)
			}
		},
		Warn: p.warn,
	}
}

// A bar that cannot be drawn is no reason to fail the work, so its errors are dropped.
func (p *progress) draw(stage string, done, total int64, inBytes bool) {
	if !p.onTerminal || time.Since(p.created) < quietTime {
		return
	}
	if total <= 0 {
		total = -1
	} else {
		done = min(done, total)
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.bar == nil || stage != p.stage || total != p.total {
		p.erase()
		p.stage, p.total = stage, total
		p.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(p.out),
			progressbar.OptionSetDescription(stage),
			progressbar.OptionShowBytes(inBytes),
			progressbar.OptionShowCount(),
			progressbar.OptionSetWidth(20),
			progressbar.OptionThrottle(100*time.Millisecond),
			// Without this the spinner redraws itself from a goroutine, even once erased.
			progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionClearOnFinish(),
		)
	}
	_ = p.bar.Set64(done)
}

// clear takes the bar off the screen. Call it before printing results.
func (p *progress) clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
}

func (p *progress) erase() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}

// Write prints whole lines in place of the bar, which the next report draws again.
func (p *progress) Write(lines []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	return p.out.Write(lines)
}

func (p *progress) warn(message string) {
	_, _ = fmt.Fprintln(p, "warning:", message)
}
