package remote

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

const (
	// silenceTimeout is how long an export that has begun may go without receiving data.
	silenceTimeout = time.Minute
	readBytes      = 64 << 10
)

func (c *httpClient) Export(ctx context.Context, request adapter.ExportRequest, begin func(adapter.ExportHeader) (io.Writer, error)) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	parameters := url.Values{"format": {string(request.Format)}, "at_least": {request.AtLeast}}
	get, err := c.newRequest(ctx, http.MethodGet, "/v1/export?"+parameters.Encode(), nil)
	if err != nil {
		return err
	}
	// Gzip's checksum and length show whether the export is whole. The transport's own
	// decoding would take a body that was cut to nothing for a whole one.
	get.Header.Set("Accept-Encoding", "gzip")
	response, err := c.client.Do(get)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	switch {
	case response.StatusCode == http.StatusNotFound:
		return errors.New("the sidecar is of a release that cannot export: upgrade it")
	case response.StatusCode != http.StatusOK:
		return refusalIn(response)
	case response.Header.Get("Lcr-Version") == "":
		return errors.New("the reply is not that of a sidecar")
	case response.Header.Get("Content-Encoding") != "gzip":
		return errors.New("a proxy has removed the gzip encoding, which shows whether the export is whole: let it pass Accept-Encoding on, or use gRPC")
	}
	content, err := gzip.NewReader(bufio.NewReaderSize(silenceReader{response.Body, cancel}, readBytes))
	if err != nil {
		return brokeOff(ctx, err)
	}
	to, err := begin(exportHeader(response.Header))
	if err != nil {
		return err
	}
	for buffer := make([]byte, readBytes); ; {
		n, readErr := content.Read(buffer)
		_, err := to.Write(buffer[:n])
		if err != nil || errors.Is(readErr, io.EOF) {
			return err
		}
		if readErr != nil {
			return brokeOff(ctx, readErr)
		}
	}
}

func brokeOff(ctx context.Context, cause error) error {
	return fmt.Errorf("the transfer broke off: %w", cmp.Or(context.Cause(ctx), cause))
}

func exportHeader(from http.Header) adapter.ExportHeader {
	header := adapter.ExportHeader{Format: adapter.ExportFormat(from.Get("Lcr-Format")), Version: from.Get("Lcr-Version")}
	for _, encoded := range from.Values("Lcr-Warning") {
		warning, err := url.PathUnescape(encoded)
		if err != nil {
			warning = encoded
		}
		header.Warnings = append(header.Warnings, warning)
	}
	return header
}

// A silenceReader cancels its request if the sidecar goes silent.
type silenceReader struct {
	from   io.Reader
	cancel context.CancelCauseFunc
}

func (r silenceReader) Read(into []byte) (int, error) {
	timer := time.AfterFunc(silenceTimeout, func() { r.cancel(fmt.Errorf("the sidecar sent nothing for %v", silenceTimeout)) })
	defer timer.Stop()
	return r.from.Read(into)
}
