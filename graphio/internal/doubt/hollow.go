package doubt

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/guess"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// This file looks in a sample for the signs of another notation. None is proof alone, but a
// misread file nearly always comes out hollow: no vertex is both a source and a target.

// Suspicion returns what is wrong with the layout, should the whole file read hollow, or nil.
func (x *Examiner) Suspicion() error {
	if ColumnsMeet(x.Data, x.FromColumn, x.ToColumn) {
		return nil
	}
	signs := []func() (*sheet.Row, string){x.otherColumns}
	if x.Heading == nil {
		signs = []func() (*sheet.Row, string){x.loneNames, x.colons, x.brackets, x.joinedNumbers, x.furtherNames, x.otherColumns}
	}
	for _, sign := range signs {
		if r, cause := sign(); r != nil {
			return x.Errorf(r.Line, "read as a list of edges, this has no vertex that is both a source and a target, and %s", cause)
		}
	}
	return nil
}

// values returns the different cells of a column, in the rows that have several.
func (x *Examiner) values(column int) map[string]bool {
	values := make(map[string]bool)
	for i := range x.Data {
		if r := &x.Data[i]; r.Used() > 1 && !r.Cell(column).Empty() {
			values[string(r.Cell(column).Text)] = true
		}
	}
	return values
}

// ColumnsMeet reports whether some name occurs in both of two columns.
func ColumnsMeet(rows []sheet.Row, first, second int) bool {
	roles := make(map[string]int)
	for i := range rows {
		for side, column := range [2]int{first, second} {
			if r := &rows[i]; r.Used() > 1 && !r.Cell(column).Empty() {
				name := string(r.Cell(column).Text)
				if roles[name] |= 1 << side; roles[name] == 3 {
					return true
				}
			}
		}
	}
	return false
}

func shared(a, b map[string]bool) (n int) {
	for value := range a {
		n += sheet.Count(b[value])
	}
	return n
}

func (x *Examiner) loneNames() (*sheet.Row, string) {
	var repeated, indented *sheet.Row
	seen, lone, flush := make(map[string]bool), 0, false
	for i := range x.Data {
		if r := &x.Data[i]; r.Used() == 1 && !r.Fields[0].Quoted {
			if lone++; seen[string(r.Fields[0].Text)] {
				repeated = cmp.Or(repeated, r)
			}
			if r.Fields[0].At.Start == r.Span.Start {
				flush = true
			} else if flush && r.Fields[0].At.Start != r.Span.Start+len(text.Mark) {
				indented = cmp.Or(indented, r)
			}
			seen[string(r.Fields[0].Text)] = true
		}
	}
	switch {
	case indented != nil && (repeated != nil || lone == len(x.Data)):
		return indented, x.Show(indented) + ` is indented as if below its source; write "source: a b c" on one line, or use madge --json`
	case repeated != nil && (2*lone > len(x.Data) || x.Delimiter == sheet.Blanks && x.readsAsPairs()):
		return repeated, x.Show(repeated) + x.Phrase(" stands alone twice; use %s if the names go in pairs, as for tsort", remedy.Format.Set("pairs"))
	case lone == len(x.Data):
		return x.joinedNames()
	}
	return nil, ""
}

// readsAsPairs reports whether the words, taken two at a time, hold a path of two edges.
func (x *Examiner) readsAsPairs() bool {
	sides, words := [2]map[string]bool{{}, {}}, 0
	for _, r := range x.Data {
		for _, f := range r.Fields {
			sides[words%2][string(f.Text)] = true
			words++
		}
	}
	return (words%2 == 0 || !x.Complete) && shared(sides[0], sides[1]) > 0
}

// joinedNames looks for edges such as a>b and b>c, each taken for one name.
func (x *Examiner) joinedNames() (*sheet.Row, string) {
	for _, mark := range []string{":", "=>", ">", "<", "=", "→", "--", "-", "~"} {
		sides, all := [2]map[string]bool{{}, {}}, true
		for _, r := range x.Data {
			from, to, found := bytes.Cut(r.Fields[0].Text, []byte(mark))
			sides[0][string(from)], sides[1][string(to)], all = true, true, all && found && !r.Fields[0].Quoted
		}
		if all && shared(sides[0], sides[1]) > 0 {
			if mark == ":" {
				return &x.Data[0], x.Phrase("each row has a colon; use %s if it is \"target:prerequisite\"", remedy.Format.Set("rules"))
			}
			return &x.Data[0], fmt.Sprintf("each row has %q between two names; write \"a b\" or \"a -> b\"", mark)
		}
	}
	return nil, ""
}

func (x *Examiner) colons() (*sheet.Row, string) {
	for i := range x.Data {
		r := &x.Data[i]
		name, ok := bytes.CutSuffix(r.Fields[0].Text, []byte(":"))
		indented := r.Fields[0].At.Start > r.Span.Start+len(text.Mark)*sheet.Count(i == 0)
		if ok && !r.Fields[0].Quoted && len(name) > 0 && (indented || x.Occurrences(name) > 0) {
			return r, text.Quote(r.Fields[0].Text) + ` ends in a colon; write every line as "target: a b c", or none`
		}
	}
	return nil, ""
}

// brackets looks for a bracket that one name opens and another closes.
func (x *Examiner) brackets() (*sheet.Row, string) {
	var opened *sheet.Row
	for i := range x.Data {
		for _, f := range x.Data[i].Fields {
			if depth := sheet.OpenBrackets(f.Text); depth > 0 && !f.Quoted {
				opened = cmp.Or(opened, &x.Data[i])
			} else if depth < 0 && !f.Quoted && opened != nil {
				return opened, "the brackets of " + x.Show(opened) + " were taken for parts of names; write one edge a line without them, or a matrix as [1 2; 3 4]"
			}
		}
	}
	return nil, ""
}

// joinedNumbers looks for the rows of a matrix without its brackets: 0.5 2; 0.3 0.4
func (x *Examiner) joinedNumbers() (*sheet.Row, string) {
	var all []byte
	for i := range x.Data {
		all = append(append(all, x.Join(&x.Data[i])...), '\n')
	}
	words := bytes.FieldsFunc(all, func(r rune) bool { return r <= ' ' || r == ',' || r == ';' })
	rows := bytes.Count(bytes.TrimRight(all, ";\n"), []byte(";")) + 1
	if rows < 2 || len(words) != rows*rows || slices.ContainsFunc(words, func(word []byte) bool { return !sheet.IsNumber(word) }) {
		return nil, ""
	}
	return &x.Data[0], "its semicolons part a square of numbers; put brackets round a matrix, as in [1 2; 3 4]"
}

// NamesForWeights returns why a word in the third column is no weight to ignore, or nil.
func (x *Examiner) NamesForWeights() error {
	if !slices.ContainsFunc(x.Data, func(r sheet.Row) bool { return sheet.IsLabel(r.Cell(2).Text) }) {
		return nil
	}
	if r, cause := x.furtherNames(); r != nil {
		return x.Errorf(r.Line, "%s", cause)
	}
	return nil
}

// furtherNames looks for rows whose words after the second are names too.
func (x *Examiner) furtherNames() (*sheet.Row, string) {
	names := x.values(0)
	maps.Copy(names, x.values(1))
	var first *sheet.Row
	extras, named, winners := 0, 0, 0
	for i := range x.Data {
		r := &x.Data[i]
		for _, f := range r.Fields[min(2, r.Used()):r.Used()] {
			if extras++; names[string(f.Text)] && !sheet.IsNumber(f.Text) {
				named, first = named+1, cmp.Or(first, r)
				winners += sheet.Count(r.Used() == 3 && (bytes.Equal(f.Text, r.Fields[0].Text) || bytes.Equal(f.Text, r.Fields[1].Text)))
			}
		}
	}
	switch {
	case x.Arrows:
	case winners > 0 && winners == named && 2*named > extras:
		return first, "the third name of " + x.Show(first) + x.Phrase(" is one of the other two; use %s if it is the winner", remedy.Format.Set("games"))
	case len(x.Data) == 1 && x.Data[0].Used() > 3 && x.Delimiter == sheet.Blanks && x.readsAsPairs():
		return &x.Data[0], x.Phrase("names recur along the row; use %s if they go in pairs, as for tsort", remedy.Format.Set("pairs"))
	case 2*named > extras:
		return first, x.Show(first) + ` has more than two names; quote a name that holds a blank, and write one edge a line or "source: a b c"`
	}
	return nil, ""
}

// otherColumns looks for two columns that hold the same names, where the ends were only guessed.
func (x *Examiner) otherColumns() (*sheet.Row, string) {
	const widest = 64
	width := 0
	for i := range x.Data {
		width = min(max(width, x.Data[i].Used()), widest)
	}
	values, numeric := make([]map[string]bool, width), make([]bool, width)
	for i := range values {
		values[i], numeric[i] = x.values(i), sheet.IsNumeric(x.Data, i)
		maps.DeleteFunc(values[i], func(value string, _ bool) bool {
			return sheet.IsMark([]byte(value)) || isYesOrNo(value) || len(guess.WordsOf(value)) == 0
		})
	}
	for i := range width {
		for j := i + 1; j < width; j++ {
			common := shared(values[i], values[j])
			half := common > 0 && 2*common >= min(len(values[i]), len(values[j]))
			// Any two columns of small numbers share values, so numbers need more to speak for them.
			// The home of each end, as in buyer_land and seller_land, describes the ends and is no rival.
			describesEnds := i > x.ToColumn && x.namedAlike(x.FromColumn, i) && x.namedAlike(x.ToColumn, j) && !x.namedAlike(x.FromColumn, j)
			if half && !describesEnds && (!numeric[i] && !numeric[j] || j == i+1 && width > 3 && (common >= 8 || common > 1 && x.namedAlike(i, j))) {
				return &x.Data[0], fmt.Sprintf("columns %d and %d hold the same names; %s", i+1, j+1, x.suggestColumns(i, j, numeric))
			}
		}
	}
	if len(x.Data) > 2 && width > 3 && len(values[x.FromColumn]) == 1 && len(values[x.ToColumn]) == 1 && !numeric[2] {
		return &x.Data[0], x.Phrase("every row would be the same edge; name the source, the target and the weight with %s", remedy.Columns)
	}
	return nil, ""
}

func isYesOrNo(value string) bool {
	return slices.Contains([]string{"true", "false", "yes", "no"}, strings.ToLower(value))
}

// namedAlike reports whether two headers share a word, as age_from and age_to do.
func (x *Examiner) namedAlike(i, j int) bool {
	return j < len(x.Heading) && slices.ContainsFunc(guess.WordsOf(x.Heading[i]), func(word string) bool { return slices.Contains(guess.WordsOf(x.Heading[j]), word) })
}

// suggestColumns gives the columns only where the columns after the ends leave one way to read them.
func (x *Examiner) suggestColumns(from, to int, numeric []bool) string {
	list := []string{strconv.Itoa(from + 1), strconv.Itoa(to + 1)}
	for i := from + 1; i < len(numeric); i++ {
		if numeric[i] && i != to {
			list = append(list, strconv.Itoa(i+1))
		}
	}
	if len(list) > 3 {
		return x.Phrase("name them with %s, and then the weight or, for games, the two scores", remedy.Columns)
	}
	return x.Phrase("use %s if edges run from the one to the other", remedy.Columns.Set("%s", strings.Join(list, ",")))
}
