//go:build !linux && !darwin

package mapped

import (
	"errors"
	"os"
)

func clone(*os.File) (*os.File, error) { return nil, errors.ErrUnsupported }
