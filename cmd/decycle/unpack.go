package main

import (
	"bufio"
	"io"

	"github.com/klauspost/compress/gzip"

	"github.com/decycle-go/decycle/internal/gziplimit"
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
	return &limited{counter{Reader: text}, packed}, err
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

// limited lets a saved result expand only as far as a graph may.
type limited struct {
	text   counter
	packed *counter
}

func (l *limited) Read(p []byte) (int, error) {
	if err := gziplimit.Check(l.text.bytes, l.packed.bytes); err != nil {
		return 0, err
	}
	return l.text.Read(p)
}
