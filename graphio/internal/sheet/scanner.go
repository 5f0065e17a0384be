// Package sheet splits text into rows of fields, and reads and spells the names and numbers in them.
// It does not know what the rows mean.
package sheet

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Blanks is the separator that stands for any run of spaces and tabs.
const Blanks = ' '

// MaxFields bounds a row. A matrix that wide would have ten billion entries.
const MaxFields = 100_000

// Dialect says how lines split into fields.
type Dialect struct {
	Delimiter byte
	// MarksAreNames is set when names such as #tag occur, so that a comment needs a blank after its mark.
	MarksAreNames bool
}

// Field is one cell of a row.
type Field struct {
	Text   []byte    // without quotes
	At     text.Span // with quotes, without the blanks around
	Quoted bool
}

// Empty is false for "" in quotes between blanks, the only way to write an empty name.
func (f Field) Empty() bool { return len(f.Text) == 0 && !f.Quoted }

// Row is one line, or several if a quoted field spans them.
type Row struct {
	Line    int
	Span    text.Span // with the line ending
	Fields  []Field
	Comment []byte // the text after the mark, if the whole line is a comment
	scratch []byte // backs the fields in which quotes were doubled
}

// Cell returns field i, which is empty if the row has none.
func (r *Row) Cell(i int) Field {
	if i < 0 || i >= len(r.Fields) {
		return Field{}
	}
	return r.Fields[i]
}

// IsTightComment reports whether the row is a comment with no blank after its mark, which could be a name.
func (r *Row) IsTightComment() bool { return len(r.Comment) > 0 && !isBlank(r.Comment[0]) }

// Used returns the number of fields up to the last that is not empty.
func (r *Row) Used() int {
	n := len(r.Fields)
	for n > 0 && r.Fields[n-1].Empty() {
		n--
	}
	return n
}

// The faults of a row.
var (
	errOpenQuote  = errors.New("a quote opens here and never closes")
	ErrTooWide    = fmt.Errorf("the row has more fields than the limit of %d", MaxFields)
	errAfterQuote = errors.New("text follows a closing quote; inside quotes, write a quote twice")
)

// Scanner yields the rows of a source. Rows are valid until the next.
type Scanner struct {
	Dialect
	Source *text.Source
	Row    Row
	Err    error
	// peeking leaves the source unread; ahead and linesAhead then say how far the scanner is.
	peeking           bool
	ahead, linesAhead int
}

// Next reads a row, which may be a comment or hold only empty fields. At the end, or on a fault in Err, it returns false.
func (s *Scanner) Next() bool {
	for {
		window := s.Source.Window()[s.ahead:]
		if len(window) == 0 {
			if s.Source.Fill() {
				continue
			}
			s.Err = s.Source.Err()
			return false
		}
		if size, lines := emptyLines(window); size > 0 {
			s.advance(size, lines)
			continue
		}
		r := &s.Row
		r.Line = s.Source.Line + s.linesAhead
		size, lines, err := s.Split(window, s.Source.Offset()+s.ahead, r)
		if errors.Is(err, errOpenQuote) && len(window) < text.MaxLine && s.fillTo(s.ahead+2*len(window)) {
			continue
		}
		if err != nil || s.Source.Interrupted(r.Line) {
			if s.Err = s.Source.Err(); s.Err == nil {
				s.Err = s.Source.Errorf(r.Line, "%w", err)
			}
			return false
		}
		s.advance(size, lines)
		return true
	}
}

func (s *Scanner) advance(size, lines int) {
	if s.peeking {
		s.ahead, s.linesAhead = s.ahead+size, s.linesAhead+lines
	} else {
		s.Source.Skip(size)
		s.Source.Line += lines
	}
}

func emptyLines(b []byte) (size, lines int) {
	for ; size < len(b) && AtLineEnd(b, size); lines++ {
		size += text.EndingSize(b[size:])
	}
	return size, lines
}

// fillTo reports whether the window grew at all.
func (s *Scanner) fillTo(size int) (grew bool) {
	for len(s.Source.Window()) < size && s.Source.Fill() {
		grew = true
	}
	return grew
}

// Rows visits the rows of a table in order, up to the first error.
type Rows func(visit func(*Row) error) error

// RowsOf returns the rows of a source below a line that are neither empty nor comments.
func (d Dialect) RowsOf(source *text.Source, lastSkipped int) Rows {
	return func(visit func(*Row) error) error {
		scan := Scanner{Dialect: d, Source: source}
		for scan.Next() {
			if scan.Row.Used() == 0 || scan.Row.Line <= lastSkipped {
				continue
			}
			if err := visit(&scan.Row); err != nil {
				return err
			}
		}
		return scan.Err
	}
}

// Split reads the first row of b, which lies at base in the text.
func (d Dialect) Split(b []byte, base int, r *Row) (size, lines int, err error) {
	r.Fields, r.scratch, r.Comment = r.Fields[:0], r.scratch[:0], nil
	i := 0
	if b[0] == text.Mark[0] && bytes.HasPrefix(b, []byte(text.Mark)) {
		i = len(text.Mark) // files were joined
	}
	for more := true; more; {
		i = d.skipPadding(b, i)
		if mark := d.CommentMark(b[i:], len(r.Fields)); mark > 0 {
			length, _ := text.CutLine(b[i:])
			if len(r.Fields) == 0 {
				r.Comment = b[i+mark : i+length]
			}
			i += length
			break
		}
		if AtLineEnd(b, i) && (d.Delimiter == Blanks || len(r.Fields) == 0) {
			break
		}
		if len(r.Fields) == MaxFields {
			return 0, 0, ErrTooWide
		}
		var f Field
		if f, i, err = d.field(b, i, r); err != nil {
			return 0, 0, err
		}
		if f.Quoted {
			lines += text.CountLines(f.Text)
		}
		f.At = f.At.Shift(base)
		r.Fields = append(r.Fields, f)
		if more = !AtLineEnd(b, i); more {
			i++
		}
	}
	size = i + text.EndingSize(b[i:])
	r.Span = text.Span{Start: base, End: base + size}
	return size, lines + 1, nil
}

// AtLineEnd reports whether a line or the text ends at position i.
func AtLineEnd(b []byte, i int) bool { return i == len(b) || b[i] == '\n' || b[i] == '\r' }

// isBlank includes Ctrl-Z, with which old Windows programs end a file.
func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == 0x1a }

func (d Dialect) separates(c byte) bool {
	return c == d.Delimiter || (d.Delimiter == Blanks && isBlank(c))
}

// NoBreakSpace pads cells that were pasted from a web page.
const NoBreakSpace = "\u00a0"

func (d Dialect) skipPadding(b []byte, i int) int {
	for i < len(b) {
		switch {
		case isBlank(b[i]) && (b[i] != d.Delimiter || d.Delimiter == Blanks):
			i++
		case b[i] == NoBreakSpace[0] && bytes.HasPrefix(b[i:], []byte(NoBreakSpace)):
			i += len(NoBreakSpace)
		default:
			return i
		}
	}
	return i
}

func trimPadding(b []byte) []byte {
	for len(b) > 0 {
		switch last := b[len(b)-1]; {
		case isBlank(last):
			b = b[:len(b)-1]
		case last == NoBreakSpace[1] && bytes.HasSuffix(b, []byte(NoBreakSpace)):
			b = b[:len(b)-len(NoBreakSpace)]
		default:
			return b
		}
	}
	return b
}

// CommentMark returns the length of the mark if a comment starts at b, after so many fields.
func (d Dialect) CommentMark(b []byte, fields int) int {
	size := 1
	switch {
	case len(b) == 0 || (fields > 0 && d.Delimiter != Blanks):
		return 0
	case b[0] == '`' && fields == 0 && bytes.HasPrefix(b, []byte("```")):
		return len("```") // a fence, pasted along with the table
	case b[0] == '/' && len(b) > 1 && b[1] == '/':
		size = 2
	case b[0] != '#' && (b[0] != '%' || fields > 0), startsWithCellError(b):
		return 0
	}
	// Build labels such as //app:main are names, and so is #tag as a target.
	apart := AtLineEnd(b, size) || b[size] == ' ' || b[size] == '\t' || b[size] == b[0]
	if apart || (size == 1 && (fields > 1 || (fields == 0 && !d.MarksAreNames))) {
		return size
	}
	return 0
}

// field reads the field at i and returns the position of the separator or line ending after it.
func (d Dialect) field(b []byte, i int, r *Row) (f Field, end int, err error) {
	if i < len(b) && b[i] == '"' {
		if f, end, err = d.quotedField(b, i, r); f.At.End > 0 || err != nil {
			return f, end, err
		}
	}
	if end = i; len(r.Fields) == 2 && IsDictionary(b[i:]) {
		length, _ := text.CutLine(b[i:])
		end += bytes.LastIndexByte(b[i:i+length], '}') + 1
	}
	for !AtLineEnd(b, end) && !d.separates(b[end]) {
		end++
	}
	f.Text = trimPadding(b[i:end])
	f.At = text.Span{Start: i, End: i + len(f.Text)}
	return f, end, nil
}

// quotedField returns no field if the quotes are only part of a name, as in "Al" Jones.
func (d Dialect) quotedField(b []byte, start int, r *Row) (f Field, end int, err error) {
	closing, doubled := start, false
	for {
		next := bytes.IndexByte(b[closing+1:], '"')
		if next < 0 {
			return f, 0, errOpenQuote
		}
		if closing += 1 + next; closing+1 == len(b) || b[closing+1] != '"' {
			break
		}
		closing, doubled = closing+1, true
	}
	inside := b[start+1 : closing]
	if end = closing + 1; d.Delimiter != Blanks {
		end = d.skipPadding(b, end)
	}
	if !AtLineEnd(b, end) && !d.separates(b[end]) {
		for i, c := range inside {
			if d.separates(c) || AtLineEnd(inside, i) {
				return f, 0, errAfterQuote
			}
		}
		return f, 0, nil
	}
	if doubled {
		first := len(r.scratch)
		for i := 0; i < len(inside); i++ {
			if r.scratch = append(r.scratch, inside[i]); inside[i] == '"' {
				i++
			}
		}
		inside = r.scratch[first:]
	}
	// Between separators, writers that quote every field put "" for a missing one.
	quoted := len(inside) > 0 || d.Delimiter == Blanks
	return Field{inside, text.Span{Start: start, End: closing + 1}, quoted}, end, nil
}
