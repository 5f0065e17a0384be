package table

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/decycle-go/decycle/graphio/internal/doubt"
	"github.com/decycle-go/decycle/graphio/internal/guess"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// layout says where the edges of a table are.
type layout struct {
	sheet.Dialect
	source *text.Source // for the wording of messages
	guess.Ends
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
	examiner    *doubt.Examiner
	// guessed is set if neither a flag nor a header says where the edges are. Only then is the reading doubted.
	guessed bool
	// suspicion is a sign that the guess is wrong, to be believed if the graph is hollow.
	suspicion  error
	notWeights error // why a word in place of a weight is no weight to ignore, or nil
}

// planner works out a layout from a sample.
type planner struct {
	*model.Builder
	*sheet.Sample
	layout *layout
	data   []sheet.Row
}

func newPlanner(b *model.Builder, s *sheet.Sample) *planner {
	l := &layout{source: b.Source, Dialect: s.Dialect, Ends: guess.FirstThree, lastSkipped: s.DeclaredLine, typeColumn: -1, key: "weight"}
	return &planner{b, s, l, s.Rows}
}

// examine returns an examiner of the layout as it stands.
func (p *planner) examine() *doubt.Examiner {
	l := p.layout
	return &doubt.Examiner{
		Builder: p.Builder, Sample: p.Sample, Ends: l.Ends, Data: p.data,
		Heading: l.header, HeaderLine: l.headerLine, Width: l.width, Arrows: l.arrows, Key: l.key,
	}
}

func (p *planner) checkColumns() error {
	if l := p.layout; l.FromColumn == l.ToColumn || l.WeightColumn == l.FromColumn || l.WeightColumn == l.ToColumn {
		return p.Errorf(l.headerLine, "%s names one column twice", remedy.Columns)
	}
	return nil
}

func planEdges(b *model.Builder, s *sheet.Sample) (*layout, error) {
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
	if err = cmp.Or(err, p.checkColumns()); err != nil {
		return nil, err
	}
	l.examiner, l.guessed = p.examine(), b.Columns == nil && (h == nil || !h.Known)
	if l.guessed {
		l.suspicion = l.examiner.Suspicion()
	}
	if l.guessed && h == nil {
		l.notWeights = l.examiner.NamesForWeights()
	}
	l.examiner.NoteScores()
	if !b.Undirected {
		l.examiner.NoteUndirected()
	}
	return l, nil
}

func (p *planner) header() (*guess.Heading, error) {
	if p.NoHeader || len(p.Rows) == 0 {
		return nil, nil
	}
	if h := guess.FindHeader(p.Sample, p.Columns); h != nil {
		return h, nil
	}
	index := guess.GuessHeader(p.Sample)
	if index < 0 && (p.Header || p.namesCondition(&p.Rows[p.Titles()])) {
		index = p.Titles()
		if h, _, ok := guess.NameColumns(&p.Rows[index]); ok {
			h.Index = index
			return &h, nil
		}
	}
	if index < 0 {
		return nil, nil
	}
	h := &guess.Heading{Index: index, Doubtful: true}
	if p.Columns != nil {
		return h, nil
	}
	r := &p.Rows[index]
	labels := r.Labels()
	h.WeightColumn = sheet.IndexOfAny(labels, guess.UsualWeights+" "+guess.LikelyWeights)
	var free []int
	for i, label := range labels {
		if isIndex := i == 0 && len(labels) > 2 && (label == "" || label == "id" || label == "index"); i != h.WeightColumn && !isIndex && (label != "type" || i < 2) {
			free = append(free, i)
		}
	}
	if len(free) < 2 || sheet.IndexOfAny(labels[free[0]:free[0]+1], "target to dst") == 0 || sheet.IndexOfAny(labels[free[1]:], "source from src") >= 0 {
		return nil, p.Errorf(r.Line, "the header %s does not say which columns are the source and the target; name them with %s", p.Show(r), remedy.Columns)
	}
	if h.FromColumn, h.ToColumn = free[0], free[1]; h.WeightColumn < 0 && len(free) > 2 && sheet.IsNumeric(p.Rows[index+1:], free[2]) {
		h.WeightColumn = free[2]
	}
	h.Known = h.WeightColumn == h.ToColumn+1 && sheet.IndexOfAny(labels, guess.UsualWeights+" "+guess.LikelyWeights) == h.WeightColumn // as in buyer,seller,amount
	return h, nil
}

// namesCondition reports whether a row has the key of a condition, and so is a header by the user's word.
func (p *planner) namesCondition(r *sheet.Row) bool {
	return slices.ContainsFunc(p.Conditions, func(c *model.Condition) bool { return guess.Position(c.Key) < 0 && guess.FindColumn(r, c.Key) >= 0 })
}

func (p *planner) withHeader(h *guess.Heading) error {
	l, r := p.layout, &p.Rows[h.Index]
	if h.Index != 1 || !isRule(&p.Rows[0]) {
		skipTitles(p.Builder, p.Rows[:h.Index])
	}
	p.data = p.Rows[h.Index+1:]
	l.Ends, l.headerLine, l.lastSkipped, l.width = h.Ends, r.Line, r.Line, len(r.Fields)
	l.header = r.Texts()
	if l.ruled = len(p.data) > 0 && p.data[0].Line == r.Line+1 && isRule(&p.data[0]); l.ruled {
		p.data = slices.DeleteFunc(slices.Clone(p.data), func(r sheet.Row) bool { return l.isFrame(&r) })
	}
	if p.Columns != nil {
		var missing string
		if l.Ends, missing = guess.SelectColumns(r, p.Columns); missing != "" {
			return p.Errorf(r.Line, "%s names %s, but the header is %s", remedy.Columns, missing, p.Show(r))
		}
		if last := max(l.FromColumn, l.ToColumn, l.WeightColumn); last >= l.width {
			return p.Errorf(r.Line, "%s names column %d, but the header has %d", remedy.Columns, last+1, l.width)
		}
		p.IgnoredWeights = l.WeightColumn < 0 && sheet.IndexOfAny(r.Labels(), guess.UsualWeights) >= 0
		if guess.FindHeader(p.Sample, p.Columns) == nil && !p.Header {
			p.Notef(r.Line, "%s was taken as a header (%s if it is an edge)", p.Show(r), remedy.NoHeader)
		}
	} else {
		p.explainHeader(h, r)
	}
	l.typeColumn = slices.Index(r.Labels(), "type")
	if l.typeColumn == l.FromColumn || l.typeColumn == l.ToColumn || p.Undirected {
		l.typeColumn = -1
	}
	if hasRowNumbers(p.data, l.width) {
		for _, column := range []*int{&l.FromColumn, &l.ToColumn, &l.WeightColumn, &l.typeColumn} {
			if *column >= 0 {
				*column++
			}
		}
		l.width, l.shift = l.width+1, 1
	} else if l.WeightColumn < 0 && l.width == 2 && slices.ContainsFunc(p.data, func(r sheet.Row) bool { return sheet.IsDictionary(r.Cell(2).Text) }) {
		l.WeightColumn, l.width = 2, 3
	}
	l.tester = newTester(p.Builder, r, l.shift)
	return nil
}

func (p *planner) explainHeader(h *guess.Heading, r *sheet.Row) {
	name := func(column int) string { return text.Quote(r.Fields[column].Text) }
	switch {
	case h.Doubtful:
		weights, advice := "no weights", p.Phrase("%s chooses others", remedy.Columns)
		if h.WeightColumn >= 0 {
			weights = "weights in " + name(h.WeightColumn)
		}
		if !p.Header {
			advice += p.Phrase("; %s if it is an edge", remedy.NoHeader)
		}
		p.Notef(r.Line, "taken as a header: edges run from %s to %s, with %s (%s)", name(h.FromColumn), name(h.ToColumn), weights, advice)
	case p.Unweighted:
		return
	case h.WeightColumn >= 0 && sheet.IndexOfAny(r.Labels(), guess.UsualWeights) < 0:
		p.Notef(r.Line, "the column %s was taken as the weights (%s or %s if not)", name(h.WeightColumn), remedy.Columns, remedy.Unweighted)
	}
	for i, label := range r.Labels() {
		if h.WeightColumn < 0 && !p.Unweighted && i > max(h.FromColumn, h.ToColumn) && label != "id" && sheet.IsNumeric(p.data, i) {
			p.Notef(r.Line, "the column %s was not taken as the weights (%s if it is)", name(i), remedy.Columns.Set("%d,%d,%d", h.FromColumn+1, h.ToColumn+1, i+1))
			break
		}
	}
}

// hasRowNumbers recognises R's write.table, whose header has no cell above the row numbers.
func hasRowNumbers(data []sheet.Row, width int) bool {
	last := 0
	for _, r := range data {
		number, err := strconv.Atoi(string(r.Fields[0].Text))
		if len(r.Fields) != width+1 || err != nil || number <= last || (!r.Fields[0].Quoted && (number != last+1 || len(data) < 4)) {
			return false
		}
		last = number
	}
	return last > 0
}

func (p *planner) withoutHeader() error {
	l := p.layout
	if titles := p.Titles(); titles > 0 && !p.NoHeader {
		skipTitles(p.Builder, p.Rows[:titles])
		p.data, l.lastSkipped = p.Rows[titles:], p.Rows[titles-1].Line
	}
	p.byDefault()
	if p.Columns != nil {
		return p.byPosition()
	}
	if l.arrows = slices.ContainsFunc(p.data, func(r sheet.Row) bool { return sheet.IsArrow(&r, p.Dialect) }); l.arrows {
		l.ToColumn, l.WeightColumn, l.width = 2, 3, 4
		return p.examine().CheckArrows()
	}
	first := slices.IndexFunc(p.data, func(r sheet.Row) bool { return r.Used() > 1 })
	if first < 0 {
		return nil
	}
	r := &p.data[first]
	if err := p.examine().CheckNotation(r); err != nil {
		return err
	}
	if wide := slices.ContainsFunc(p.data, func(r sheet.Row) bool { return r.Used() > 3 }); wide && len(r.Fields) > 3 {
		l.width, l.exact = len(r.Fields), true
	}
	switch {
	case p.commentHeader(r):
	case l.exact:
		p.Notef(r.Line, "of %d columns, the first three were taken as source, target and weight (%s chooses others)", l.width, remedy.Columns)
	default:
		p.examine().NoteTimes()
	}
	return nil
}

// byDefault takes rows without a header for a source, a target and a weight.
func (p *planner) byDefault() {
	l := p.layout
	l.tester, l.width = newTester(p.Builder, cmp.Or(p.lastComment(), new(sheet.Row)), 0), 3
	if slices.Contains(l.asked, 2) && !sheet.IsNumeric(p.data, 2) {
		l.WeightColumn = -1 // The user says that the third column holds kinds.
	}
}

func (p *planner) byPosition() error {
	l := p.layout
	l.width = 0
	var missing string
	if l.Ends, missing = guess.SelectColumns(&sheet.Row{}, p.Columns); missing == "" {
		p.IgnoredWeights = l.WeightColumn < 0 && slices.ContainsFunc(p.data, func(r sheet.Row) bool { return r.Used() > 2 })
		if len(p.data) > 0 && !slices.ContainsFunc(p.data, func(r sheet.Row) bool { return len(r.Fields) > max(l.FromColumn, l.ToColumn, l.WeightColumn) }) {
			return p.Errorf(p.data[0].Line, "%s names column %d, but the row has %d", remedy.Columns, max(l.FromColumn, l.ToColumn, l.WeightColumn)+1, len(p.data[0].Fields))
		}
		return nil
	}
	if len(p.data) == 0 {
		l.Ends = guess.FirstThree
		return nil
	}
	if min(l.FromColumn, l.ToColumn) >= 0 && slices.ContainsFunc(p.data, func(r sheet.Row) bool { return sheet.IsDictionary(r.Cell(2).Text) }) {
		l.WeightColumn, l.key = 2, p.Columns[2]
		return nil
	}
	if r := p.lastComment(); r != nil {
		if c, missing := guess.SelectColumns(r, p.Columns); missing == "" {
			l.Ends = c
			return nil
		}
	}
	r := &p.data[0]
	if _, absent := guess.SelectColumns(r, p.Columns); absent != "" {
		missing = absent
	}
	return p.Errorf(r.Line, "%s names %s, but no header has it; the first row is %s (columns can also be given by number)", remedy.Columns, missing, p.Show(r))
}

// lastComment splits the comment just above the data, where NumPy and SNAP put the header.
func (p *planner) lastComment() *sheet.Row {
	if len(p.Comments) == 0 || p.NoHeader {
		return nil
	}
	comment := p.Comments[len(p.Comments)-1]
	r := &sheet.Row{Line: comment.Line}
	if cells := bytes.TrimSpace(comment.Comment); len(cells) > 0 {
		if _, _, err := p.Split(cells, 0, r); err == nil {
			return r
		}
	}
	return nil
}

// commentHeader follows a header in a comment, if it has the usual names and the width of the data.
func (p *planner) commentHeader(first *sheet.Row) bool {
	r := p.lastComment()
	if r == nil || (len(r.Fields) != len(first.Fields) && max(len(r.Fields), len(first.Fields)) > 3) {
		return false
	}
	h, usual, ok := guess.NameColumns(r)
	if len(r.Fields) == 2 {
		h.WeightColumn = 2
	}
	if !ok || !usual || h.Ends == p.layout.Ends {
		return ok && usual
	}
	if h.WeightColumn < 0 && h.FromColumn == 0 && h.ToColumn == 1 {
		return false // the third column is the weight, whatever it is called
	}
	p.layout.Ends = h.Ends
	p.Notef(r.Line, "this comment was taken as the header, so edges run from column %d to column %d (%s if not)", h.FromColumn+1, h.ToColumn+1, remedy.NoHeader)
	return true
}

func skipTitles(b *model.Builder, titles []sheet.Row) {
	if len(titles) > 0 {
		lines := "this line was"
		if last := titles[len(titles)-1].Line; last > titles[0].Line {
			lines = fmt.Sprintf("lines %d to %d were", titles[0].Line, last)
		}
		b.Notef(titles[0].Line, "%s skipped as a title (%s if not)", lines, remedy.NoHeader)
	}
}
