package text

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/internal/gziplimit"
	"github.com/decycle-go/decycle/internal/pages"
)

// Limits on the text of one input.
const (
	MaxBytes int64 = 16 << 30 // after decompression
	MaxLine        = 64 << 20 // one line, or one quoted field over several lines
)

// blockSize is small enough to stay in cache between decoding and parsing.
const blockSize = 256 << 10

// Source yields the text of one input as UTF-8, a window of whole lines at a time.
type Source struct {
	Name     string
	Encoding Encoding
	// Line is the number of the first unread line. Readers keep it up to date.
	Line int
	// ByRecord is set once the rows come from a program. Their numbers then take the place of lines.
	ByRecord bool
	// Word, if set, words the remedies in messages.
	Word func(remedy.Remedy) string

	ctx     context.Context
	in      io.Reader
	file    *meter
	zipped  bool
	raw     []byte // read but not yet decoded
	buf     []byte
	start   int // buf[start:end] is unread and ends with a whole line
	end     int
	decoded int64
	done    bool
	err     error
}

// meter counts the bytes taken from the file itself.
type meter struct {
	io.Reader
	read, size int64
	progress   func(int64)
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	m.read += int64(n)
	if m.progress != nil && n > 0 {
		m.progress(m.read)
	}
	return n, err
}

// Open undoes gzip, finds the encoding and reads the first window.
func Open(ctx context.Context, name string, r io.Reader, progress func(bytes int64)) (*Source, error) {
	s := &Source{Name: name, Line: 1, ctx: ctx, file: &meter{Reader: r, size: sizeOf(r), progress: progress}}
	in := bufio.NewReader(s.file)
	head, err := in.Peek(in.Size())
	if bytes.HasPrefix(head, []byte(gziplimit.Magic)) {
		s.zipped, in = true, bufio.NewReader(gziplimit.NewReader(in))
		head, err = in.Peek(in.Size())
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, s.readError(err)
	}
	var markSize int
	if isNumPy(head) {
		s.Encoding.charset = binaryData
	} else if kind := binaryKind(name, head); kind != "" {
		return nil, s.Errorf(0, "this is %s", kind)
	} else if s.Encoding, markSize, err = sniffEncoding(head); err != nil {
		return nil, s.Errorf(0, "%w", err)
	}
	size := blockSize
	if len(head) < in.Size() {
		size = len(head) + 1
	}
	s.in, s.raw = in, make([]byte, 0, size)
	if _, err = in.Discard(markSize); err != nil {
		return nil, s.readError(err)
	}
	if !s.Binary() {
		s.Fill()
	}
	return s, s.err
}

// FromBytes returns a source over text that is UTF-8 already. It shares the bytes.
func FromBytes(name string, b []byte) *Source {
	return &Source{Name: name, Line: 1, ctx: context.Background(), buf: b, end: len(b), done: true}
}

func sizeOf(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Stat() (fs.FileInfo, error) }:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	case interface{ Len() int }:
		return int64(r.Len())
	}
	return 0
}

// Window returns the unread text that has been loaded. It ends with a whole line
// and is valid until the next Fill.
func (s *Source) Window() []byte { return s.buf[s.start:s.end] }

// Skip marks n bytes of the window as read.
func (s *Source) Skip(n int) { s.start += n }

// Offset returns the position of the window in a source made by FromBytes.
func (s *Source) Offset() int { return s.start }

// Context returns the context that ends the reading.
func (s *Source) Context() context.Context { return s.ctx }

// Err returns the fault or cancellation that ended the input early, if any.
func (s *Source) Err() error {
	if s.err == nil {
		s.err = s.ctx.Err()
	}
	return s.err
}

// FileSize returns the bytes of a file that was opened, or 0 if that is unknown.
func (s *Source) FileSize() int64 { return s.file.size }

// Share returns the part of the file that has been read, or 0 if that is unknown.
func (s *Source) Share() float64 {
	if s.file == nil || s.file.size == 0 || s.decoded == 0 {
		return 0
	}
	used := float64(s.decoded-int64(len(s.buf)-s.start)) / float64(s.decoded)
	return used * float64(s.file.read) / float64(s.file.size)
}

// Fill extends the window by at least one line. It returns false at the end of the input or on a fault.
func (s *Source) Fill() bool {
	if s.done {
		return false
	}
	if s.start > 0 {
		s.buf = s.buf[:copy(s.buf, s.buf[s.start:])]
		s.start, s.end = 0, s.end-s.start
	}
	for before := s.end; ; {
		searched := max(len(s.buf)-1, s.end)
		if !s.readBlock() {
			return false
		}
		if s.done {
			s.end = len(s.buf)
			return s.end > before
		}
		// A last CR may be the first half of CRLF.
		fresh := bytes.TrimSuffix(s.buf[searched:], []byte("\r"))
		if length, _ := CutLine(fresh); length < len(fresh) {
			s.end = searched + bytes.LastIndexAny(fresh, "\r\n") + 1
			return true
		}
		if len(s.buf)-s.end > MaxLine {
			return s.fail(s.end, fmt.Errorf("the line is longer than the limit of %d MiB", MaxLine>>20))
		}
	}
}

// All loads the rest of the input into the window and returns it.
func (s *Source) All() ([]byte, error) {
	for !s.done {
		if cap(s.buf)-len(s.buf) < 3*blockSize { // decoding may treble a block
			// The file's size is trusted by degrees, since it may not be text at all.
			size := min(int64(len(s.buf))+max(s.file.size-s.file.read, 0), 256*int64(len(s.buf)))
			if s.zipped || size <= int64(len(s.buf)) {
				size = 2 * int64(len(s.buf))
			}
			s.buf = append(pages.Make[byte](int(size) + 4*blockSize)[:0], s.buf...)
		}
		if s.readBlock() {
			s.end = len(s.buf)
		}
	}
	return s.Window(), s.Err()
}

func (s *Source) readBlock() bool {
	if s.Err() != nil {
		s.done = true
		return false
	}
	var err error
	for len(s.raw) < cap(s.raw) && err == nil {
		var n int
		n, err = s.in.Read(s.raw[len(s.raw):cap(s.raw)])
		s.raw = s.raw[:len(s.raw)+n]
	}
	if s.done = err != nil; s.done && !errors.Is(err, io.EOF) {
		s.err = s.readError(err)
		return false
	}
	var used int
	before := len(s.buf)
	s.buf, used, err = s.Encoding.decode(s.buf, s.raw, s.done)
	s.raw = s.raw[:copy(s.raw, s.raw[used:])]
	s.decoded += int64(len(s.buf) - before)
	if i := bytes.IndexByte(s.buf[before:], 0); i >= 0 && !s.Binary() {
		return s.fail(before+i, errors.New("a zero byte: this is not a text file, or it is damaged"))
	}
	switch {
	case err != nil:
		return s.fail(len(s.buf), err)
	case s.decoded > MaxBytes:
		return s.fail(len(s.buf), fmt.Errorf("the text is longer than the limit of %d GiB", MaxBytes>>30))
	}
	return true
}

func (s *Source) fail(at int, err error) bool {
	s.done, s.err = true, s.Errorf(s.Line+CountLines(s.buf[s.start:at]), "%w", err)
	return false
}

func (s *Source) readError(err error) error {
	if s.zipped && !errors.Is(err, gziplimit.ErrExpands) {
		return s.Errorf(0, "the gzip data is damaged or cut short: %w", err)
	}
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err // the name is given once
	}
	return s.Errorf(0, "%w", err)
}

// Errorf returns a fault at a line of this input.
func (s *Source) Errorf(line int, format string, args ...any) error {
	if s.ByRecord && line > 0 {
		format = fmt.Sprintf("record %d: %s", line, format)
	}
	if s.ByRecord {
		line = 0
	}
	return &Error{File: s.Name, Line: line, Err: s.Causef(format, args...)}
}

// Causef is fmt.Errorf with the remedies among its arguments worded.
func (s *Source) Causef(format string, args ...any) error {
	for i, arg := range args {
		if r, ok := arg.(remedy.Remedy); ok && s.Word != nil {
			args[i] = s.Word(r)
		}
	}
	return fmt.Errorf(format, args...)
}
