package table

import (
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// pairList describes a file of two columns that speaks of a graph's vertices.
type pairList struct {
	isVertex func(string) bool
	expected string
	// columns finds the two columns in a header row.
	columns func(r *row) (first, second int, ok bool)
	// fits reports whether a field suits the second column, and spare whether one may follow it.
	fits, spare func(field) bool
}

// ReadPins calls add for each "from to" row. A weight may follow, so that a cut can serve as pins.
func ReadPins(b *model.Builder, isVertex func(string) bool, add func(line int, from, to string)) error {
	list := pairList{isVertex: isVertex, expected: "a source and a target"}
	list.fits = func(f field) bool { return isVertex(list.name(f)) }
	list.spare = func(f field) bool { return isNumber(f.text) || isDictionary(f.text) }
	list.columns = func(r *row) (int, int, bool) {
		h, _, ok := nameColumns(r)
		return h.from, h.to, ok && (!list.fits(r.cell(h.from)) || !list.fits(r.cell(h.to)) || h.weight >= 0)
	}
	s, err := list.choose(b)
	if err != nil {
		return err
	}
	return list.read(b, s, func(line int, from, to field) error {
		add(line, list.name(from), list.name(to))
		return nil
	})
}

// ReadAmounts calls add for each row of a vertex and an amount, such as its "budget" or its "cost".
func ReadAmounts(b *model.Builder, kind string, isVertex func(string) bool, add func(line int, vertex string, amount float64) error) error {
	list := pairList{isVertex: isVertex, expected: "a vertex and its " + kind}
	list.fits = func(f field) bool { return isNumber(f.text) }
	list.spare = func(field) bool { return false }
	list.columns = func(r *row) (int, int, bool) { return amountColumns(r, kind) }
	s, err := list.choose(b)
	if err != nil {
		return err
	}
	amounts := numbers{forced: b.Decimal, separator: s.separator}
	err = list.read(b, s, func(line int, vertex, spelled field) error {
		amount, err := amounts.parse(line, spelled.text)
		if err == nil && amount < 0 {
			err = model.ErrNegative
		}
		if err != nil {
			return b.Errorf(line, "the %s %s of %s %w", kind, text.Quote(spelled.text), text.Quote(vertex.text), err)
		}
		return add(line, list.name(vertex), amount)
	})
	if err != nil {
		return err
	}
	return amounts.settle(b, "write it without a separator, or with a fourth decimal")
}

const vertexLabels = "vertex node name id label package"

func amountColumns(r *row, kind string) (vertex, amount int, ok bool) {
	labels := r.labels()
	vertex = indexOfAny(labels, vertexLabels)
	telling := kind + " " + kind + "s limit"
	amount = indexOfAny(labels, telling+" max amount value weight r")
	if r.used() == 2 && vertex < 0 && amount >= 0 && amount == indexOfAny(labels, telling) {
		vertex = 1 - amount
	} else if r.used() == 2 && amount < 0 && vertex >= 0 {
		amount = 1 - vertex
	}
	return vertex, amount, vertex >= 0 && amount >= 0 && isLabel(r.fields[vertex].text) && isLabel(r.fields[amount].text)
}

// name returns the vertex that a field means. Unless a vertex has just that name, it may have
// the apostrophe of a guarded CSV, or its accents may be composed otherwise.
func (l *pairList) name(f field) string {
	name := string(f.text)
	if l.isVertex(name) {
		return name
	}
	for _, other := range []string{unguard(name), norm.NFC.String(name), norm.NFD.String(name)} {
		if l.isVertex(other) {
			return other
		}
	}
	return name
}

// header returns the index of the header among the rows, or -1, and the two columns.
func (l *pairList) header(s *sample) (index, first, second int) {
	for i := range min(len(s.rows), maxPreamble) {
		r := &s.rows[i]
		if first, second, ok := l.columns(r); ok && fitsBelow(s, &header{index: i, columns: columns{weight: -1}}) {
			return i, first, second
		}
		if len(r.fields) > 1 && (l.isVertex(l.name(r.fields[0])) || l.fits(r.fields[1])) {
			break
		}
	}
	return -1, 0, 1
}

// choose returns the sample in which the most rows make sense.
func (l *pairList) choose(b *model.Builder) (*sample, error) {
	samples, err := candidates(b)
	var best *sample
	bestScore := -1
	for _, s := range samples {
		// A commented line such as #a b may as well name the vertex #a.
		if marked := takeSample(b.Source, dialect{s.separator, true}, s.declaredLine); slices.ContainsFunc(marked.rows, func(r row) bool {
			return !r.fields[0].quoted && isMarked(r.fields[0].text) && l.isVertex(string(r.fields[0].text))
		}) {
			s = marked
		}
		index, first, second := l.header(s)
		score := 3 * min(index+1, 1)
		for _, r := range s.rows[index+1:] {
			if from, to := r.cell(first), r.cell(second); !to.empty() {
				score += 1 + count(l.isVertex(l.name(from))) + count(l.fits(to))
			}
		}
		if score > bestScore {
			best, bestScore = s, score
		}
	}
	return best, err
}

func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func (l *pairList) read(b *model.Builder, s *sample, visit func(line int, first, second field) error) error {
	index, first, second := l.header(s)
	lastSkipped, width := s.declaredLine, 2
	if index >= 0 {
		if index > 0 {
			b.Notef(s.rows[0].line, "what stands above the header was skipped as a title")
		}
		lastSkipped, width = s.rows[index].line, len(s.rows[index].fields)
	}
	scan := scanner{dialect: s.dialect, source: b.Source}
	rows := 0
	for scan.next() {
		r := &scan.row
		if r.used() == 0 || r.line <= lastSkipped {
			continue
		}
		if index < 0 && isArrow(r, s.dialect) {
			r.fields = slices.Delete(r.fields, 1, 2)
		}
		used := r.used()
		if r.cell(first).empty() || r.cell(second).empty() || (used > width && (used > 3 || !l.spare(r.fields[2]))) {
			return b.Errorf(r.line, "expected %s, found %s (quote a name that holds a %s)", l.expected, s.show(r), separatorName(s.separator))
		}
		if err := visit(r.line, r.fields[first], r.fields[second]); err != nil {
			return err
		}
		rows++
	}
	if rows == 0 {
		b.Notef(0, "no row gives %s, so the file changes nothing", l.expected)
	}
	return scan.err
}
