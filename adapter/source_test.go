package adapter_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// sourceFunc is a source in the notation below.
type sourceFunc func(ctx context.Context, into *adapter.Loader) error

func (f sourceFunc) Load(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	return notation{}, f(ctx, into)
}

func edgeSource(edges ...adapter.Edge) sourceFunc {
	return func(_ context.Context, into *adapter.Loader) error {
		for _, edge := range edges {
			from, _ := into.Node([]byte(edge.From))
			to, _ := into.Node([]byte(edge.To))
			into.Edge(from, into.Label([]byte(edge.Label)), to)
		}
		return nil
	}
}

// notation ignores the case of nodes, so that each has several spellings. A path is
// a letter for each label, upper case for backward, and then one of * + ? and 1.
type notation struct{}

func (notation) Node(text string) (string, error) {
	if text == "" {
		return "", errors.New("empty name")
	}
	return strings.ToLower(text), nil
}

func (notation) Path(text string) (adapter.Path, error) {
	modifiers := map[string]adapter.Path{"*": {}, "+": {NonEmpty: true}, "?": {MaxHops: 1}, "1": {NonEmpty: true, MaxHops: 1}}
	letters := strings.TrimRight(text, "*+?1")
	path, found := modifiers[text[len(letters):]]
	if !found {
		return path, errors.New("no modifier")
	}
	for _, letter := range strings.Split(letters, "") {
		if label := strings.ToLower(letter); label == letter {
			path.Forward.Labels = append(path.Forward.Labels, label)
		} else {
			path.Backward.Labels = append(path.Backward.Labels, label)
		}
	}
	return path, nil
}

func startReady(t *testing.T, source adapter.Source, options adapter.Options) *adapter.Service {
	t.Helper()
	service := adapter.Start(source, options)
	t.Cleanup(service.Close)
	must(t, service.WaitReady(t.Context()))
	return service
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
