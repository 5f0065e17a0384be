// Package table reads and rewrites rows of fields: edge lists, CSV, dense
// matrices, and lists of pins and budgets.
package table

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// blanks is the separator that stands for any run of spaces and tabs.
const blanks = ' '

// maxFields bounds a row. A matrix that wide would have ten billion entries.
const maxFields = 100_000

// dialect says how lines split into fields.
type dialect struct {
	separator byte
	// marksAreNames is set when names such as #tag occur, so that a comment needs a blank after its mark.
	marksAreNames bool
}

type field struct {
	text   []byte    // without quotes
	at     text.Span // with quotes, without the blanks around
	quoted bool
}

// empty is false for "" in quotes between blanks, the only way to write an empty name.
func (f field) empty() bool { return len(f.text) == 0 && !f.quoted }

// row is one line, or several if a quoted field spans them.
type row struct {
	line    int
	span    text.Span // with the line ending
	fields  []field
	comment []byte // the text after the mark, if the whole line is a comment
	scratch []byte // backs the fields in which quotes were doubled
}

// cell returns field i, which is empty if the row has none.
func (r *row) cell(i int) field {
	if i < 0 || i >= len(r.fields) {
		return field{}
	}
	return r.fields[i]
}

func (r *row) isTightComment() bool { return len(r.comment) > 0 && !isBlank(r.comment[0]) }

// used returns the number of fields up to the last that is not empty.
func (r *row) used() int {
	n := len(r.fields)
	for n > 0 && r.fields[n-1].empty() {
		n--
	}
	return n
}

var (
	errOpenQuote  = errors.New("a quote opens here and never closes")
	errTooWide    = fmt.Errorf("the row has more fields than the limit of %d", maxFields)
	errAfterQuote = errors.New("text follows a closing quote; inside quotes, write a quote twice")
)

// scanner yields the rows of a source. Rows are valid until the next.
type scanner struct {
	dialect
	source *text.Source
	row    row
	err    error
	// peeking leaves the source unread; ahead and linesAhead then say how far the scanner is.
	peeking           bool
	ahead, linesAhead int
}

// next reads a row, which may be a comment or hold only empty fields. At the end, or on a fault in err, it returns false.
func (s *scanner) next() bool {
	for {
		window := s.source.Window()[s.ahead:]
		if len(window) == 0 {
			if s.source.Fill() {
				continue
			}
			s.err = s.source.Err()
			return false
		}
		if size, lines := emptyLines(window); size > 0 {
			s.advance(size, lines)
			continue
		}
		r := &s.row
		r.line = s.source.Line + s.linesAhead
		size, lines, err := s.split(window, s.source.Offset()+s.ahead, r)
		if errors.Is(err, errOpenQuote) && len(window) < text.MaxLine && s.fillTo(s.ahead+2*len(window)) {
			continue
		}
		if err != nil || s.source.Interrupted(r.line) {
			if s.err = s.source.Err(); s.err == nil {
				s.err = s.source.Errorf(r.line, "%w", err)
			}
			return false
		}
		s.advance(size, lines)
		return true
	}
}

func (s *scanner) advance(size, lines int) {
	if s.peeking {
		s.ahead, s.linesAhead = s.ahead+size, s.linesAhead+lines
	} else {
		s.source.Skip(size)
		s.source.Line += lines
	}
}

func emptyLines(b []byte) (size, lines int) {
	for ; size < len(b) && atLineEnd(b, size); lines++ {
		size += text.EndingSize(b[size:])
	}
	return size, lines
}

// fillTo reports whether the window grew at all.
func (s *scanner) fillTo(size int) (grew bool) {
	for len(s.source.Window()) < size && s.source.Fill() {
		grew = true
	}
	return grew
}

// rows visits the rows of a table in order, up to the first error.
type rows func(visit func(*row) error) error

// rowsOf returns the rows of a source that are neither empty nor comments.
func (d dialect) rowsOf(source *text.Source) rows {
	return func(visit func(*row) error) error {
		scan := scanner{dialect: d, source: source}
		for scan.next() {
			if scan.row.used() == 0 {
				continue
			}
			if err := visit(&scan.row); err != nil {
				return err
			}
		}
		return scan.err
	}
}

// split reads the first row of b, which lies at base in the text.
func (d dialect) split(b []byte, base int, r *row) (size, lines int, err error) {
	r.fields, r.scratch, r.comment = r.fields[:0], r.scratch[:0], nil
	i := 0
	if b[0] == text.Mark[0] && bytes.HasPrefix(b, []byte(text.Mark)) {
		i = len(text.Mark) // files were joined
	}
	for more := true; more; {
		i = d.skipPadding(b, i)
		if mark := d.commentMark(b[i:], len(r.fields)); mark > 0 {
			length, _ := text.CutLine(b[i:])
			if len(r.fields) == 0 {
				r.comment = b[i+mark : i+length]
			}
			i += length
			break
		}
		if atLineEnd(b, i) && (d.separator == blanks || len(r.fields) == 0) {
			break
		}
		if len(r.fields) == maxFields {
			return 0, 0, errTooWide
		}
		var f field
		if f, i, err = d.field(b, i, r); err != nil {
			return 0, 0, err
		}
		if f.quoted {
			lines += text.CountLines(f.text)
		}
		f.at = f.at.Shift(base)
		r.fields = append(r.fields, f)
		if more = !atLineEnd(b, i); more {
			i++
		}
	}
	size = i + text.EndingSize(b[i:])
	r.span = text.Span{Start: base, End: base + size}
	return size, lines + 1, nil
}

func atLineEnd(b []byte, i int) bool { return i == len(b) || b[i] == '\n' || b[i] == '\r' }

// isBlank includes Ctrl-Z, with which old Windows programs end a file.
func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == 0x1a }

func (d dialect) separates(c byte) bool {
	return c == d.separator || (d.separator == blanks && isBlank(c))
}

const noBreakSpace = "\u00a0"

func (d dialect) skipPadding(b []byte, i int) int {
	for i < len(b) {
		switch {
		case isBlank(b[i]) && (b[i] != d.separator || d.separator == blanks):
			i++
		case b[i] == noBreakSpace[0] && bytes.HasPrefix(b[i:], []byte(noBreakSpace)):
			i += len(noBreakSpace)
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
		case last == noBreakSpace[1] && bytes.HasSuffix(b, []byte(noBreakSpace)):
			b = b[:len(b)-len(noBreakSpace)]
		default:
			return b
		}
	}
	return b
}

// commentMark returns the length of the mark if a comment starts at b, after so many fields.
func (d dialect) commentMark(b []byte, fields int) int {
	size := 1
	switch {
	case len(b) == 0 || (fields > 0 && d.separator != blanks):
		return 0
	case b[0] == '`' && fields == 0 && bytes.HasPrefix(b, []byte("```")):
		return len("```") // a fence, pasted along with the table
	case b[0] == '/' && len(b) > 1 && b[1] == '/':
		size = 2
	case b[0] != '#' && (b[0] != '%' || fields > 0), startsWithCellError(b):
		return 0
	}
	// Build labels such as //app:main are names, and so is #tag as a target.
	apart := atLineEnd(b, size) || b[size] == ' ' || b[size] == '\t' || b[size] == b[0]
	if apart || (size == 1 && (fields > 1 || (fields == 0 && !d.marksAreNames))) {
		return size
	}
	return 0
}

// field reads the field at i and returns the position of the separator or line ending after it.
func (d dialect) field(b []byte, i int, r *row) (f field, end int, err error) {
	if i < len(b) && b[i] == '"' {
		if f, end, err = d.quotedField(b, i, r); f.at.End > 0 || err != nil {
			return f, end, err
		}
	}
	if end = i; len(r.fields) == 2 && isDictionary(b[i:]) {
		length, _ := text.CutLine(b[i:])
		end += bytes.LastIndexByte(b[i:i+length], '}') + 1
	}
	for !atLineEnd(b, end) && !d.separates(b[end]) {
		end++
	}
	f.text = trimPadding(b[i:end])
	f.at = text.Span{Start: i, End: i + len(f.text)}
	return f, end, nil
}

// quotedField returns no field if the quotes are only part of a name, as in "Al" Jones.
func (d dialect) quotedField(b []byte, start int, r *row) (f field, end int, err error) {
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
	if end = closing + 1; d.separator != blanks {
		end = d.skipPadding(b, end)
	}
	if !atLineEnd(b, end) && !d.separates(b[end]) {
		for i, c := range inside {
			if d.separates(c) || atLineEnd(inside, i) {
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
	quoted := len(inside) > 0 || d.separator == blanks
	return field{inside, text.Span{Start: start, End: closing + 1}, quoted}, end, nil
}
