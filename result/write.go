package result

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// Write writes the document as one JSON object, a list item a line, without
// holding the text in memory. Numbers keep all their digits.
func (d *Document) Write(w io.Writer) error {
	e := &encoder{out: w, command: d.Command, buf: make([]byte, 0, flushSize+flushSize/8)}
	object[Document]{d, append(headerFields(), answerFields()...)}.write(e)
	e.raw("\n")
	e.flush()
	return e.err
}

const flushSize = 64 << 10

type encoder struct {
	out     io.Writer
	buf     []byte
	err     error
	command Command
	field   string // for errors
	depth   int
	empty   bool // the innermost open array or object has no item yet
}

func (e *encoder) fail(format string, args ...any) {
	if e.err == nil {
		e.err = fmt.Errorf("cannot write %q: %s", e.field, fmt.Sprintf(format, args...))
	}
}

func (e *encoder) flush() {
	if e.err == nil {
		_, e.err = e.out.Write(e.buf)
	}
	e.buf = e.buf[:0]
}

func (e *encoder) raw(s string) { e.buf = append(e.buf, s...) }

func (e *encoder) open(bracket byte) {
	e.buf = append(e.buf, bracket)
	e.depth++
	e.empty = true
}

func (e *encoder) close(bracket byte) {
	e.depth--
	if !e.empty {
		e.newline()
	}
	e.buf = append(e.buf, bracket)
	e.empty = false
}

// next starts an item.
func (e *encoder) next() {
	if len(e.buf) >= flushSize {
		e.flush()
	}
	if !e.empty {
		e.buf = append(e.buf, ',')
	}
	e.empty = false
	e.newline()
}

func (e *encoder) newline() {
	e.buf = append(e.buf, '\n')
	for range e.depth {
		e.buf = append(e.buf, ' ', ' ')
	}
}

func (e *encoder) key(name string) {
	e.next()
	e.text(name)
	e.raw(": ")
}

// ends starts the object for an edge.
func (e *encoder) ends(from, to string) {
	e.raw(`{"from": `)
	e.text(from)
	e.raw(`, "to": `)
	e.text(to)
}

func (e *encoder) integer(n int) { e.buf = strconv.AppendInt(e.buf, int64(n), 10) }

func (e *encoder) number(x float64) {
	switch size := math.Abs(x); {
	case math.IsNaN(x) || math.IsInf(x, 0):
		e.fail("JSON has no number %v", x)
	case size < 1e15 && x == math.Trunc(x):
		e.buf = strconv.AppendInt(e.buf, int64(x), 10)
	case size < 1e-5 || size >= 1e15:
		e.buf = strconv.AppendFloat(e.buf, x, 'e', -1, 64)
	default:
		e.buf = strconv.AppendFloat(e.buf, x, 'f', -1, 64)
	}
}

// strayByteBase plus a byte that is not UTF-8 is the lone surrogate that stands for it.
const strayByteBase = 0xdc00

// text writes a string. Beyond what JSON demands, it escapes every character
// that could steer a terminal.
func (e *encoder) text(s string) {
	buf := append(e.buf, '"') //nolint:gocritic // stored back below; a local is faster
	for i := 0; i < len(s); {
		if c := s[i]; c >= ' ' && c <= '~' {
			if c == '"' || c == '\\' {
				buf = append(buf, '\\')
			}
			buf = append(buf, c)
			i++
			continue
		}
		switch r, size := utf8.DecodeRuneInString(s[i:]); {
		case r == utf8.RuneError && size == 1:
			buf = fmt.Appendf(buf, `\u%04x`, strayByteBase+int(s[i]))
			i++
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			buf = fmt.Appendf(buf, `\u%04x`, r)
			i += size
		default:
			buf = append(buf, s[i:i+size]...)
			i += size
		}
	}
	buf = append(buf, '"')
	e.buf = buf
}
