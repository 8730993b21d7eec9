package main

import (
	"io"
	"regexp"
	"slices"
	"testing"
)

// A refusal lists what is allowed, so the table can neither invent a word nor miss one.
func TestCompletedWordsAreThoseAllowed(t *testing.T) {
	list := regexp.MustCompile(`(?:choose one of|choose|use|want) (.*?)(?: for .*)?$`)
	for flag, words := range flagWords {
		args := []string{"inspect", "--data", "testdata/graph.ttl"}
		switch flag {
		case "model", "skew":
			args = []string{"generate"}
		case "results":
			args = []string{"query", "--data", "testdata/graph.ttl", "ASK {}"}
		}
		root := newRootCommand()
		root.SetOut(io.Discard)
		root.SetArgs(append(args, "--"+flag, "nonsense"))
		err := root.ExecuteContext(t.Context())
		if err == nil || !list.MatchString(err.Error()) {
			t.Fatalf("--%s: %v", flag, err)
		}
		if allowed := regexp.MustCompile(`,? or |, `).Split(list.FindStringSubmatch(err.Error())[1], -1); !slices.Equal(words, allowed) {
			t.Errorf("--%s completes %q, but allows %q", flag, words, allowed)
		}
	}
}
