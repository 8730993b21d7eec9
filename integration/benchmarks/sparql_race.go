package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net/http"
	"slices"
	"strings"
	"time"
)

// post returns the body of a successful reply.
func (l *lab) post(url, contentType, accept string, body io.Reader) ([]byte, error) {
	request, err := http.NewRequestWithContext(l.ctx, http.MethodPost, url, body)
	if err != nil {
		return nil, err
	}
	request.Header = http.Header{"Content-Type": {contentType}, "Accept": {accept}, "Accept-Encoding": {"identity"}}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	var reply bytes.Buffer
	if _, err = reply.ReadFrom(response.Body); err == nil && response.StatusCode >= http.StatusMultipleChoices {
		err = fmt.Errorf("%s: %s: %.500s", url, response.Status, reply.Bytes())
	}
	return reply.Bytes(), err
}

func (l *lab) askEndpoint(url string, q question) ([]byte, error) {
	return l.post(url, "application/sparql-query", q.accept, strings.NewReader(q.query))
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

// raceEndpoints returns each one's median milliseconds, and requires equal results.
// They take turns, so that a change in the machine's speed meets them all.
func (l *lab) raceEndpoints(q question, urls ...string) (medians []float64, err error) {
	const leastRounds, turn = 3, 25 * time.Millisecond
	// A run of this many milliseconds warms itself up, and is not repeated.
	const long = 5000
	var want []string
	times := make([][]float64, len(urls))
	end := time.Now().Add(time.Duration(len(urls)) * 20 * turn)
	for round := 0; round < leastRounds || time.Now().Before(end); round++ {
		for i, url := range urls {
			if round > 0 && times[i][0] > long {
				continue
			}
			var reply []byte
			for began := time.Now(); time.Since(began) < turn; {
				start := time.Now()
				if reply, err = l.askEndpoint(url, q); err != nil {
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
	for _, own := range times {
		// Of many runs, the first half warms up. Of three, the median leaves out a cold one.
		medians = append(medians, median(own[max(0, min(len(own)/2, len(own)-leastRounds)):]))
	}
	log.Printf("%s: %.3f ms", q.name, medians)
	return medians, nil
}

// recur asks a sidecar's endpoint for a while, as an application would, so that the path can earn a view.
func (l *lab) recur(q question, url string) (err error) {
	for end := time.Now().Add(2 * time.Second); err == nil && time.Now().Before(end); {
		_, err = l.askEndpoint(url, q)
	}
	return err
}

// warmEndpoints gives a JVM the requests and the time to compile its server and its engine.
func (l *lab) warmEndpoints(questions []question, urls ...string) error {
	sent := 0
	for end := time.Now().Add(time.Duration(len(urls)) * 12 * time.Second); sent < 4000*len(urls) && time.Now().Before(end); sent++ {
		if _, err := l.askEndpoint(urls[sent%len(urls)], questions[sent/len(urls)%len(questions)]); err != nil {
			return err
		}
	}
	log.Println("warmed up with", sent, "requests")
	return nil
}
