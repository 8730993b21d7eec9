package plugin

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/test/bufconn"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/adapter/httpapi"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// These tests run on connections in memory, so that minutes pass at once. Both front ends must behave alike.

// An exportOpener begins an export. Each call of next gives a piece of it, and the last one io.EOF.
type exportOpener func(format adapter.ExportFormat) (next func() ([]byte, error), err error)

type frontEnd func(t *testing.T, service *adapter.Service, listener *bufconn.Listener, serve func(func() error)) exportOpener

func overHTTP(t *testing.T, service *adapter.Service, listener *bufconn.Listener, serve func(func() error)) exportOpener {
	serve(func() error { return httpapi.Serve(t.Context(), listener, service, httpapi.Config{}) })
	client := http.Client{Transport: &http.Transport{
		DialContext: func(ctx context.Context, _, _ string) (net.Conn, error) { return listener.DialContext(ctx) },
	}}
	return func(format adapter.ExportFormat) (func() ([]byte, error), error) {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://localhost/v1/export?format="+string(format), nil)
		must(t, err)
		response, err := client.Do(request)
		must(t, err)
		t.Cleanup(func() { _ = response.Body.Close() })
		if response.StatusCode != http.StatusOK {
			refusal, _ := io.ReadAll(response.Body)
			return nil, errors.New(string(refusal))
		}
		return func() ([]byte, error) {
			var piece bytes.Buffer
			_, err := io.CopyN(&piece, response.Body, 1<<20)
			return piece.Bytes(), err
		}, nil
	}
}

func overGRPC(t *testing.T, service *adapter.Service, listener *bufconn.Listener, serve func(func() error)) exportOpener {
	serve(func() error { return Serve(t.Context(), listener, service, access.Policy{}) })
	connection, err := grpc.NewClient("passthrough:sidecar", grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithStaticStreamWindowSize(64<<10), grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) }))
	must(t, err)
	t.Cleanup(func() { must(t, connection.Close()) })
	return func(format adapter.ExportFormat) (func() ([]byte, error), error) {
		stream, err := lcrv1.NewExportServiceClient(connection).Export(t.Context(), &lcrv1.ExportRequest{Format: string(format)})
		must(t, err)
		_, err = stream.Recv()
		return func() ([]byte, error) {
			response, err := stream.Recv()
			return response.GetChunk(), err
		}, err
	}
}

// withExports runs a test for each front end and format, on a sidecar with a short time limit and room for two requests.
func withExports(t *testing.T, test func(t *testing.T, service *adapter.Service, open func() (func() ([]byte, error), error), want []byte)) {
	var triples strings.Builder
	for i := range 50 {
		fmt.Fprintf(&triples, "<x:%d> <x:p> \"%0100000d\" .\n", i, i)
	}
	for name, front := range map[string]frontEnd{"HTTP": overHTTP, "gRPC": overGRPC} {
		for _, format := range []adapter.ExportFormat{adapter.ExportNQuads, adapter.ExportSnapshot} {
			t.Run(name+"/"+string(format), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					service := adapter.Start(sparql.Files{Paths: []string{"-"}, Stdin: strings.NewReader(triples.String())}, adapter.Options{
						Writable: true, Engine: core.Options{Index: core.Search}, Limits: adapter.Limits{Time: time.Second, Concurrent: 2},
					})
					t.Cleanup(service.Close)
					must(t, service.WaitIndexed(t.Context()))
					var want bytes.Buffer
					must(t, service.Export(t.Context(), adapter.ExportRequest{Format: format}, func(adapter.ExportHeader) (io.Writer, error) { return &want, nil }))
					var serving sync.WaitGroup
					t.Cleanup(serving.Wait)
					open := front(t, service, bufconn.Listen(64<<10), func(serve func() error) { serving.Go(func() { _ = serve() }) })
					test(t, service, func() (func() ([]byte, error), error) { return open(format) }, want.Bytes())
				})
			})
		}
	}
}

func TestASlowExportOutlivesTheTimeLimitAndHoldsUpNoChange(t *testing.T) {
	withExports(t, func(t *testing.T, service *adapter.Service, open func() (func() ([]byte, error), error), want []byte) {
		next, err := open()
		must(t, err)
		var got, piece []byte
		for i := 0; err == nil; i++ {
			// The last edge is the last to be written.
			edge := adapter.Edge{From: "x:49", Label: "x:p", To: fmt.Sprintf(`"%0100000d"`, 49+i)}
			_, err = service.Change(t.Context(), adapter.Change{Remove: []adapter.Edge{edge}, Add: []adapter.Edge{{From: "x:49", Label: "x:p", To: fmt.Sprint("x:new", i)}}})
			must(t, err)
			time.Sleep(20 * time.Second)
			piece, err = next()
			got = append(got, piece...)
		}
		if !errors.Is(err, io.EOF) || !bytes.Equal(got, want) {
			t.Errorf("got %d bytes and %v, want the %d of the first version", len(got), err, len(want))
		}
	})
}

func TestStalledExportsCountAsRunningUntilTheyAreEnded(t *testing.T) {
	withExports(t, func(t *testing.T, service *adapter.Service, open func() (func() ([]byte, error), error), _ []byte) {
		next, err := open()
		must(t, err)
		_, err = open()
		must(t, err)
		time.Sleep(service.Limits().Stall() - time.Second)
		if _, err := open(); err == nil || !strings.Contains(err.Error(), "busy") {
			t.Errorf("a third export: %v", err)
		}
		time.Sleep(2 * time.Second)
		for range 2 {
			_, err = open()
			must(t, err)
		}
		for err == nil {
			_, err = next()
		}
		if errors.Is(err, io.EOF) {
			t.Error("the stalled export looks whole")
		}
	})
}
