package dump

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
)

func TestADecompressionBombIsRefused(t *testing.T) {
	if testing.Short() {
		t.Skip("it unpacks over 256 MiB")
	}
	encoder, err := zstd.NewWriter(nil)
	if err != nil {
		t.Fatal(err)
	}
	const frameBytes = 8 << 20
	frame := encoder.EncodeAll(bytes.Repeat([]byte(" "), frameBytes), nil)
	unpack := func(frames int) (int64, error) {
		text := NewReader(t.Context(), func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(bytes.Repeat(frame, frames))), nil })
		defer text.Close()
		return io.Copy(io.Discard, text)
	}
	if size, err := unpack(4); err != nil || size != 4*frameBytes {
		t.Errorf("a small archive of the same ratio gives %d bytes, %v", size, err)
	}
	size, err := unpack(10_000)
	if !strings.Contains(fmt.Sprint(err), "unpacks to more than the limit of 1000 times its size") || size > 2*unpackedAllowance {
		t.Errorf("80 GiB give %d bytes, %v", size, err)
	}
}
