package main

import (
	"bufio"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
)

// A saved result may expand as far as a graph: freely to freeExpansion bytes, and mostExpansion times beyond.
const (
	freeExpansion = 64 << 20
	mostExpansion = 100
)

// unpacked undoes gzip, if the file has it.
func unpacked(file io.Reader) (io.Reader, error) {
	const gzipMagic = "\x1f\x8b"
	packed := &counter{Reader: file}
	buffered := bufio.NewReader(packed)
	if start, _ := buffered.Peek(len(gzipMagic)); string(start) != gzipMagic {
		return buffered, nil
	}
	text, err := gzip.NewReader(buffered)
	return &expansion{counter{Reader: text}, packed}, err
}

// counter counts the bytes read through it.
type counter struct {
	io.Reader
	bytes int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.bytes += int64(n)
	return n, err
}

// expansion stops a small file from filling memory.
type expansion struct {
	text   counter
	packed *counter
}

func (e *expansion) Read(p []byte) (int, error) {
	if e.text.bytes > max(freeExpansion, mostExpansion*e.packed.bytes) {
		return 0, fmt.Errorf("gzip expands past the limit of %d times its size; unpack the file first if that is meant", mostExpansion)
	}
	return e.text.Read(p)
}
