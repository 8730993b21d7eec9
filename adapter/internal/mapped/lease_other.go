//go:build !linux

package mapped

import (
	"errors"
	"os"
	"time"
)

func protect(*os.File) (*os.File, error) { return nil, errors.New("only Linux can hold up a writer") }

func isUnbroken(*os.File) bool { return false }

func releaseLease(*os.File) (wasHeld bool) { return false }

func writerDelay() time.Duration { return 0 }

// HasWriter reports whether the file is known to be open for writing, which only Linux tells.
func HasWriter(*os.File) bool { return false }
