package container

import (
	"bytes"
	"errors"
	"io"
)

// A Checker verifies the length and the checksums of a file as it is written to it, and keeps
// only those checksums. Its zero value is ready for the first byte.
type Checker struct {
	size   int64
	start  []byte
	header header
	body   checksumWriter
	sums   []byte
}

// Write fails as soon as the header is wrong, or the file is too long.
func (c *Checker) Write(data []byte) (int, error) {
	size := len(data)
	c.size += int64(size)
	if c.header.body == 0 {
		c.start = append(c.start, data...)
		if len(c.start) < headerBytes {
			return size, nil
		}
		h, err := decodeHeader(c.start)
		if err != nil {
			return 0, err
		}
		c.header, c.body.to = h, io.Discard
		data, c.start = c.start, nil
	}
	if c.size > c.header.fileBytes() {
		return 0, c.header.checkSize(c.size)
	}
	inBody := min(int64(len(data)), c.header.body-c.body.written)
	_, _ = c.body.Write(data[:inBody]) // Discarding cannot fail.
	c.sums = append(c.sums, data[inBody:]...)
	return size, nil
}

// Close fails unless the whole file has been written, and is intact.
func (c *Checker) Close() error {
	if c.header.body == 0 {
		_, err := decodeHeader(c.start)
		return err
	}
	if err := c.header.checkSize(c.size); err != nil {
		return err
	}
	if !bytes.Equal(Bytes(c.body.sums), c.sums) {
		return Damaged(errors.New("it does not match its checksums"))
	}
	return nil
}
