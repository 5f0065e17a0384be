package table

import (
	"cmp"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio/internal/guess"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// VertexList is a file that speaks of a graph's vertices: pins, budgets, costs or names.
type VertexList struct {
	*model.Builder
	Known *decycle.Graph // tells names from separators and headers; it may be nil
	Items []Item
}

// Item is a row of a VertexList. It has a target if it is a pin, and an amount if it is a budget or a cost.
type Item struct {
	Line         int
	Name, Target string
	Amount       float64
}

func (l *VertexList) isVertex(name string) bool {
	if l.Known == nil {
		return false
	}
	_, ok := l.Known.Vertex(name)
	return ok
}

// pairList is a VertexList of two columns.
type pairList struct {
	*VertexList
	expected string
	// columns finds the two columns in a header row.
	columns func(r *sheet.Row) (first, second int, ok bool)
	// fits reports whether a field suits the second column, and spare whether one may follow it.
	fits, spare func(sheet.Field) bool
	numbers     sheet.Numbers
}

// ReadPins reads "from to" rows. A weight may follow, so that a cut can serve as pins.
func ReadPins(l *VertexList) error {
	list := pairList{VertexList: l, expected: "a source and a target"}
	list.fits = func(f sheet.Field) bool { return l.isVertex(l.name(f)) }
	list.spare = func(f sheet.Field) bool { return sheet.IsNumber(f.Text) || sheet.IsDictionary(f.Text) }
	list.columns = func(r *sheet.Row) (int, int, bool) {
		h, _, ok := guess.NameColumns(r)
		return h.FromColumn, h.ToColumn, ok && (!list.fits(r.Cell(h.FromColumn)) || !list.fits(r.Cell(h.ToColumn)) || h.WeightColumn >= 0)
	}
	return list.read(func(line int, from, to sheet.Field) error {
		l.Items = append(l.Items, Item{Line: line, Name: l.name(from), Target: l.name(to)})
		return nil
	})
}

// ReadAmounts reads rows of a vertex and an amount, such as its "budget" or its "cost". A vertex may come again with the same.
func ReadAmounts(l *VertexList, kind string) error {
	list := pairList{VertexList: l, expected: "a vertex and its " + kind}
	list.fits = func(f sheet.Field) bool { return sheet.IsNumber(f.Text) }
	list.spare = func(sheet.Field) bool { return false }
	list.columns = func(r *sheet.Row) (int, int, bool) { return amountColumns(r, kind) }
	given := make(map[string]Item)
	err := list.read(func(line int, vertex, spelled sheet.Field) error {
		amount, err := list.numbers.Parse(line, spelled.Text)
		if err == nil && amount < 0 {
			err = model.ErrNegative
		}
		item := Item{Line: line, Name: l.name(vertex), Amount: amount}
		switch earlier, isRepeated := given[item.Name]; {
		case err != nil:
			return l.Errorf(line, "the %s %s of %s %w", kind, text.Quote(spelled.Text), text.Quote(vertex.Text), err)
		case !isRepeated:
			given[item.Name], l.Items = item, append(l.Items, item)
		case earlier.Amount != amount:
			return l.Errorf(line, "%s has another %s on line %d", text.Quote(item.Name), kind, earlier.Line)
		}
		return nil
	})
	return cmp.Or(err, list.numbers.Settle(l.Builder, "write it without a separator, or with a fourth decimal"))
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
func (l *VertexList) name(f sheet.Field) string {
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
func (l *pairList) choose() (*sheet.Sample, error) {
	samples, err := sheet.Candidates(l.Builder)
	var best *sheet.Sample
	bestScore := -1
	for _, s := range samples {
		// A commented line such as #a b may as well name the vertex #a.
		if marked := sheet.TakeSample(l.Source, sheet.Dialect{Delimiter: s.Delimiter, MarksAreNames: true}, s.DeclaredLine); slices.ContainsFunc(marked.Rows, func(r sheet.Row) bool {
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

func (l *pairList) read(visit func(line int, first, second sheet.Field) error) error {
	s, err := l.choose()
	if err != nil {
		return err
	}
	index, first, second := l.header(s)
	lastSkipped, width := s.DeclaredLine, 2
	if index > 0 {
		l.Notef(s.Rows[0].Line, "what stands above the header was skipped as a title")
	}
	if index >= 0 {
		lastSkipped, width = s.Rows[index].Line, len(s.Rows[index].Fields)
	}
	l.numbers.Delimiter = s.Delimiter
	return l.each(s.Dialect, lastSkipped, l.expected, func(r *sheet.Row) error {
		if index < 0 && sheet.IsArrow(r, s.Dialect) {
			r.Fields = slices.Delete(r.Fields, 1, 2)
		}
		used := r.Used()
		if r.Cell(first).Empty() || r.Cell(second).Empty() || (used > width && (used > 3 || !l.spare(r.Fields[2]))) {
			return l.Errorf(r.Line, "expected %s, found %s (quote a name that holds a %s)", l.expected, s.Show(r), sheet.SeparatorName(s.Delimiter))
		}
		return visit(r.Line, r.Fields[first], r.Fields[second])
	})
}

// each visits the rows below a line, and notes if they give no item.
func (l *VertexList) each(d sheet.Dialect, lastSkipped int, expected string, visit func(*sheet.Row) error) error {
	err := d.RowsOf(l.Source, lastSkipped)(visit)
	if len(l.Items) == 0 {
		l.Notef(0, "no row gives %s, so the file changes nothing", expected)
	}
	return err
}
