//go:build !linux

package mapped

import (
	"errors"
	"math"
	"os"
)

func createUnnamed(string) (*os.File, error) { return nil, errors.ErrUnsupported }

func isInMemory(*os.File) bool { return false }

func physicalMemory() int64 { return math.MaxInt64 }

func preferHugePages([]byte) {}

func (*region) moveOver(*region) error { return errors.ErrUnsupported }
