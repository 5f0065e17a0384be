// Package gziplimit undoes gzip, and limits how far it may expand an input.
// Deflate can reach 1,032 times, which would let a small file fill memory.
package gziplimit

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
)

// Data may expand freely up to freeBytes, and MostTimes beyond.
const (
	freeBytes = 64 << 20
	MostTimes = 100
)

// Magic starts every gzip file.
const Magic = "\x1f\x8b"

// ErrExpands is the error of a reader that has passed the limit.
var ErrExpands = fmt.Errorf("gzip expands past the limit of %d times its size; unpack the file first if that is meant", MostTimes)

// Allows reports whether so many packed bytes may expand to so many.
func Allows(packed, unpacked int64) bool { return unpacked <= max(freeBytes, MostTimes*packed) }

// Reader yields the content of a gzip file.
type Reader struct {
	member   gzip.Reader
	file     counter
	buffered *bufio.Reader // of file
	unpacked int64
	err      error
}

type counter struct {
	io.Reader
	bytes int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.bytes += int64(n)
	return n, err
}

// NewReader returns the content of a gzip file: its members, one after another.
func NewReader(file io.Reader) *Reader {
	r := &Reader{file: counter{Reader: file}}
	r.buffered = bufio.NewReaderSize(&r.file, 64<<10)
	r.err = r.nextMember()
	return r
}

func (r *Reader) Read(p []byte) (n int, err error) {
	for n == 0 && len(p) > 0 && r.err == nil {
		if n, r.err = r.member.Read(p); errors.Is(r.err, io.EOF) {
			r.err = r.nextMember()
		}
	}
	if r.unpacked += int64(n); !Allows(r.file.bytes, r.unpacked) {
		r.err = ErrExpands
	}
	return n, r.err
}

// Packed returns the number of bytes taken from the file so far.
func (r *Reader) Packed() int64 { return r.file.bytes }

// nextMember skips the zeros with which tapes and block devices pad a file.
func (r *Reader) nextMember() error {
	for {
		c, err := r.buffered.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			break
		}
	}
	_ = r.buffered.UnreadByte() // cannot fail after ReadByte
	err := r.member.Reset(r.buffered)
	r.member.Multistream(false)
	return err
}
