package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/batch"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// Read returns the questions of a batch file. A fourth column of true or false
// is the right answer; without one a breadth-first search gives it. A question
// about an unknown node never reaches an index, so it is left out with a warning.
// describeUnknown words the warning for a name in a path that the graph lacks.
func Read(ctx context.Context, data *adapter.Dataset, input io.Reader, warn func(string), describeUnknown func(path, name string) string) ([]Question, error) {
	f := file{data: data, lines: batch.NewReader(input), warn: warn, describeUnknown: describeUnknown, paths: map[string]*core.Path{}, warned: map[string]bool{}}
	err := withBFS(ctx, data.Graph(), func(engine *core.Engine, reader *core.Reader) error {
		f.engine, f.reader = engine, reader
		for ctx.Err() == nil {
			line, err := f.lines.Next()
			if errors.Is(err, io.EOF) {
				return nil
			}
			if err == nil {
				err = f.add(line)
			}
			if err != nil {
				return fmt.Errorf("line %d: %w", f.lines.Line(), err)
			}
		}
		return ctx.Err()
	})
	if err == nil && len(f.questions) == 0 {
		err = errors.New("no question is about two nodes of the graph")
	}
	return f.questions, err
}

type file struct {
	data      *adapter.Dataset
	lines     *batch.Reader
	engine    *core.Engine
	reader    *core.Reader
	paths     map[string]*core.Path
	questions []Question

	warn            func(string)
	describeUnknown func(path, name string) string
	warned          map[string]bool
}

const maxWarnings = 20

func (f *file) warnOnce(message string) {
	if !f.warned[message] && len(f.warned) < maxWarnings {
		f.warned[message] = true
		f.warn(fmt.Sprintf("line %d: %s", f.lines.Line(), message))
	}
}

func (f *file) add(line batch.Question) error {
	if f.paths[line.Path] == nil {
		path, unknown, err := f.data.Path(line.Path)
		if err != nil {
			return err
		}
		for _, label := range unknown {
			f.warnOnce(f.describeUnknown(line.Path, label))
		}
		f.paths[line.Path] = &path
	}
	var ends [2]core.Vertex
	for i, text := range []string{line.From, line.To} {
		v, known, err := f.data.Vertex(text)
		if err != nil {
			return err
		}
		ends[i] = v
		if !known {
			f.warnOnce("unknown node " + text + ": its questions are left out")
			return nil
		}
	}
	q := Question{Path: f.paths[line.Path], From: ends[0], To: ends[1]}
	answer, _, _ := strings.Cut(line.Rest, "\t")
	answer = strings.ToLower(strings.TrimSpace(answer))
	q.Want = answer == "true"
	if !q.Want && answer != "false" {
		query, err := f.engine.Prepare(*q.Path)
		if err != nil {
			return err
		}
		if q.Want, err = f.reader.Reachable(query, q.From, q.To); err != nil {
			return err
		}
	}
	f.questions = append(f.questions, q)
	return nil
}
