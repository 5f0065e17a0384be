package text

import (
	"bufio"
	"cmp"
	"io"
	"slices"
)

// Span is a range of bytes in a text.
type Span struct{ Start, End int }

// Of returns the bytes of the span.
func (s Span) Of(b []byte) []byte { return b[s.Start:s.End] }

// Shift returns the span moved on by n bytes.
func (s Span) Shift(n int) Span { return Span{s.Start + n, s.End + n} }

// Patch collects changes to a text, in any order, and leaves every other byte as it is.
type Patch struct {
	Text    []byte
	changes []change
}

type change struct {
	Span
	with string
}

// Replace puts new text in the place of a span. Spans must not overlap.
func (p *Patch) Replace(s Span, with string) { p.changes = append(p.changes, change{s, with}) }

// Insert adds text at a position, after what was inserted there before.
func (p *Patch) Insert(at int, with string) { p.Replace(Span{at, at}, with) }

// Swap exchanges the text of two spans.
func (p *Patch) Swap(a, b Span) {
	p.Replace(a, string(b.Of(p.Text)))
	p.Replace(b, string(a.Of(p.Text)))
}

// Remove deletes a span, and its whole line if only blanks would remain there.
func (p *Patch) Remove(s Span) {
	start, end := s.Start, s.End
	for start > 0 && (p.Text[start-1] == ' ' || p.Text[start-1] == '\t') {
		start--
	}
	for end < len(p.Text) && (p.Text[end] == ' ' || p.Text[end] == '\t') {
		end++
	}
	if size := EndingSize(p.Text[end:]); size > 0 && (start == 0 || EndingSize(p.Text[start-1:]) > 0) {
		s = Span{start, end + size}
	}
	p.Replace(s, "")
}

// AppendLines adds lines at the end, with the text's own line ending.
func (p *Patch) AppendLines(lines []string) {
	end := len(p.Text)
	ending := Ending(p.Text)
	open := end > 0 && EndingSize(p.Text[end-1:]) == 0
	for _, line := range lines {
		if open {
			p.Insert(end, ending+line)
		} else {
			p.Insert(end, line+ending)
		}
	}
}

// Write writes the changed text in an encoding, after the mark if the input had one.
func (p *Patch) Write(w io.Writer, encoding Encoding) error {
	slices.SortStableFunc(p.changes, func(a, b change) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
	})
	// A bufio.Writer keeps its first error for Flush.
	out, at := bufio.NewWriterSize(w, 64<<10), 0
	write := func(b []byte) {
		if encoding.wide() || encoding.charset == singleByte {
			b = encoding.encode(out.AvailableBuffer(), b)
		}
		_, _ = out.Write(b)
	}
	if encoding.marked {
		write([]byte(Mark))
	}
	for _, c := range p.changes {
		write(p.Text[at:c.Start])
		write([]byte(c.with))
		at = c.End
	}
	write(p.Text[at:])
	return out.Flush()
}
