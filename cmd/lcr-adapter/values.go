package main

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
)

// byteSize is a flag value such as 512MiB or 2GB.
type byteSize int64

func (b *byteSize) Type() string { return "size" }

func (b *byteSize) String() string { return humanize.IBytes(uint64(*b)) }

func (b *byteSize) Set(text string) error {
	size, err := humanize.ParseBytes(text)
	if err != nil || size == 0 || size > math.MaxInt64 {
		return errors.New("want a size above zero, such as 512MiB or 2GiB")
	}
	*b = byteSize(size)
	return nil
}

// choice is a flag value that is one of a few words.
type choice struct {
	value   string
	allowed []string
}

func (c *choice) Type() string { return "word" }

func (c *choice) String() string { return c.value }

func (c *choice) Set(text string) error {
	text = strings.ToLower(text)
	if !slices.Contains(c.allowed, text) {
		return errors.New("want one of " + strings.Join(c.allowed, ", "))
	}
	c.value = text
	return nil
}

// optionalCount is a flag value that sets a *int, so that zero differs from absent.
type optionalCount struct{ value **int }

func (c optionalCount) Type() string { return "number" }

func (c optionalCount) String() string {
	if *c.value == nil {
		return ""
	}
	return strconv.Itoa(**c.value)
}

func (c optionalCount) Set(text string) error {
	count, err := strconv.Atoi(text)
	if err != nil || count < 0 {
		return errors.New("want a whole number, zero or more")
	}
	*c.value = &count
	return nil
}
