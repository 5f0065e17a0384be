package table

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
	sampleRows  = 32
	sampleBytes = 32 << 10
)

// maxPreamble bounds the rows above a header.
const maxPreamble = 20

// sample is the start of a table, split one way. All detection works on it.
type sample struct {
	dialect
	rows     []row // neither empty nor comments
	comments []row // above the first row
	complete bool  // no rows follow
	blind    bool  // no row came within maxSample
	// tightComments is set if some comment has no blank after its mark, and so may be a name.
	tightComments bool
	// declaredLine is the line of a spreadsheet's "sep=;", or 0.
	declaredLine int
	counts       map[string]int
}

func takeSample(source *text.Source, d dialect, declaredLine int) *sample {
	s := &sample{dialect: d, declaredLine: declaredLine}
	scan := scanner{dialect: d, source: source, peeking: true}
	for size := 0; (len(s.rows) < sampleRows || size < sampleBytes) && scan.ahead < maxSample; {
		if !scan.next() {
			s.complete = scan.err == nil
			break
		}
		s.tightComments = s.tightComments || scan.row.isTightComment()
		if r := scan.row; r.used() > 0 && r.line > declaredLine {
			s.rows, size = append(s.rows, r), size+r.span.End-r.span.Start
			scan.row = row{fields: make([]field, 0, len(r.fields))}
		} else if r.comment != nil && len(s.rows) == 0 {
			s.comments = append(s.comments[max(len(s.comments)-maxPreamble, 0):], r)
		}
	}
	s.blind = len(s.rows) == 0 && !s.complete && scan.ahead >= maxSample
	return s
}

// occurrences counts the fields of the sample that hold this text.
func (s *sample) occurrences(name []byte) int {
	if s.counts == nil {
		s.counts = make(map[string]int)
		for _, r := range s.rows {
			for _, f := range r.fields {
				s.counts[string(f.text)]++
			}
		}
	}
	return s.counts[string(name)]
}

// recurs reports whether one of two cells of row i is found again, other than in a copy of the row.
func (s *sample) recurs(i, first, second int) bool {
	r, copies := &s.rows[i], 0
	for _, other := range s.rows {
		if slices.EqualFunc(r.fields, other.fields, func(a, b field) bool { return bytes.Equal(a.text, b.text) }) {
			copies++
		}
	}
	again := func(f field) bool { return !f.empty() && s.occurrences(f.text) > copies }
	return again(r.cell(first)) || again(r.cell(second))
}

// titles returns the number of rows at the top that are prose and cannot be data.
func (s *sample) titles() int {
	count := 0
	for i := range min(len(s.rows)-1, maxPreamble) {
		r := &s.rows[i]
		if s.separator != blanks {
			// A spreadsheet pads a title with empty cells, like a vertex, but leaves an empty row below.
			apart := i+2 < len(s.rows) && s.rows[i+1].used() == 1 && s.rows[i+2].line > r.line+2
			apart = r.used() == 1 && (apart || s.rows[i+1].line > r.line+1)
			prose := (len(r.fields) == 1 || apart) && !r.fields[0].quoted && bytes.ContainsAny(r.fields[0].text, " \t")
			if !prose || s.occurrences(r.fields[0].text) > 1 {
				break
			}
			count = i + 1
			continue
		}
		// Between blanks, only an empty line below tells a title from a faulty edge.
		if !isLabel(r.cell(2).text) || s.recurs(i, 0, 1) {
			break
		}
		if s.rows[i+1].line > r.line+1 {
			count = i + 1
		}
	}
	return count
}

// separators are the candidates, in the order that breaks ties.
const separators = "\t;,| "

func separatorName(separator byte) string {
	return [...]string{"tab", "semicolon", "comma", "pipe", "blank"}[strings.IndexByte(separators, separator)]
}

// candidates returns a sample for each separator that may apply.
func candidates(b *model.Builder) ([]*sample, error) {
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
	var samples []*sample
	for _, separator := range []byte(choices) {
		s := takeSample(b.Source, dialect{separator: separator}, declaredLine)
		if s.blind {
			return nil, b.Errorf(0, "comments and empty lines before the first row pass the limit of %d MiB", maxSample>>20)
		}
		if len(choices) == 1 || separator == blanks || slices.ContainsFunc(s.rows, func(r row) bool { return len(r.fields) > 1 }) {
			samples = append(samples, s)
		}
	}
	return samples, b.Source.Err()
}

// isMarked reports whether a name starts like a comment.
func isMarked(name []byte) bool { return len(name) > 1 && (name[0] == '#' || name[0] == '%') }

// suggests reports whether the file's extension speaks for a separator.
func suggests(name string, separator byte) bool {
	switch path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")) {
	case ".csv":
		return separator == ',' || separator == ';' || separator == '\t'
	case ".tsv", ".tab":
		return separator == '\t'
	}
	return false
}
