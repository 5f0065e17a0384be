package table

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// This file looks in a sample for the signs of another notation. None is proof alone, but a
// misread file nearly always comes out hollow: no vertex is both a source and a target.

// suspicion returns what is wrong with the layout, should the whole file read hollow, or nil.
func (p *planner) suspicion() error {
	if !p.layout.guessed || p.endsMeet() {
		return nil
	}
	signs := []func() (*row, string){p.otherColumns}
	if p.layout.header == nil {
		signs = []func() (*row, string){p.loneNames, p.colons, p.brackets, p.joinedNumbers, p.furtherNames, p.otherColumns}
	}
	for _, sign := range signs {
		if r, cause := sign(); r != nil {
			return p.Errorf(r.line, "read as a list of edges, this has no vertex that is both a source and a target, and %s", cause)
		}
	}
	return nil
}

// values returns the different cells of a column, in the rows that have several.
func (p *planner) values(column int) map[string]bool {
	values := make(map[string]bool)
	for i := range p.data {
		if r := &p.data[i]; r.used() > 1 && !r.cell(column).empty() {
			values[string(r.cell(column).text)] = true
		}
	}
	return values
}

// endsMeet reports whether some name of the sample is both a source and a target.
func (p *planner) endsMeet() bool {
	roles := make(map[string]int)
	for i := range p.data {
		for side, column := range [2]int{p.layout.from, p.layout.to} {
			if r := &p.data[i]; r.used() > 1 && !r.cell(column).empty() {
				name := string(r.cell(column).text)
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
		n += count(b[value])
	}
	return n
}

func (p *planner) loneNames() (*row, string) {
	var repeated, indented *row
	seen, lone, flush := make(map[string]bool), 0, false
	for i := range p.data {
		if r := &p.data[i]; r.used() == 1 && !r.fields[0].quoted {
			if lone++; seen[string(r.fields[0].text)] {
				repeated = cmp.Or(repeated, r)
			}
			if r.fields[0].at.Start == r.span.Start {
				flush = true
			} else if flush && r.fields[0].at.Start != r.span.Start+len(text.Mark) {
				indented = cmp.Or(indented, r)
			}
			seen[string(r.fields[0].text)] = true
		}
	}
	switch {
	case indented != nil && (repeated != nil || lone == len(p.data)):
		return indented, p.show(indented) + ` is indented as if below its source; write "source: a b c" on one line, or use madge --json`
	case repeated != nil && (2*lone > len(p.data) || p.separator == blanks && p.readsAsPairs()):
		return repeated, p.show(repeated) + " stands alone twice; use --format pairs if the names go in pairs, as for tsort"
	case lone == len(p.data):
		return p.joinedNames()
	}
	return nil, ""
}

// readsAsPairs reports whether the words, taken two at a time, hold a path of two edges.
func (p *planner) readsAsPairs() bool {
	sides, words := [2]map[string]bool{{}, {}}, 0
	for _, r := range p.data {
		for _, f := range r.fields {
			sides[words%2][string(f.text)] = true
			words++
		}
	}
	return (words%2 == 0 || !p.complete) && shared(sides[0], sides[1]) > 0
}

// joinedNames looks for edges such as a>b and b>c, each taken for one name.
func (p *planner) joinedNames() (*row, string) {
	for _, mark := range []string{":", "=>", ">", "<", "=", "→", "--", "-", "~"} {
		sides, all := [2]map[string]bool{{}, {}}, true
		for _, r := range p.data {
			from, to, found := bytes.Cut(r.fields[0].text, []byte(mark))
			sides[0][string(from)], sides[1][string(to)], all = true, true, all && found && !r.fields[0].quoted
		}
		if all && shared(sides[0], sides[1]) > 0 {
			if mark == ":" {
				return &p.data[0], "each row has a colon; use --format rules if it is \"target:prerequisite\""
			}
			return &p.data[0], fmt.Sprintf("each row has %q between two names; write \"a b\" or \"a -> b\"", mark)
		}
	}
	return nil, ""
}

func (p *planner) colons() (*row, string) {
	for i := range p.data {
		r := &p.data[i]
		name, ok := bytes.CutSuffix(r.fields[0].text, []byte(":"))
		indented := r.fields[0].at.Start > r.span.Start+len(text.Mark)*count(i == 0)
		if ok && !r.fields[0].quoted && len(name) > 0 && (indented || p.occurrences(name) > 0) {
			return r, text.Quote(r.fields[0].text) + ` ends in a colon; write every line as "target: a b c", or none`
		}
	}
	return nil, ""
}

// brackets looks for a bracket that one name opens and another closes.
func (p *planner) brackets() (*row, string) {
	var opened *row
	for i := range p.data {
		for _, f := range p.data[i].fields {
			if depth := openBrackets(f.text); depth > 0 && !f.quoted {
				opened = cmp.Or(opened, &p.data[i])
			} else if depth < 0 && !f.quoted && opened != nil {
				return opened, "the brackets of " + p.show(opened) + " were taken for parts of names; write one edge a line without them, or a matrix as [1 2; 3 4]"
			}
		}
	}
	return nil, ""
}

func openBrackets[T string | []byte](name T) (depth int) {
	for i := range len(name) {
		c := name[i]
		depth += count(c == '(' || c == '[' || c == '{') - count(c == ')' || c == ']' || c == '}')
	}
	return depth
}

// joinedNumbers looks for the rows of a matrix without its brackets: 0.5 2; 0.3 0.4
func (p *planner) joinedNumbers() (*row, string) {
	var all []byte
	for i := range p.data {
		all = append(append(all, p.join(&p.data[i])...), '\n')
	}
	words := bytes.FieldsFunc(all, func(r rune) bool { return r <= ' ' || r == ',' || r == ';' })
	rows := bytes.Count(bytes.TrimRight(all, ";\n"), []byte(";")) + 1
	if rows < 2 || len(words) != rows*rows || slices.ContainsFunc(words, func(word []byte) bool { return !isNumber(word) }) {
		return nil, ""
	}
	return &p.data[0], "its semicolons part a square of numbers; put brackets round a matrix, as in [1 2; 3 4]"
}

// furtherNames looks for rows whose words after the second are names too.
func (p *planner) furtherNames() (*row, string) {
	names := p.values(0)
	maps.Copy(names, p.values(1))
	var first *row
	extras, named, winners := 0, 0, 0
	for i := range p.data {
		r := &p.data[i]
		for _, f := range r.fields[min(2, r.used()):r.used()] {
			if extras++; names[string(f.text)] && !isNumber(f.text) {
				named, first = named+1, cmp.Or(first, r)
				winners += count(r.used() == 3 && (bytes.Equal(f.text, r.fields[0].text) || bytes.Equal(f.text, r.fields[1].text)))
			}
		}
	}
	switch {
	case p.layout.arrows:
	case winners > 0 && winners == named && 2*named > extras:
		return first, "the third name of " + p.show(first) + " is one of the other two; use --format games if it is the winner"
	case len(p.data) == 1 && p.data[0].used() > 3 && p.separator == blanks && p.readsAsPairs():
		return &p.data[0], "names recur along the row; use --format pairs if they go in pairs, as for tsort"
	case 2*named > extras:
		return first, p.show(first) + ` has more than two names; quote a name that holds a blank, and write one edge a line or "source: a b c"`
	}
	return nil, ""
}

// otherColumns looks for two columns that hold the same names, where the ends were only guessed.
func (p *planner) otherColumns() (*row, string) {
	const widest = 64
	l, width := p.layout, 0
	for i := range p.data {
		width = min(max(width, p.data[i].used()), widest)
	}
	values, numeric := make([]map[string]bool, width), make([]bool, width)
	for i := range values {
		values[i], numeric[i] = p.values(i), isNumeric(p.data, i)
		maps.DeleteFunc(values[i], func(value string, _ bool) bool {
			return isMark([]byte(value)) || isYesOrNo(value) || len(wordsOf(value)) == 0
		})
	}
	for i := range width {
		for j := i + 1; j < width; j++ {
			common := shared(values[i], values[j])
			half := common > 0 && 2*common >= min(len(values[i]), len(values[j]))
			// Any two columns of small numbers share values, so numbers need more to speak for them.
			// The home of each end, as in buyer_land and seller_land, describes the ends and is no rival.
			describesEnds := i > l.to && l.namedAlike(l.from, i) && l.namedAlike(l.to, j) && !l.namedAlike(l.from, j)
			if half && !describesEnds && (!numeric[i] && !numeric[j] || j == i+1 && width > 3 && (common >= 8 || common > 1 && l.namedAlike(i, j))) {
				return &p.data[0], fmt.Sprintf("columns %d and %d hold the same names; %s", i+1, j+1, suggestColumns(i, j, numeric))
			}
		}
	}
	if len(p.data) > 2 && width > 3 && len(values[l.from]) == 1 && len(values[l.to]) == 1 && !numeric[2] {
		return &p.data[0], "every row would be the same edge; name the source, the target and the weight with --columns"
	}
	return nil, ""
}

func isYesOrNo(value string) bool {
	return slices.Contains([]string{"true", "false", "yes", "no"}, strings.ToLower(value))
}

// namedAlike reports whether two headers share a word, as age_from and age_to do.
func (l *layout) namedAlike(i, j int) bool {
	return j < len(l.header) && slices.ContainsFunc(wordsOf(l.header[i]), func(word string) bool { return slices.Contains(wordsOf(l.header[j]), word) })
}

// suggestColumns gives the flag only where the columns after the ends leave one way to read them.
func suggestColumns(from, to int, numeric []bool) string {
	list := []string{strconv.Itoa(from + 1), strconv.Itoa(to + 1)}
	for i := from + 1; i < len(numeric); i++ {
		if numeric[i] && i != to {
			list = append(list, strconv.Itoa(i+1))
		}
	}
	if len(list) > 3 {
		return "name them with --columns, and then the weight or, for games, the two scores"
	}
	return "use --columns " + strings.Join(list, ",") + " if edges run from the one to the other"
}

// checkGuess refuses a whole table whose names show that a guess was wrong.
func (e *edgeReader) checkGuess() error {
	if e.guessed {
		if err := e.CheckHollow(e.suspicion); err != nil {
			return err
		}
	}
	if e.Columns != nil {
		return nil
	}
	// A header says where the targets are. Unless it speaks of dependencies, it also speaks for one target a row.
	lists := e.CheckLists()
	if lists != nil && !e.guessed && !strings.HasPrefix(normalize([]byte(e.header[e.to-e.shift])), "depend") {
		e.Notes = append(e.Notes, lists.Error())
		return nil
	}
	return lists
}
