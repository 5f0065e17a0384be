package guess

import (
	"bytes"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
)

// reading is how well one separator makes edges of a sample.
type reading struct {
	*sheet.Sample
	headed   bool // a header with known names was found
	score    int
	allSplit bool // every row has several fields
	allEdges bool // every row is two names and perhaps a weight
}

// ChooseSeparator picks the sample that reads best as edges, and notes a close rival.
func ChooseSeparator(b *model.Builder, samples []*sheet.Sample, preferDelimited bool) *sheet.Sample {
	readings := make([]reading, len(samples))
	best := &readings[0]
	for i, s := range samples {
		if readings[i] = judge(s, b.Columns); readings[i].score > best.score {
			best = &readings[i]
		}
	}
	suggested := func(r *reading) bool {
		return sheet.Suggests(b.Source.Name, r.Delimiter) || (preferDelimited && r.Delimiter != sheet.Blanks)
	}
	first, last := &readings[0], &readings[len(readings)-1]
	switch {
	case first.Delimiter == '\t' && best == last && isGrid(first.Sample):
		best = first // its empty cells would vanish between blanks
	case last.score == best.score && last.allEdges && !best.headed && !suggested(best) && namesHold(best.Sample, sheet.Blanks):
		best = last
	}
	if best.headed {
		return best.Sample
	}
	for i := range readings {
		rival := &readings[i]
		plausible := rival.allSplit && namesHold(best.Sample, rival.Delimiter)
		if rival.Delimiter == sheet.Blanks {
			plausible = plausible && rival.allEdges && !suggested(best)
		} else if best.Delimiter == sheet.Blanks {
			plausible = rival.allSplit && namesHold(rival.Sample, sheet.Blanks)
		}
		if rival != best && plausible && len(best.Rows) > 0 {
			b.Notef(best.Rows[0].Line, "fields were split at each %s; use %s if that is meant",
				sheet.SeparatorName(best.Delimiter), remedy.Separator.Set("%s", sheet.SeparatorName(rival.Delimiter)))
			break
		}
	}
	return best.Sample
}

// judge gives each row a point for splitting at all, and another for looking like an edge.
func judge(s *sheet.Sample, wanted []string) reading {
	r := reading{Sample: s, allSplit: true, allEdges: true}
	rows, c := s.Rows, FirstThree
	width := 0
	if h := FindHeader(s, wanted); h != nil {
		r.headed, r.score = true, 3
		rows, c, width = rows[h.Index+1:], h.Ends, len(s.Rows[h.Index].Fields)
	}
	for i := range rows {
		row := &rows[i]
		if len(row.Fields) < 2 {
			r.allSplit, r.allEdges = false, false
			continue
		}
		from, to, weight := row.Cell(c.FromColumn), row.Cell(c.ToColumn), row.Cell(c.WeightColumn)
		if sheet.IsArrow(row, s.Dialect) && !r.headed {
			to, weight = row.Cell(2), row.Cell(3)
		}
		edge := !from.Empty() && !to.Empty() && (weight.Empty() || sheet.IsNumber(weight.Text) || sheet.IsDictionary(weight.Text))
		edge = edge && (width == 0 || row.Used() <= width)
		r.allEdges = r.allEdges && edge && row.Used() <= 3
		if r.score++; edge && (s.Delimiter != sheet.Blanks || (!HoldsDelimiter(from) && !HoldsDelimiter(to))) {
			r.score++
		}
	}
	return r
}

// HoldsDelimiter reports whether a word looks like part of a delimited row. f(a,b) and 0,5 do not.
func HoldsDelimiter(f sheet.Field) bool {
	if f.Quoted {
		return false
	}
	depth := 0
	for _, c := range f.Text {
		switch c {
		case '(', '[', '<', '{':
			depth++
		case ')', ']', '>', '}':
			depth--
		case ',', ';', '|':
			if depth <= 0 {
				return f.Text[len(f.Text)-1] == c || !sheet.IsNumber(f.Text)
			}
		}
	}
	return false
}

// namesHold reports whether another separator is found in one of the first two fields of some row.
func namesHold(s *sheet.Sample, separator byte) bool {
	holds := func(f sheet.Field) bool { return !f.Quoted && bytes.IndexByte(f.Text, separator) >= 0 }
	return slices.ContainsFunc(s.Rows, func(r sheet.Row) bool { return holds(r.Cell(0)) || holds(r.Cell(1)) })
}

// isGrid reports whether all rows have the same three or more cells, and some row fills its first three.
func isGrid(s *sheet.Sample) bool {
	filled := false
	for _, r := range s.Rows {
		if len(r.Fields) != len(s.Rows[0].Fields) {
			return false
		}
		filled = filled || (!r.Cell(0).Empty() && !r.Cell(1).Empty() && !r.Cell(2).Empty())
	}
	return filled
}
