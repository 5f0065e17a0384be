//go:build !unix

package replace

import (
	"errors"
	"os"
)

func descriptor(string) (fd int, ok bool) { return 0, false }

func duplicate(int, string) (*os.File, error) { return nil, errors.ErrUnsupported }
