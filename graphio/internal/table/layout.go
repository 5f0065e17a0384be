package table

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// layout says where the edges of a table are.
type layout struct {
	dialect
	columns
	tester
	shift       int      // 1 if the rows start with a number that has no cell in the header
	lastSkipped int      // the last line of the title or header
	headerLine  int      // 0 if there is no header row
	header      []string // its cells
	width       int      // the most fields that a row may fill; 0 for any number
	exact       bool     // every edge must have just that many
	arrows      bool     // rows read "a -> b"
	ruled       bool     // a rule underlines the header
	typeColumn  int      // Gephi's Directed or Undirected, or -1
	key         string   // of the weight in a NetworkX dictionary
	// guessed is set if neither a flag nor a header says where the edges are. Only then is the reading doubted.
	guessed bool
	// suspicion is a sign that the guess is wrong, to be believed if the graph is hollow.
	suspicion  error
	notWeights error // why a word in place of a weight is no weight to ignore, or nil
}

// planner works out a layout from a sample.
type planner struct {
	*model.Builder
	*sample
	layout *layout
	data   []row
}

func newPlanner(b *model.Builder, s *sample) *planner {
	l := &layout{dialect: s.dialect, columns: columns{0, 1, 2}, lastSkipped: s.declaredLine, typeColumn: -1, key: "weight"}
	return &planner{b, s, l, s.rows}
}

func (p *planner) checkColumns() error {
	if l := p.layout; l.from == l.to || l.weight == l.from || l.weight == l.to {
		return p.Errorf(l.headerLine, "--columns names one column twice")
	}
	return nil
}

func planEdges(b *model.Builder, s *sample) (*layout, error) {
	p := newPlanner(b, s)
	l := p.layout
	h, err := p.header()
	switch {
	case err != nil:
		return nil, err
	case h != nil:
		err = p.withHeader(h)
	default:
		err = p.withoutHeader()
	}
	if err == nil {
		err = p.checkColumns()
	}
	if err == nil {
		l.guessed = b.Columns == nil && (h == nil || !h.known)
		l.suspicion = p.suspicion()
		if h == nil && b.Columns == nil && slices.ContainsFunc(p.data, func(r row) bool { return isLabel(r.cell(2).text) }) {
			if r, cause := p.furtherNames(); r != nil {
				l.notWeights = b.Errorf(r.line, "%s", cause)
			}
		}
		p.noteScores()
	}
	if !b.Undirected {
		p.noteUndirected()
	}
	return l, err
}

func (p *planner) header() (*header, error) {
	if p.NoHeader || len(p.rows) == 0 {
		return nil, nil
	}
	if h := findHeader(p.sample, p.Columns); h != nil {
		return h, nil
	}
	index := guessHeader(p.sample)
	if index < 0 && (p.Header || p.namesCondition(&p.rows[p.titles()])) {
		index = p.titles()
		if h, _, ok := nameColumns(&p.rows[index]); ok {
			h.index = index
			return &h, nil
		}
	}
	if index < 0 {
		return nil, nil
	}
	h := &header{index: index, doubtful: true}
	if p.Columns != nil {
		return h, nil
	}
	r := &p.rows[index]
	labels := r.labels()
	h.weight = indexOfAny(labels, usualWeights+" "+likelyWeights)
	var free []int
	for i, label := range labels {
		if isIndex := i == 0 && len(labels) > 2 && (label == "" || label == "id" || label == "index"); i != h.weight && !isIndex && (label != "type" || i < 2) {
			free = append(free, i)
		}
	}
	if len(free) < 2 || indexOfAny(labels[free[0]:free[0]+1], "target to dst") == 0 || indexOfAny(labels[free[1]:], "source from src") >= 0 {
		return nil, p.Errorf(r.line, "the header %s does not say which columns are the source and the target; name them with --columns", p.show(r))
	}
	if h.from, h.to = free[0], free[1]; h.weight < 0 && len(free) > 2 && isNumeric(p.rows[index+1:], free[2]) {
		h.weight = free[2]
	}
	h.known = h.weight == h.to+1 && indexOfAny(labels, usualWeights+" "+likelyWeights) == h.weight // as in buyer,seller,amount
	return h, nil
}

// namesCondition reports whether a row has the key of a condition, and so is a header by the user's word.
func (p *planner) namesCondition(r *row) bool {
	return slices.ContainsFunc(p.Conditions, func(c *model.Condition) bool { return position(c.Key) < 0 && findColumn(r, c.Key) >= 0 })
}

func (p *planner) withHeader(h *header) error {
	l, r := p.layout, &p.rows[h.index]
	if h.index != 1 || !isRule(&p.rows[0]) {
		skipTitles(p.Builder, p.rows[:h.index])
	}
	p.data = p.rows[h.index+1:]
	l.columns, l.headerLine, l.lastSkipped, l.width = h.columns, r.line, r.line, len(r.fields)
	for _, f := range r.fields {
		l.header = append(l.header, string(f.text))
	}
	if l.ruled = len(p.data) > 0 && p.data[0].line == r.line+1 && isRule(&p.data[0]); l.ruled {
		p.data = slices.DeleteFunc(slices.Clone(p.data), func(r row) bool { return l.isFrame(&r) })
	}
	if p.Columns != nil {
		var missing string
		if l.columns, missing = selectColumns(r, p.Columns); missing != "" {
			return p.Errorf(r.line, "--columns names %s, but the header is %s", missing, p.show(r))
		}
		if last := max(l.from, l.to, l.weight); last >= l.width {
			return p.Errorf(r.line, "--columns names column %d, but the header has %d", last+1, l.width)
		}
		p.IgnoredWeights = l.weight < 0 && indexOfAny(r.labels(), usualWeights) >= 0
		if findHeader(p.sample, p.Columns) == nil && !p.Header {
			p.Notef(r.line, "%s was taken as a header (--no-header if it is an edge)", p.show(r))
		}
	} else {
		p.explainHeader(h, r)
	}
	l.typeColumn = slices.Index(r.labels(), "type")
	if l.typeColumn == l.from || l.typeColumn == l.to || p.Undirected {
		l.typeColumn = -1
	}
	if hasRowNumbers(p.data, l.width) {
		for _, column := range []*int{&l.from, &l.to, &l.weight, &l.typeColumn} {
			if *column >= 0 {
				*column++
			}
		}
		l.width, l.shift = l.width+1, 1
	} else if l.weight < 0 && l.width == 2 && slices.ContainsFunc(p.data, func(r row) bool { return isDictionary(r.cell(2).text) }) {
		l.weight, l.width = 2, 3
	}
	l.tester = newTester(p.Builder, r, l.shift)
	return nil
}

func (p *planner) explainHeader(h *header, r *row) {
	name := func(column int) string { return text.Quote(r.fields[column].text) }
	switch {
	case h.doubtful:
		weights, remedy := "no weights", "--columns chooses others"
		if h.weight >= 0 {
			weights = "weights in " + name(h.weight)
		}
		if !p.Header {
			remedy += "; --no-header if it is an edge"
		}
		p.Notef(r.line, "taken as a header: edges run from %s to %s, with %s (%s)", name(h.from), name(h.to), weights, remedy)
	case p.Unweighted:
		return
	case h.weight >= 0 && indexOfAny(r.labels(), usualWeights) < 0:
		p.Notef(r.line, "the column %s was taken as the weights (--columns or --unweighted if not)", name(h.weight))
	}
	for i, label := range r.labels() {
		if h.weight < 0 && !p.Unweighted && i > max(h.from, h.to) && label != "id" && isNumeric(p.data, i) {
			p.Notef(r.line, "the column %s was not taken as the weights (--columns %d,%d,%d if it is)", name(i), h.from+1, h.to+1, i+1)
			break
		}
	}
}

// hasRowNumbers recognises R's write.table, whose header has no cell above the row numbers.
func hasRowNumbers(data []row, width int) bool {
	last := 0
	for _, r := range data {
		number, err := strconv.Atoi(string(r.fields[0].text))
		if len(r.fields) != width+1 || err != nil || number <= last || (!r.fields[0].quoted && (number != last+1 || len(data) < 4)) {
			return false
		}
		last = number
	}
	return last > 0
}

func (p *planner) withoutHeader() error {
	l := p.layout
	if titles := p.titles(); titles > 0 && !p.NoHeader {
		skipTitles(p.Builder, p.rows[:titles])
		p.data, l.lastSkipped = p.rows[titles:], p.rows[titles-1].line
	}
	p.byDefault()
	if p.Columns != nil {
		return p.byPosition()
	}
	if l.arrows = slices.ContainsFunc(p.data, func(r row) bool { return isArrow(&r, p.dialect) }); l.arrows {
		l.to, l.weight, l.width = 2, 3, 4
		return p.checkArrows()
	}
	first := slices.IndexFunc(p.data, func(r row) bool { return r.used() > 1 })
	if first < 0 {
		return nil
	}
	r := &p.data[first]
	if err := p.checkNotation(r); err != nil {
		return err
	}
	if wide := slices.ContainsFunc(p.data, func(r row) bool { return r.used() > 3 }); wide && len(r.fields) > 3 {
		l.width, l.exact = len(r.fields), true
	}
	switch {
	case p.commentHeader(r):
	case l.exact:
		p.Notef(r.line, "of %d columns, the first three were taken as source, target and weight (--columns chooses others)", l.width)
	default:
		p.noteTimes()
	}
	return nil
}

// byDefault takes rows without a header for a source, a target and a weight.
func (p *planner) byDefault() {
	l := p.layout
	l.tester, l.width = newTester(p.Builder, cmp.Or(p.lastComment(), new(row)), 0), 3
	if slices.Contains(l.asked, 2) && !isNumeric(p.data, 2) {
		l.weight = -1 // The user says that the third column holds kinds.
	}
}

func (p *planner) byPosition() error {
	l := p.layout
	l.width = 0
	var missing string
	if l.columns, missing = selectColumns(&row{}, p.Columns); missing == "" {
		p.IgnoredWeights = l.weight < 0 && slices.ContainsFunc(p.data, func(r row) bool { return r.used() > 2 })
		if len(p.data) > 0 && !slices.ContainsFunc(p.data, func(r row) bool { return len(r.fields) > max(l.from, l.to, l.weight) }) {
			return p.Errorf(p.data[0].line, "--columns names column %d, but the row has %d", max(l.from, l.to, l.weight)+1, len(p.data[0].fields))
		}
		return nil
	}
	if len(p.data) == 0 {
		l.columns = columns{0, 1, 2}
		return nil
	}
	if min(l.from, l.to) >= 0 && slices.ContainsFunc(p.data, func(r row) bool { return isDictionary(r.cell(2).text) }) {
		l.weight, l.key = 2, p.Columns[2]
		return nil
	}
	if r := p.lastComment(); r != nil {
		if c, missing := selectColumns(r, p.Columns); missing == "" {
			l.columns = c
			return nil
		}
	}
	r := &p.data[0]
	if _, absent := selectColumns(r, p.Columns); absent != "" {
		missing = absent
	}
	return p.Errorf(r.line, "--columns names %s, but no header has it; the first row is %s (columns can also be given by number)", missing, p.show(r))
}

// lastComment splits the comment just above the data, where NumPy and SNAP put the header.
func (p *planner) lastComment() *row {
	if len(p.comments) == 0 || p.NoHeader {
		return nil
	}
	comment := p.comments[len(p.comments)-1]
	r := &row{line: comment.line}
	if cells := bytes.TrimSpace(comment.comment); len(cells) > 0 {
		if _, _, err := p.split(cells, 0, r); err == nil {
			return r
		}
	}
	return nil
}

// commentHeader follows a header in a comment, if it has the usual names and the width of the data.
func (p *planner) commentHeader(first *row) bool {
	r := p.lastComment()
	if r == nil || (len(r.fields) != len(first.fields) && max(len(r.fields), len(first.fields)) > 3) {
		return false
	}
	h, usual, ok := nameColumns(r)
	if len(r.fields) == 2 {
		h.weight = 2
	}
	if !ok || !usual || h.columns == p.layout.columns {
		return ok && usual
	}
	if h.weight < 0 && h.from == 0 && h.to == 1 {
		return false // the third column is the weight, whatever it is called
	}
	p.layout.columns = h.columns
	p.Notef(r.line, "this comment was taken as the header, so edges run from column %d to column %d (--no-header if not)", h.from+1, h.to+1)
	return true
}

func (p *planner) noteUndirected() {
	for _, r := range p.comments {
		if comment := strings.ToLower(string(r.comment)); strings.Contains(comment, "undirected") || strings.HasPrefix(comment, " sym ") {
			p.Notef(r.line, "this comment calls the graph undirected; each line was read as one directed edge")
			return
		}
	}
}

func skipTitles(b *model.Builder, titles []row) {
	if len(titles) > 0 {
		lines := "this line was"
		if last := titles[len(titles)-1].line; last > titles[0].line {
			lines = fmt.Sprintf("lines %d to %d were", titles[0].line, last)
		}
		b.Notef(titles[0].line, "%s skipped as a title (--no-header if not)", lines)
	}
}

// show returns a row for a message.
func (d dialect) show(r *row) string { return text.Quote(d.join(r)) }

func (d dialect) join(r *row) []byte {
	cells := make([][]byte, len(r.fields))
	for i, f := range r.fields {
		cells[i] = f.text
	}
	return bytes.Join(cells, []byte{d.separator})
}
