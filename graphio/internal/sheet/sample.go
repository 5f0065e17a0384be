package sheet

import (
	"bytes"
	"path"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// A sample ends once it has both this many rows and this many bytes, or after maxSample bytes of any text.
const (
	maxSample   = 16 << 20
	SampleRows  = 32
	sampleBytes = 32 << 10
)

// MaxPreamble bounds the rows above a header.
const MaxPreamble = 20

// Sample is the start of a table, split one way. All detection works on it.
type Sample struct {
	Dialect
	Rows     []Row // neither empty nor comments
	Comments []Row // above the first row
	Complete bool  // no rows follow
	blind    bool  // no row came within maxSample
	// TightComments is set if some comment has no blank after its mark, and so may be a name.
	TightComments bool
	// DeclaredLine is the line of a spreadsheet's "sep=;", or 0.
	DeclaredLine int
	counts       map[string]int
}

// TakeSample splits the start of a source, and leaves it unread.
func TakeSample(source *text.Source, d Dialect, declaredLine int) *Sample {
	s := &Sample{Dialect: d, DeclaredLine: declaredLine}
	scan := Scanner{Dialect: d, Source: source, peeking: true}
	for size := 0; (len(s.Rows) < SampleRows || size < sampleBytes) && scan.ahead < maxSample; {
		if !scan.Next() {
			s.Complete = scan.Err == nil
			break
		}
		s.TightComments = s.TightComments || scan.Row.IsTightComment()
		if r := scan.Row; r.Used() > 0 && r.Line > declaredLine {
			s.Rows, size = append(s.Rows, r), size+r.Span.End-r.Span.Start
			scan.Row = Row{Fields: make([]Field, 0, len(r.Fields))}
		} else if r.Comment != nil && len(s.Rows) == 0 {
			s.Comments = append(s.Comments[max(len(s.Comments)-MaxPreamble, 0):], r)
		}
	}
	s.blind = len(s.Rows) == 0 && !s.Complete && scan.ahead >= maxSample
	return s
}

// Occurrences counts the fields of the sample that hold this text.
func (s *Sample) Occurrences(name []byte) int {
	if s.counts == nil {
		s.counts = make(map[string]int)
		for _, r := range s.Rows {
			for _, f := range r.Fields {
				s.counts[string(f.Text)]++
			}
		}
	}
	return s.counts[string(name)]
}

// Recurs reports whether one of two cells of row i is found again, other than in a copy of the row.
func (s *Sample) Recurs(i, first, second int) bool {
	r, copies := &s.Rows[i], 0
	for _, other := range s.Rows {
		if slices.EqualFunc(r.Fields, other.Fields, func(a, b Field) bool { return bytes.Equal(a.Text, b.Text) }) {
			copies++
		}
	}
	again := func(f Field) bool { return !f.Empty() && s.Occurrences(f.Text) > copies }
	return again(r.Cell(first)) || again(r.Cell(second))
}

// Titles returns the number of rows at the top that are prose and cannot be data.
func (s *Sample) Titles() int {
	count := 0
	for i := range min(len(s.Rows)-1, MaxPreamble) {
		r := &s.Rows[i]
		if s.Delimiter != Blanks {
			// A spreadsheet pads a title with empty cells, like a vertex, but leaves an empty row below.
			apart := i+2 < len(s.Rows) && s.Rows[i+1].Used() == 1 && s.Rows[i+2].Line > r.Line+2
			apart = r.Used() == 1 && (apart || s.Rows[i+1].Line > r.Line+1)
			prose := (len(r.Fields) == 1 || apart) && !r.Fields[0].Quoted && bytes.ContainsAny(r.Fields[0].Text, " \t")
			if !prose || s.Occurrences(r.Fields[0].Text) > 1 {
				break
			}
			count = i + 1
			continue
		}
		// Between blanks, only an empty line below tells a title from a faulty edge.
		if !IsLabel(r.Cell(2).Text) || s.Recurs(i, 0, 1) {
			break
		}
		if s.Rows[i+1].Line > r.Line+1 {
			count = i + 1
		}
	}
	return count
}

// separators are the candidates, in the order that breaks ties.
const separators = "\t;,| "

// SeparatorName returns the name by which the user chooses a separator.
func SeparatorName(separator byte) string {
	return [...]string{"tab", "semicolon", "comma", "pipe", "blank"}[strings.IndexByte(separators, separator)]
}

// Candidates returns a sample for each separator that may apply.
func Candidates(b *model.Builder) ([]*Sample, error) {
	choices, declaredLine := separators, 0
	window := b.Source.Window()
	length, _ := text.CutLine(window)
	if first := bytes.Trim(window[:length], `"`); len(first) > 4 && strings.EqualFold(string(first[:4]), "sep=") &&
		strings.IndexByte(separators, first[4]) >= 0 && len(bytes.Trim(first[4:], string(first[4]))) == 0 {
		choices, declaredLine = string(first[4]), 1
	}
	if b.Separator != 0 {
		choices = string(b.Separator)
	}
	var samples []*Sample
	for _, separator := range []byte(choices) {
		s := TakeSample(b.Source, Dialect{Delimiter: separator}, declaredLine)
		if s.blind {
			return nil, b.Errorf(0, "comments and empty lines before the first row pass the limit of %d MiB", maxSample>>20)
		}
		if len(choices) == 1 || separator == Blanks || slices.ContainsFunc(s.Rows, func(r Row) bool { return len(r.Fields) > 1 }) {
			samples = append(samples, s)
		}
	}
	return samples, b.Source.Err()
}

// IsMarked reports whether a name starts like a comment.
func IsMarked(name []byte) bool { return len(name) > 1 && (name[0] == '#' || name[0] == '%') }

// Suggests reports whether the file's extension speaks for a separator.
func Suggests(name string, separator byte) bool {
	switch path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")) {
	case ".csv":
		return separator == ',' || separator == ';' || separator == '\t'
	case ".tsv", ".tab":
		return separator == '\t'
	}
	return false
}
