// Package servertest sends requests to the servers that tests and benchmarks start, and waits for them.
package servertest

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"time"
)

// Send makes one request, and returns the body of a successful reply.
func Send(ctx context.Context, client *http.Client, method, url, contentType, accept string, body io.Reader) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, method, url, body)
	if err != nil {
		return nil, err
	}
	// Compression would count in a benchmark's time.
	request.Header = http.Header{"Content-Type": {contentType}, "Accept": {accept}, "Accept-Encoding": {"identity"}}
	response, err := client.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	var reply bytes.Buffer
	_, err = reply.ReadFrom(response.Body)
	if err == nil && response.StatusCode >= http.StatusMultipleChoices {
		return nil, fmt.Errorf("%s %s: %s: %.500s", method, url, response.Status, reply.Bytes())
	}
	return reply.Bytes(), err
}

// Await calls check ten times a second, until it reports done or an error, or the time is up.
func Await(ctx context.Context, limit time.Duration, check func(context.Context) (done bool, err error)) error {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	for {
		if done, err := check(ctx); done || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("wait for the server: %w", ctx.Err())
		case <-time.After(100 * time.Millisecond):
		}
	}
}
