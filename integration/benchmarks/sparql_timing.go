package main

import (
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/servertest"
)

func (h *harness) askEndpoint(url string, q question) ([]byte, error) {
	return servertest.Send(h.ctx, http.DefaultClient, http.MethodPost, url, "application/sparql-query", q.accept, strings.NewReader(q.query))
}

// rows puts a result into a form that is the same for every engine.
func (q question) rows(reply []byte) ([]string, error) {
	if q.accept == asCSV {
		return slices.Sorted(slices.Values(strings.Fields(string(reply)))), nil
	}
	var result struct{ Boolean json.RawMessage }
	err := json.Unmarshal(reply, &result)
	return []string{string(result.Boolean)}, err
}

// timeEndpoints returns each endpoint's median milliseconds, and requires equal results.
// They take turns, so that a change in the machine's speed affects them all.
func (h *harness) timeEndpoints(q question, urls ...string) (medians []float64, err error) {
	const minRounds, turn = 3, 25 * time.Millisecond
	// A run that takes this many milliseconds needs no warm-up, and is not repeated.
	const longRun = 5000
	var want []string
	times := make([][]float64, len(urls))
	end := time.Now().Add(time.Duration(len(urls)) * 20 * turn)
	for round := 0; round < minRounds || time.Now().Before(end); round++ {
		for i, url := range urls {
			if round > 0 && times[i][0] > longRun {
				continue
			}
			var reply []byte
			for began := time.Now(); time.Since(began) < turn; {
				start := time.Now()
				reply, err = h.askEndpoint(url, q)
				if err != nil {
					return nil, fmt.Errorf("%s: %w", q.name, err)
				}
				times[i] = append(times[i], time.Since(start).Seconds()*1e3)
			}
			if round > 0 {
				continue
			}
			got, err := q.rows(reply)
			if i == 0 {
				want = got
			}
			if err != nil || !slices.Equal(got, want) {
				return nil, fmt.Errorf("%s: %s gave %.200s, but %s gave %.200s", q.query, url, reply, urls[0], strings.Join(want, " "))
			}
		}
	}
	for _, runs := range times {
		// The first half of many runs is warm-up. With only three, the median ignores the cold first one.
		medians = append(medians, median(runs[max(0, min(len(runs)/2, len(runs)-minRounds)):]))
	}
	log.Printf("%s: %.3f ms", q.name, medians)
	return medians, nil
}

// repeatQuestion repeats a question for two seconds, as an application would, so that the sidecar can build a view for its path.
func (h *harness) repeatQuestion(q question, url string) (err error) {
	for end := time.Now().Add(2 * time.Second); err == nil && time.Now().Before(end); {
		_, err = h.askEndpoint(url, q)
	}
	return err
}

// warmEndpoints sends requests until a JVM has had time to compile its hot code.
func (h *harness) warmEndpoints(questions []question, urls ...string) error {
	sent := 0
	for end := time.Now().Add(time.Duration(len(urls)) * 12 * time.Second); sent < 4000*len(urls) && time.Now().Before(end); sent++ {
		if _, err := h.askEndpoint(urls[sent%len(urls)], questions[sent/len(urls)%len(questions)]); err != nil {
			return err
		}
	}
	log.Println("warmed up with", sent, "requests")
	return nil
}
