package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/terminal"
)

// barDelay is the time before a bar appears, so that quick work shows none.
const barDelay = 200 * time.Millisecond

// barRefresh is how often a bar is drawn again though no report has come, so that its time goes on.
const barRefresh = 250 * time.Millisecond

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
	// redraw, unless nil, draws the last report again.
	redraw *time.Timer
	ended  bool
}

func newProgress(cmd *cobra.Command) *progress {
	out := cmd.ErrOrStderr()
	return &progress{out: out, onTerminal: isTerminal(out), created: time.Now()}
}

func isTerminal(stream io.Writer) bool {
	file, isFile := terminal.Unwrap(stream).(*os.File)
	return isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// report has the signature of core.Options.Progress. A total of zero or less is unknown.
func (p *progress) report(stage string, done, total int64) {
	p.draw(stage, "", done, total)
}

func (p *progress) loadOptions() adapter.LoadOptions {
	var triples atomic.Int64
	return adapter.LoadOptions{
		Progress: func(done, total int64, unit string) {
			switch {
			case !p.onTerminal:
			case unit == "triples":
				triples.Store(done)
			case unit == "bytes":
				p.draw("loading", describeLoad(done, total, triples.Load(), time.Since(p.created)), done, total)
			default:
				p.report("loading "+unit, done, total)
			}
		},
		Stage: p.report,
		Warn:  p.warn,
	}
}

// describeLoad leaves room for the bar on a line of 80 columns.
func describeLoad(bytes, totalBytes, triples int64, elapsed time.Duration) string {
	value, prefix := humanize.ComputeSI(math.Round(float64(triples) / max(elapsed, time.Millisecond).Seconds()))
	speed := fmt.Sprintf("%.3g%s triples/s", value, prefix)
	if value >= 100 {
		speed = fmt.Sprintf("%.0f%s triples/s", value, prefix)
	}
	if bytes <= 0 || totalBytes <= 0 {
		return humanize.Bytes(uint64(bytes)) + ", " + speed
	}
	left := time.Duration(float64(elapsed) * float64(max(0, totalBytes-bytes)) / float64(bytes))
	return fmt.Sprintf("%s/%s, %s, %v left", humanize.Bytes(uint64(bytes)), humanize.Bytes(uint64(totalBytes)), speed, left.Round(time.Second))
}

// draw shows the detail, unless it is empty, in place of the counts and times. A bar
// that cannot be drawn is no reason to fail the work, so its errors are dropped.
func (p *progress) draw(stage, detail string, done, total int64) {
	if !p.onTerminal {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if !p.ended {
		p.drawUntilNext(stage, detail, done, total)
	}
}

func (p *progress) drawUntilNext(stage, detail string, done, total int64) {
	p.stopRedrawing()
	if total <= 0 || done < total {
		var timer *time.Timer
		timer = time.AfterFunc(barRefresh, func() {
			p.mutex.Lock()
			defer p.mutex.Unlock()
			if p.redraw == timer {
				p.drawUntilNext(stage, detail, done, total)
			}
		})
		p.redraw = timer
	}
	if time.Since(p.created) < barDelay {
		return
	}
	if total <= 0 {
		total = -1
	} else {
		done = min(done, total)
	}
	description := terminal.Escape(strings.TrimSpace(stage + " " + detail))
	if p.bar == nil || stage != p.stage || total != p.total {
		p.erase()
		p.stage, p.total = stage, total
		options := []progressbar.Option{
			progressbar.OptionSetWriter(terminal.Unwrap(p.out)),
			progressbar.OptionSetDescription(description),
			progressbar.OptionSetWidth(15),
			progressbar.OptionThrottle(100 * time.Millisecond),
			// Without this the spinner redraws itself from a goroutine, even once erased.
			progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionClearOnFinish(),
			progressbar.OptionSetRenderBlankState(true),
		}
		if detail == "" {
			options = append(options, progressbar.OptionShowCount())
		} else {
			options = append(options, progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
		}
		p.bar = progressbar.NewOptions64(total, options...)
	}
	_ = p.bar.Set64(done)
	if done != total {
		p.bar.Describe(description)
	}
}

// clear takes the bar off the screen. Call it before printing results.
func (p *progress) clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.stopRedrawing()
	p.erase()
}

// end is clear for good, since a load that is interrupted may still report. A server's later loads are in its log and its status.
func (p *progress) end() {
	p.mutex.Lock()
	p.ended = true
	p.mutex.Unlock()
	p.clear()
}

func (p *progress) stopRedrawing() {
	if p.redraw != nil {
		p.redraw.Stop()
		p.redraw = nil
	}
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
