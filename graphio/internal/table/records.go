package table

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/decycle-go/decycle/graphio/internal/guess"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Cell is a part of a record: a member of an object, or with no name an element of an array.
type Cell struct {
	Name  string
	Kind  CellKind
	Text  string   // of a Scalar
	Items []string // of a List
}

// CellKind is what a cell holds.
type CellKind int

// The kinds of cell. Nested is an object, or a list of anything but scalars.
const (
	Null CellKind = iota
	Scalar
	List
	Nested
)

// Records visits some records in order, up to the first error. It is called twice, and must give the same both times.
type Records func(visit func(record []Cell) error) error

// headerLine is the place of the records' names, which come before the first record.
const headerLine = -1

// recordTable is records seen as the rows of a table.
type recordTable struct {
	*model.Builder
	named  bool           // the records are objects
	column map[string]int // of each name
	header sheet.Row
	first  [][]Cell // a sample
}

// ReadRecords reads records as Read does rows: as edges, or as games if their names or the user say so.
// A list in the place of a target gives an edge to each of its items. There may be up to mostEdges.
func ReadRecords(b *model.Builder, records Records, kind Kind, mostEdges int) (Kind, error) {
	b.Source.ByRecord, b.KeepLines = true, false
	t := &recordTable{Builder: b, column: map[string]int{}, header: sheet.Row{Line: headerLine}}
	if err := t.survey(records, mostEdges); err != nil || len(t.first) == 0 {
		return kind, err
	}
	b.Header, b.NoHeader, b.Decimal = t.named, !t.named, '.'
	s := &sheet.Sample{Dialect: sheet.Dialect{Delimiter: sheet.Blanks}}
	if t.named {
		s.Rows = []sheet.Row{t.header}
	}
	for i, record := range t.first {
		s.Rows = append(s.Rows, *t.row(i+1, record))
	}
	g, err := planGames(b, []*sheet.Sample{s}, kind == Games)
	if err != nil {
		return Games, err
	}
	if g != nil {
		return Games, g.read(func(visit func(*sheet.Row) error) error {
			return t.each(records, func(r *sheet.Row, _ []Cell) error { return visit(r) })
		})
	}
	p := newPlanner(b, s)
	if err := t.plan(p); err != nil {
		return EdgeList, err
	}
	return EdgeList, t.readEdges(records, p)
}

// survey gathers the names and a sample, and counts the edges before any memory is taken for them.
func (t *recordTable) survey(records Records, mostEdges int) error {
	number, edges := 0, 0
	return records(func(record []Cell) error {
		number++
		named := len(record) > 0 && record[0].Name != ""
		if number == 1 {
			t.named = named
		}
		if len(record) == 0 || named != t.named {
			return t.Errorf(number, "it is empty, or mixes objects with arrays; give every record the same form")
		}
		longest := 1
		for _, cell := range record {
			longest = max(longest, len(cell.Items))
			if _, known := t.column[cell.Name]; named && !known {
				t.column[cell.Name] = len(t.column)
				t.header.Fields = append(t.header.Fields, sheet.Field{Text: []byte(cell.Name), Quoted: true})
			}
		}
		if len(t.first) < 8*sheet.SampleRows {
			t.first = append(t.first, record)
		}
		if edges += longest; edges > mostEdges {
			return t.Errorf(0, "the records make more edges than the limit of %d for a file of this size", mostEdges)
		}
		if len(t.column) > MostNames {
			return t.Errorf(number, "the records have more different members than the limit of %d", MostNames)
		}
		return nil
	})
}

// MostNames bounds the width of the rows, each of which has a field for every name.
const MostNames = 1000

func (t *recordTable) place(i int, cell Cell) int {
	if t.named {
		return t.column[cell.Name]
	}
	return i
}

// row quotes every field, since nothing in a record can be a comment, a title or two names run together.
func (t *recordTable) row(number int, record []Cell) *sheet.Row {
	r := &sheet.Row{Line: number, Fields: make([]sheet.Field, max(len(record), len(t.column)))}
	for i, cell := range record {
		shown := [...]string{Scalar: cell.Text, List: "[...]", Nested: "{...}"}[cell.Kind]
		r.Fields[t.place(i, cell)] = sheet.Field{Text: []byte(shown), Quoted: cell.Kind != Null}
	}
	return r
}

func (t *recordTable) each(records Records, visit func(*sheet.Row, []Cell) error) error {
	number := 0
	return records(func(record []Cell) error {
		number++
		return visit(t.row(number, record), record)
	})
}

// plan takes the ends from the user, from known names, or by their places in an array. It never guesses.
func (t *recordTable) plan(p *planner) error {
	if !t.named && t.Columns == nil {
		p.byDefault()
		return nil
	}
	if !t.named {
		return cmp.Or(p.withoutHeader(), p.checkColumns())
	}
	h, _, known := guess.NameColumns(&t.header)
	if !known && t.Columns == nil {
		return t.Errorf(0, "the members %s do not say which are the source and the target; name them with %s", p.Show(&t.header), remedy.Columns)
	}
	return cmp.Or(p.withHeader(&h), p.checkColumns())
}

func (t *recordTable) readEdges(records Records, p *planner) error {
	l := p.layout
	l.examiner = p.examine()
	e := &edgeReader{Builder: t.Builder, layout: l, numbers: sheet.Numbers{Forced: '.', Delimiter: sheet.Blanks}}
	nullTargets := 0
	err := t.each(records, func(r *sheet.Row, record []Cell) error {
		targets, firstEdge := []sheet.Field{r.Cell(l.ToColumn)}, len(t.From)
		for i, cell := range record {
			switch column := t.place(i, cell); {
			case column == l.ToColumn && cell.Kind == Null:
				nullTargets++
			case column == l.ToColumn && cell.Kind == List:
				targets = fieldsOf(cell.Items)
			case (column == l.FromColumn || column == l.ToColumn) && cell.Kind >= List:
				return t.Errorf(r.Line, "%s holds a list or an object where a name should be", text.Quote(cmp.Or(cell.Name, strconv.Itoa(i+1))))
			}
		}
		for _, target := range targets {
			if l.ToColumn < len(r.Fields) {
				r.Fields[l.ToColumn] = target
			}
			if err := e.readRow(r); err != nil {
				return err
			}
		}
		t.testLists(record, firstEdge, l.ToColumn)
		return nil
	})
	if err == nil && nullTargets > 0 && len(t.From) == 0 {
		return t.Errorf(0, "every target is null, so there are no edges; check the names in the program")
	}
	t.Layout = e.describe()
	return err
}

// fieldsOf returns a field for each name, or if there are none the empty field, which makes the source a lone vertex.
func fieldsOf(names []string) []sheet.Field {
	fields := make([]sheet.Field, max(len(names), 1))
	for i, name := range names {
		fields[i] = sheet.Field{Text: []byte(name), Quoted: true}
	}
	return fields
}

// testLists tests the conditions on the items of a record's lists, for each edge that it gave.
func (t *recordTable) testLists(record []Cell, firstEdge, targets int) {
	for i, cell := range record {
		for _, c := range t.Conditions {
			column := t.place(i, cell)
			if column == targets || !slices.Contains(cell.Items, c.Value) || guess.FindColumn(&t.header, c.Key) != column {
				continue
			}
			for k := firstEdge; k < len(t.From); k++ {
				c.Test(k, []byte(c.Value))
			}
		}
	}
}

// NamesEnds reports whether some names of columns include those of a source and a target.
func NamesEnds(names []string) bool {
	_, _, known := guess.NameColumns(&sheet.Row{Fields: fieldsOf(names)})
	return known
}
