package host

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// The model knows the order of epochs, which a versionTracker can only infer. Each answer is the
// oldest that a sidecar may give for the requirement, or any later one, and they arrive in any order.
func TestNoRequirementAdmitsAnOlderAnswer(t *testing.T) {
	const positions = 4
	token := func(moment int) string { return fmt.Sprintf("db:%d:%d", moment/positions, moment%positions) }
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 0))
		var f versionTracker
		var running []func()
		now, seen := 0, 0
		for range 60 {
			now += random.IntN(3) / 2
			if i := random.IntN(4); i < len(running) {
				running[i]()
				running = append(running[:i], running[i+1:]...)
				continue
			}
			needed, atLeast := seen, ""
			if asked := random.IntN(now + 1); random.IntN(3) == 0 {
				needed, atLeast = max(seen, asked), token(asked)
			}
			d, oldest := f.require(atLeast), 0
			var epoch, position int
			if _, err := fmt.Sscanf(d.token, "db:%d:%d", &epoch, &position); err == nil {
				oldest = epoch*positions + position
			} else if strings.Contains(d.token, "unknown") {
				oldest = now
			}
			if oldest < needed {
				t.Fatalf("seed %d: %q admits %s after %s was seen or asked for", seed, d.token, token(oldest), token(needed))
			}
			answer := oldest + random.IntN(2)*random.IntN(now-oldest+1)
			running = append(running, func() {
				f.recordAnswer(d, token(answer))
				seen = max(seen, answer)
			})
		}
	}
}

func TestATrackerRequiresNoMoreThanItMust(t *testing.T) {
	var f versionTracker
	for _, step := range []struct{ atLeast, want, answer string }{
		{"", "", "sidecar-a::5"},
		{"", "", "db:old:5"},
		{"db:old:3", "db:old:5", "db:old:6"},
		{"db:old:9", "db:old:9", "db:new:1"},
		{"db:old:9", "db:new:1", "db:new:2"},
		{"sidecar-a::1", "sidecar-a::1", "sidecar-a::5"},
		{"nonsense", "nonsense", ""},
		{"", "db:new:2", "db:new:2"},
	} {
		d := f.require(step.atLeast)
		if d.token != step.want {
			t.Fatalf("%+v: asks for %q", step, d.token)
		}
		f.recordAnswer(d, step.answer)
	}
}
