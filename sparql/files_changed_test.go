package sparql_test

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

const (
	oneTriple   = "<a:s> <a:p> <a:o> .\n"
	otherTriple = "<a:s> <a:p> <a:x> .\n"
)

func TestAFileThatIsWrittenToDuringItsLoadFailsIt(t *testing.T) {
	const lines = 1 << 15
	for _, c := range []struct {
		name  string
		touch func(path string) error
		fails bool
	}{
		{"cut at the end of a line", func(path string) error { return os.Truncate(path, int64(len(oneTriple))*(lines-1)) }, true},
		{"cut in a line", func(path string) error { return os.Truncate(path, int64(len(oneTriple))*lines-5) }, true},
		{"overwritten at its size", func(path string) error { return os.WriteFile(path, []byte(strings.Repeat(otherTriple, lines)), 0o600) }, true},
		{"replaced by a rename", func(path string) error { return os.Rename(save(t, "new.nt", otherTriple)[0], path) }, false},
	} {
		path := save(t, "graph.nt", strings.Repeat(oneTriple, lines))[0]
		earlier := time.Now().Add(-time.Hour)
		touchErr := os.Chtimes(path, earlier, earlier)
		var once sync.Once
		dataset, err := adapter.Load(t.Context(), sparql.Files{Paths: []string{path}}, adapter.LoadOptions{Progress: func(done, _ int64, _ string) {
			if done > 0 {
				once.Do(func() { touchErr = errors.Join(touchErr, c.touch(path)) })
			}
		}})
		switch want := path + ": the file changed while it was being read"; {
		case touchErr != nil:
			t.Fatal(touchErr)
		case c.fails && !strings.HasPrefix(fmt.Sprint(err), want), !c.fails && (err != nil || summary(dataset) != "<a:s> <a:o>: 1"):
			t.Errorf("%s: got %v", c.name, err)
		}
	}
}

func openForAppending(t *testing.T, path string) *os.File {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("only Linux tells of a writer")
	}
	writer, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = writer.Close() })
	return writer
}

func TestAFileThatIsWrittenSlowerThanItLoadsFailsTheLoad(t *testing.T) {
	paths := save(t, "graph.nt", oneTriple)
	writer := openForAppending(t, paths[0])
	var writing sync.WaitGroup
	writing.Go(func() {
		for err := error(nil); err == nil; _, err = writer.WriteString(otherTriple) {
			time.Sleep(50 * time.Millisecond)
		}
	})
	wantRefusal(t, sparql.Files{Paths: paths}, "graph.nt: the file changed while it was being read")
	_ = writer.Close()
	writing.Wait()
}

func TestAnIdleWriterIsAWarningAtTheStartAndFailsAReload(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for the writer")
	}
	t.Parallel()
	const doubt = "graph.nt: a program has the file open for writing"
	paths := save(t, "graph.nt", oneTriple)
	writer := openForAppending(t, paths[0])
	warnings := make(chan string, 10)
	service := adapter.Start(sparql.Files{Paths: paths}, adapter.Options{Load: adapter.LoadOptions{Warn: func(message string) { warnings <- message }}})
	defer service.Close()
	if err := service.WaitReady(t.Context()); err != nil || len(warnings) != 1 || !strings.Contains(<-warnings, doubt) {
		t.Fatalf("the load gave %v, or no warning", err)
	}
	_, writeErr := writer.WriteString(otherTriple)
	if err := service.Reload(t.Context()); !strings.Contains(fmt.Sprint(err), doubt) || service.Status().Edges != 1 {
		t.Errorf("the reload gave %v", err)
	}
	if err := errors.Join(writeErr, writer.Close(), service.Reload(t.Context())); err != nil || service.Status().Edges != 2 {
		t.Errorf("the reload of the closed file gave %v", err)
	}
}
