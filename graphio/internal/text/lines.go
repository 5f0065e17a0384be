package text

import (
	"bytes"
	"iter"
)

// CutLine returns the length of the first line of b, without and with its LF, CRLF or CR.
func CutLine(b []byte) (length, next int) {
	// Searching by pieces keeps a text with no LF at all from being searched again for each line.
	const piece = 256
	for start := 0; start < len(b); start += piece {
		part := b[start:min(start+piece, len(b))]
		i := bytes.IndexByte(part, '\n')
		if i >= 0 {
			part = part[:i]
		}
		if cr := bytes.IndexByte(part, '\r'); cr >= 0 {
			i = cr
		}
		if i >= 0 {
			return start + i, start + i + EndingSize(b[start+i:])
		}
	}
	return len(b), len(b)
}

// EndingSize returns the length of the line ending that b starts with, or 0.
func EndingSize(b []byte) int {
	switch {
	case len(b) == 0 || (b[0] != '\n' && b[0] != '\r'):
		return 0
	case b[0] == '\r' && len(b) > 1 && b[1] == '\n':
		return 2
	}
	return 1
}

// CountLines returns the number of line endings in b.
func CountLines(b []byte) int {
	return bytes.Count(b, []byte("\n")) + bytes.Count(b, []byte("\r")) - bytes.Count(b, []byte("\r\n"))
}

// Ending returns the first line ending of b, or LF if it has none.
func Ending(b []byte) string {
	if length, next := CutLine(b); next > length {
		return string(b[length:next])
	}
	return "\n"
}

// Line is one line of blank-separated words.
type Line struct {
	Number int
	Text   []byte // without its ending
	Span   Span   // with its ending, in a source made by FromBytes
	Words  []Span // within Text
}

// Word returns word i.
func (l *Line) Word(i int) []byte { return l.Words[i].Of(l.Text) }

// At returns the place of word i in a source made by FromBytes.
func (l *Line) At(i int) Span { return l.Words[i].Shift(l.Span.Start) }

// Lines yields the lines that are not blank. Each is valid until the next. Check Err afterwards.
func (s *Source) Lines() iter.Seq[*Line] {
	return func(yield func(*Line) bool) {
		var line Line
		for len(s.Window()) > 0 || s.Fill() {
			window := s.Window()
			length, next := CutLine(window)
			line.Number, line.Text, line.Span = s.Line, window[:length], Span{s.start, s.start + next}
			line.Words = appendWords(line.Words[:0], line.Text)
			s.start += next
			s.Line++
			if s.Interrupted(s.Line) || (len(line.Words) > 0 && !yield(&line)) {
				return
			}
		}
	}
}

// Interrupted reports whether reading should stop. It looks only at some steps of a loop, to stay cheap.
func (s *Source) Interrupted(step int) bool { return step%4096 == 0 && s.Err() != nil }

// AllWords yields the place of every word within Text, where Words stops at a limit.
func (l *Line) AllWords() iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for words, at := l.Words, 0; len(words) > 0; words = appendWords(nil, l.Text[at:]) {
			base := at
			for _, word := range words {
				if at = base + word.End; !yield(word.Shift(base)) {
					return
				}
			}
		}
	}
}

// maxWords is more than any line of a fixed form has.
const maxWords = 64

func appendWords(words []Span, b []byte) []Span {
	for i := 0; i < len(b) && len(words) < maxWords; i++ {
		if start := i; b[i] > ' ' {
			for i < len(b) && b[i] > ' ' {
				i++
			}
			words = append(words, Span{start, i})
		}
	}
	return words
}
