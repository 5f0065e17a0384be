package main

import (
	"bufio"
	"errors"
	"io"

	"github.com/decycle-go/decycle/internal/gziplimit"
)

// unpacked undoes gzip, if the file has it.
func unpacked(file io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(file)
	start, err := buffered.Peek(len(gziplimit.Magic))
	switch {
	case string(start) == gziplimit.Magic:
		return gziplimit.NewReader(buffered), nil
	case errors.Is(err, io.EOF):
		return buffered, nil
	}
	return buffered, err
}
