package table

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/doubt"
	"github.com/decycle-go/decycle/graphio/internal/guess"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// games is a table with one game a row. A game is an edge from its winner to its loser.
type games struct {
	*model.Builder
	*sheet.Sample
	header     *sheet.Row // nil if there is none
	data       []sheet.Row
	sides      [2]int
	sideWords  [2]string // such as home and away
	plainSides bool      // their names alone speak of games
	scores     [2]int
	tester
	outcome int // the column that gives the winner, or -1 if the scores do
	// byName is set if the outcome is the winner's own name, and firstsScore if it is 1, ½ or 0 for the first side.
	byName, firstsScore bool
	titles              [2]string // of the sides' columns, as the outcome may name them
}

// unnamed stands for an outcome that the header does not show.
const unnamed = -2

// A verdict is the side that won, 0 or 1, or one of these.
const (
	drawn = iota + 2
	unplayed
	unknown
)

// planGames returns nil for a table that is not one of games, unless the user has said that it is.
func planGames(b *model.Builder, samples []*sheet.Sample, forced bool) (*games, error) {
	forced = forced || len(b.Columns) == 4 || (len(b.Columns) == 3 && !b.Unweighted && strings.EqualFold(b.Columns[2], "winner"))
	if b.Columns != nil && !forced {
		return nil, nil
	}
	for _, s := range samples {
		for i := 0; i < min(len(s.Rows), sheet.MaxPreamble) && !b.NoHeader; i++ {
			r := &s.Rows[i]
			if r.Used() < 3 || len(r.Fields) > 1000 || slices.ContainsFunc(r.Fields, func(f sheet.Field) bool { return sheet.IsNumber(f.Text) }) {
				continue
			}
			g := &games{Builder: b, Sample: s, header: r, data: s.Rows[i+1:]}
			if b.Columns == nil && g.byHeader() && (forced || !g.namesEdges()) {
				if forced && g.outcome == unnamed {
					break // The order of the columns may tell.
				}
				skipTitles(b, s.Rows[:i])
				return g, g.checkResults()
			}
			if b.Columns != nil && guess.Position(b.Columns[0]) < 0 && g.byColumns() == nil {
				skipTitles(b, s.Rows[:i])
				return g, nil
			}
		}
	}
	if !forced {
		return nil, nil
	}
	s := slices.MaxFunc(samples, func(a, b *sheet.Sample) int { return cmp.Compare(wideRows(a), wideRows(b)) })
	g := &games{Builder: b, Sample: s, data: s.Rows}
	if len(s.Rows) > 0 && !b.NoHeader && (b.Header || (!s.Recurs(0, 0, 1) && !slices.ContainsFunc(s.Rows[0].Fields, func(f sheet.Field) bool { return sheet.IsNumber(f.Text) }) && !namesWinner(&s.Rows[0]))) {
		g.header, g.data = &s.Rows[0], s.Rows[1:]
	}
	return g, g.byColumns()
}

// namesEdges reports whether the header also names the ends of edges, by better evidence than it names two sides.
func (g *games) namesEdges() bool {
	h, usual, known := guess.NameColumns(g.header)
	if usual || slices.Contains(g.header.Labels(), "loser") {
		return true
	}
	// Two like names, such as arg1 and arg2, yield to known ends, and to two first columns that hold the same names.
	if known {
		return !g.plainSides && g.sides != [2]int{h.FromColumn, h.ToColumn}
	}
	return !g.plainSides && min(g.sides[0], g.sides[1]) > 1 && !sheet.IsNumeric(g.data, 0) && doubt.ColumnsMeet(g.data, 0, 1)
}

func (g *games) checkResults() error {
	if g.outcome != unnamed {
		return nil
	}
	return g.Errorf(g.header.Line, "these look like games, but the header does not say where the result is; "+
		"give %s and then the two scores or the winner (%s if each row is an edge)", remedy.Columns.Set("%d,%d", g.sides[0]+1, g.sides[1]+1), remedy.Format.Set("edgelist"))
}

func wideRows(s *sheet.Sample) (n int) {
	for i := range s.Rows {
		n += sheet.Count(s.Rows[i].Used() > 2)
	}
	return n
}

// namesWinner reports whether a row repeats a cell or holds a result, which no header does.
func namesWinner(r *sheet.Row) bool {
	last := r.Fields[r.Used()-1].Text
	return slices.ContainsFunc(r.Fields[:r.Used()-1], func(f sheet.Field) bool { return bytes.Equal(f.Text, last) }) || scoreLine.Match(last) || isDraw(string(last))
}

// byColumns follows the user's columns, or else takes a table of just three or four in their order.
func (g *games) byColumns() error {
	at, line := []int{0, 1, 2, 3}, 0
	if len(g.Rows) > 0 {
		line = g.Rows[0].Line
	}
	switch {
	case g.Columns != nil:
		at = at[:len(g.Columns)]
		for i, name := range g.Columns {
			if at[i] = guess.FindColumn(cmp.Or(g.header, new(sheet.Row)), name); at[i] < 0 {
				return g.Errorf(line, "%s names %q, but no header has it (columns can also be given by number)", remedy.Columns, name)
			}
		}
	case len(g.Rows) == 0 || g.Rows[0].Used() == 3:
		at = at[:3]
	case g.Rows[0].Used() != 4 || !sheet.IsNumeric(g.data, 3):
		at = nil
	case !sheet.IsNumeric(g.data, 2):
		at = []int{0, 2, 1, 3}
	}
	if len(at) < 3 || len(slices.Compact(slices.Sorted(slices.Values(at)))) < len(at) {
		return g.Errorf(line, "name the columns of the games, each once, as %s or %s", remedy.Columns.Set("A,B,WINNER"), remedy.Columns.Set("A,B,SCORE_A,SCORE_B"))
	}
	if g.sides = [2]int(at); len(at) == 4 {
		g.scores, g.outcome = [2]int(at[2:]), -1
		return nil
	}
	if g.header != nil {
		pair := findTwins([][]string{guess.WordsOf(string(g.header.Cell(at[0]).Text)), guess.WordsOf(string(g.header.Cell(at[1]).Text))})
		if len(pair) > 0 {
			g.sideWords[pair[0].at[0]], g.sideWords[pair[0].at[1]] = sideWords[pair[0].kind][0], sideWords[pair[0].kind][1]
		}
	}
	g.decideBy(at[2])
	return nil
}

// decideBy works out how a column gives the winner, and reports whether all of the sample can be read so.
func (g *games) decideBy(column int) bool {
	fits := func() bool {
		return !slices.ContainsFunc(g.data, func(r sheet.Row) bool { return g.winner(&r) == unknown })
	}
	g.outcome, g.byName, g.titles = column, true, [2]string{}
	if fits() {
		return true
	}
	name := ""
	if g.header != nil {
		name = sheet.Normalize(g.header.Cell(column).Text)
		g.titles = [2]string{string(g.header.Cell(g.sides[0]).Text), string(g.header.Cell(g.sides[1]).Text)}
	}
	// Under "winner", 0 and 1 could each mean either side.
	g.byName, g.firstsScore = false, name != "winner" && !slices.ContainsFunc(g.data, func(r sheet.Row) bool { return string(r.Cell(column).Text) == "2" })
	return fits()
}

var scoreLine = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?[-–:] ?(\d+(?:\.\d+)?)$`)

func isDraw(outcome string) bool {
	outcome = strings.ToLower(outcome)
	return strings.HasPrefix(outcome, "tie ") || slices.Contains([]string{"draw", "drawn", "tie", "tied", "d", "t", "x", "=", "both_bad", "1/2-1/2", "½-½", "0.5", "1/2", "½"}, outcome)
}

func isUnplayed(f sheet.Field) bool {
	return f.Empty() || sheet.IsMark(f.Text) || string(f.Text) == "no result"
}

func (g *games) winner(r *sheet.Row) int {
	cell := r.Cell(g.outcome)
	named := slices.IndexFunc(g.sides[:], func(side int) bool { return bytes.Equal(r.Cell(side).Text, cell.Text) })
	if g.byName && named >= 0 {
		return named
	}
	outcome := strings.ToLower(string(cell.Text))
	if !g.byName {
		for side, word := range g.sideWords {
			if outcome != "" && (strings.EqualFold(outcome, g.titles[side]) || (word != "" && (outcome == word || outcome == word[:1] || outcome == word+" win" || outcome == word+"_win"))) {
				return side
			}
		}
		codes := [2]string{"1 first w win won true", "2 second l loss lost false"}
		if g.firstsScore {
			codes = [2]string{codes[0] + " 1.0", codes[1] + " 0 0.0"}
		}
		if side := slices.IndexFunc(codes[:], func(words string) bool { return sheet.IndexOfAny([]string{outcome}, words) == 0 }); side >= 0 {
			return side
		}
	}
	switch score := scoreLine.FindSubmatch(cell.Text); {
	case named >= 0:
		return named
	case score != nil:
		return higher(new(sheet.Numbers), 0, score[1], score[2])
	case isDraw(outcome):
		return drawn
	case isUnplayed(cell):
		return unplayed
	}
	return unknown
}

// higher returns the verdict of two scores.
func higher(n *sheet.Numbers, line int, scores ...[]byte) int {
	var values [2]float64
	for side, score := range scores {
		value, err := n.Parse(line, score)
		if truth, ok := sheet.TruthOf(score); ok {
			value = float64(truth)
		} else if err != nil {
			return unknown
		}
		values[side] = value
	}
	return [...]int{1, drawn, 0}[1+cmp.Compare(values[0], values[1])]
}

func (g *games) read(each sheet.Rows) error {
	l, how := layout{Dialect: g.Dialect, lastSkipped: g.DeclaredLine}, g.describe()
	if g.header != nil {
		l.headerLine, l.lastSkipped, l.width = g.header.Line, g.header.Line, len(g.header.Fields)
		l.header = g.header.Texts()
	}
	g.tester, g.Layout = newTester(g.Builder, cmp.Or(g.header, new(sheet.Row)), 0), how
	var verdicts [unknown]int
	scores := sheet.Numbers{Forced: g.Decimal, Delimiter: g.Delimiter}
	err := each(func(r *sheet.Row) error {
		if r.Line <= l.lastSkipped || l.repeatsHeader(r) || l.isFrame(r) {
			return nil
		}
		if l.width > 0 && r.Used() > l.width {
			return g.Errorf(r.Line, "%s has %d fields, not %d (quote a name that holds a %s)", g.Show(r), r.Used(), l.width, sheet.SeparatorName(g.Delimiter))
		}
		verdict, err := g.readGame(r, &scores)
		verdicts[verdict]++
		return err
	})
	g.Notef(l.headerLine, "read as games %s: each is an edge from winner to loser (%d decided, %d drawn, %d without a result)", how, verdicts[0]+verdicts[1], verdicts[drawn], verdicts[unplayed])
	doubt.NoteLookAlikes(g.Builder, g.Delimiter)
	return cmp.Or(err, scores.Settle(g.Builder, sheet.SayDecimal(g.Builder)))
}

func (g *games) readGame(r *sheet.Row, scores *sheet.Numbers) (verdict int, err error) {
	var ends [2]int32
	for side, column := range g.sides {
		if r.Cell(column).Empty() {
			return 0, g.Errorf(r.Line, "%s has no name in column %d", g.Show(r), column+1)
		}
		if ends[side], err = g.Vertex(r.Line, r.Fields[column].Text); err != nil {
			return 0, err
		}
	}
	switch a, b := r.Cell(g.scores[0]), r.Cell(g.scores[1]); {
	case g.outcome >= len(r.Fields) || (g.outcome < 0 && max(g.scores[0], g.scores[1]) >= len(r.Fields)):
		return 0, g.Errorf(r.Line, "%s ends before its result", g.Show(r))
	case g.outcome >= 0:
		if verdict = g.winner(r); verdict == unknown {
			return 0, g.Errorf(r.Line, "%s does not say who won; write the winner's name, its column's name, a score such as 2-1, or draw", text.Quote(r.Cell(g.outcome).Text))
		}
	case isUnplayed(a) && isUnplayed(b):
		verdict = unplayed
	default:
		if verdict = higher(scores, r.Line, a.Text, b.Text); verdict == unknown {
			return 0, g.Errorf(r.Line, "the scores %s and %s are not two numbers", text.Quote(a.Text), text.Quote(b.Text))
		}
	}
	if verdict < drawn {
		g.test(g.Builder, len(g.From), r)
		err = g.Edge(r.Line, ends[verdict], ends[1-verdict], 1)
	}
	return verdict, err
}

// describe says which columns are read.
func (g *games) describe() string {
	name := func(column int) string {
		if g.header == nil {
			return fmt.Sprint("column ", column+1)
		}
		return text.Quote(g.header.Cell(column).Text)
	}
	how := fmt.Sprintf("of %s against %s, ", name(g.sides[0]), name(g.sides[1]))
	switch {
	case g.outcome < 0:
		return how + fmt.Sprintf("won by the higher of %s and %s", name(g.scores[0]), name(g.scores[1]))
	case !g.byName && sheet.IsNumeric(g.data, g.outcome):
		return how + fmt.Sprintf("decided by %s, where 1 is a win for the first", name(g.outcome))
	}
	return how + "decided by " + name(g.outcome)
}
