package table

import (
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/decycle-go/decycle/graphio/internal/guess"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// pairList describes a file of two columns that speaks of a graph's vertices.
type pairList struct {
	isVertex func(string) bool
	expected string
	// columns finds the two columns in a header row.
	columns func(r *sheet.Row) (first, second int, ok bool)
	// fits reports whether a field suits the second column, and spare whether one may follow it.
	fits, spare func(sheet.Field) bool
}

// ReadPins calls add for each "from to" row. A weight may follow, so that a cut can serve as pins.
func ReadPins(b *model.Builder, isVertex func(string) bool, add func(line int, from, to string)) error {
	list := pairList{isVertex: isVertex, expected: "a source and a target"}
	list.fits = func(f sheet.Field) bool { return isVertex(list.name(f)) }
	list.spare = func(f sheet.Field) bool { return sheet.IsNumber(f.Text) || sheet.IsDictionary(f.Text) }
	list.columns = func(r *sheet.Row) (int, int, bool) {
		h, _, ok := guess.NameColumns(r)
		return h.FromColumn, h.ToColumn, ok && (!list.fits(r.Cell(h.FromColumn)) || !list.fits(r.Cell(h.ToColumn)) || h.WeightColumn >= 0)
	}
	s, err := list.choose(b)
	if err != nil {
		return err
	}
	return list.read(b, s, func(line int, from, to sheet.Field) error {
		add(line, list.name(from), list.name(to))
		return nil
	})
}

// ReadAmounts calls add for each row of a vertex and an amount, such as its "budget" or its "cost".
func ReadAmounts(b *model.Builder, kind string, isVertex func(string) bool, add func(line int, vertex string, amount float64) error) error {
	list := pairList{isVertex: isVertex, expected: "a vertex and its " + kind}
	list.fits = func(f sheet.Field) bool { return sheet.IsNumber(f.Text) }
	list.spare = func(sheet.Field) bool { return false }
	list.columns = func(r *sheet.Row) (int, int, bool) { return amountColumns(r, kind) }
	s, err := list.choose(b)
	if err != nil {
		return err
	}
	amounts := sheet.Numbers{Forced: b.Decimal, Delimiter: s.Delimiter}
	err = list.read(b, s, func(line int, vertex, spelled sheet.Field) error {
		amount, err := amounts.Parse(line, spelled.Text)
		if err == nil && amount < 0 {
			err = model.ErrNegative
		}
		if err != nil {
			return b.Errorf(line, "the %s %s of %s %w", kind, text.Quote(spelled.Text), text.Quote(vertex.Text), err)
		}
		return add(line, list.name(vertex), amount)
	})
	if err != nil {
		return err
	}
	return amounts.Settle(b, "write it without a separator, or with a fourth decimal")
}

const vertexLabels = "vertex node name id label package"

func amountColumns(r *sheet.Row, kind string) (vertex, amount int, ok bool) {
	labels := r.Labels()
	vertex = sheet.IndexOfAny(labels, vertexLabels)
	telling := kind + " " + kind + "s limit"
	amount = sheet.IndexOfAny(labels, telling+" max amount value weight r")
	if r.Used() == 2 && vertex < 0 && amount >= 0 && amount == sheet.IndexOfAny(labels, telling) {
		vertex = 1 - amount
	} else if r.Used() == 2 && amount < 0 && vertex >= 0 {
		amount = 1 - vertex
	}
	return vertex, amount, vertex >= 0 && amount >= 0 && sheet.IsLabel(r.Fields[vertex].Text) && sheet.IsLabel(r.Fields[amount].Text)
}

// name returns the vertex that a field means. Unless a vertex has just that name, it may have
// the apostrophe of a guarded CSV, or its accents may be composed otherwise.
func (l *pairList) name(f sheet.Field) string {
	name := string(f.Text)
	if l.isVertex(name) {
		return name
	}
	for _, other := range []string{sheet.Unguard(name), norm.NFC.String(name), norm.NFD.String(name)} {
		if l.isVertex(other) {
			return other
		}
	}
	return name
}

// header returns the index of the header among the rows, or -1, and the two columns.
func (l *pairList) header(s *sheet.Sample) (index, first, second int) {
	for i := range min(len(s.Rows), sheet.MaxPreamble) {
		r := &s.Rows[i]
		if first, second, ok := l.columns(r); ok && guess.FitsBelow(s, &guess.Heading{Index: i, Ends: guess.Ends{WeightColumn: -1}}) {
			return i, first, second
		}
		if len(r.Fields) > 1 && (l.isVertex(l.name(r.Fields[0])) || l.fits(r.Fields[1])) {
			break
		}
	}
	return -1, 0, 1
}

// choose returns the sample in which the most rows make sense.
func (l *pairList) choose(b *model.Builder) (*sheet.Sample, error) {
	samples, err := sheet.Candidates(b)
	var best *sheet.Sample
	bestScore := -1
	for _, s := range samples {
		// A commented line such as #a b may as well name the vertex #a.
		if marked := sheet.TakeSample(b.Source, sheet.Dialect{Delimiter: s.Delimiter, MarksAreNames: true}, s.DeclaredLine); slices.ContainsFunc(marked.Rows, func(r sheet.Row) bool {
			return !r.Fields[0].Quoted && sheet.IsMarked(r.Fields[0].Text) && l.isVertex(string(r.Fields[0].Text))
		}) {
			s = marked
		}
		index, first, second := l.header(s)
		score := 3 * min(index+1, 1)
		for _, r := range s.Rows[index+1:] {
			if from, to := r.Cell(first), r.Cell(second); !to.Empty() {
				score += 1 + sheet.Count(l.isVertex(l.name(from))) + sheet.Count(l.fits(to))
			}
		}
		if score > bestScore {
			best, bestScore = s, score
		}
	}
	return best, err
}

func (l *pairList) read(b *model.Builder, s *sheet.Sample, visit func(line int, first, second sheet.Field) error) error {
	index, first, second := l.header(s)
	lastSkipped, width := s.DeclaredLine, 2
	if index >= 0 {
		if index > 0 {
			b.Notef(s.Rows[0].Line, "what stands above the header was skipped as a title")
		}
		lastSkipped, width = s.Rows[index].Line, len(s.Rows[index].Fields)
	}
	scan := sheet.Scanner{Dialect: s.Dialect, Source: b.Source}
	rows := 0
	for scan.Next() {
		r := &scan.Row
		if r.Used() == 0 || r.Line <= lastSkipped {
			continue
		}
		if index < 0 && sheet.IsArrow(r, s.Dialect) {
			r.Fields = slices.Delete(r.Fields, 1, 2)
		}
		used := r.Used()
		if r.Cell(first).Empty() || r.Cell(second).Empty() || (used > width && (used > 3 || !l.spare(r.Fields[2]))) {
			return b.Errorf(r.Line, "expected %s, found %s (quote a name that holds a %s)", l.expected, s.Show(r), sheet.SeparatorName(s.Delimiter))
		}
		if err := visit(r.Line, r.Fields[first], r.Fields[second]); err != nil {
			return err
		}
		rows++
	}
	if rows == 0 {
		b.Notef(0, "no row gives %s, so the file changes nothing", l.expected)
	}
	return scan.Err
}
