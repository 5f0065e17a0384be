package table

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// games is a table with one game a row. A game is an edge from its winner to its loser.
type games struct {
	*model.Builder
	*sample
	header     *row // nil if there is none
	data       []row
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
func planGames(b *model.Builder, samples []*sample, forced bool) (*games, error) {
	forced = forced || len(b.Columns) == 4 || (len(b.Columns) == 3 && !b.Unweighted && strings.EqualFold(b.Columns[2], "winner"))
	if b.Columns != nil && !forced {
		return nil, nil
	}
	for _, s := range samples {
		for i := 0; i < min(len(s.rows), maxPreamble) && !b.NoHeader; i++ {
			r := &s.rows[i]
			if r.used() < 3 || len(r.fields) > 1000 || slices.ContainsFunc(r.fields, func(f field) bool { return isNumber(f.text) }) {
				continue
			}
			g := &games{Builder: b, sample: s, header: r, data: s.rows[i+1:]}
			if b.Columns == nil && g.byHeader() && (forced || !g.namesEdges()) {
				if forced && g.outcome == unnamed {
					break // The order of the columns may tell.
				}
				skipTitles(b, s.rows[:i])
				return g, g.checkResults()
			}
			if b.Columns != nil && position(b.Columns[0]) < 0 && g.byColumns() == nil {
				skipTitles(b, s.rows[:i])
				return g, nil
			}
		}
	}
	if !forced {
		return nil, nil
	}
	s := slices.MaxFunc(samples, func(a, b *sample) int { return cmp.Compare(a.wideRows(), b.wideRows()) })
	g := &games{Builder: b, sample: s, data: s.rows}
	if len(s.rows) > 0 && !b.NoHeader && (b.Header || (!s.recurs(0, 0, 1) && !slices.ContainsFunc(s.rows[0].fields, func(f field) bool { return isNumber(f.text) }) && !namesWinner(&s.rows[0]))) {
		g.header, g.data = &s.rows[0], s.rows[1:]
	}
	return g, g.byColumns()
}

// namesEdges reports whether the header also names the ends of edges, by better evidence than it names two sides.
func (g *games) namesEdges() bool {
	h, usual, known := nameColumns(g.header)
	return usual || slices.Contains(g.header.labels(), "loser") || (known && !g.plainSides && g.sides != [2]int{h.from, h.to})
}

func (g *games) checkResults() error {
	if g.outcome != unnamed {
		return nil
	}
	return g.Errorf(g.header.line, "these look like games, but the header does not say where the result is; "+
		"give --columns %d,%d and then the two scores or the winner (--format edgelist if each row is an edge)", g.sides[0]+1, g.sides[1]+1)
}

func (s *sample) wideRows() (n int) {
	for i := range s.rows {
		n += count(s.rows[i].used() > 2)
	}
	return n
}

// namesWinner reports whether a row repeats a cell or holds a result, which no header does.
func namesWinner(r *row) bool {
	last := r.fields[r.used()-1].text
	return slices.ContainsFunc(r.fields[:r.used()-1], func(f field) bool { return bytes.Equal(f.text, last) }) || scoreLine.Match(last) || isDraw(string(last))
}

// byColumns follows the user's columns, or else takes a table of just three or four in their order.
func (g *games) byColumns() error {
	at, line := []int{0, 1, 2, 3}, 0
	if len(g.rows) > 0 {
		line = g.rows[0].line
	}
	switch {
	case g.Columns != nil:
		at = at[:len(g.Columns)]
		for i, name := range g.Columns {
			c, missing := selectColumns(cmp.Or(g.header, new(row)), []string{name})
			if at[i] = c.from; missing != "" {
				return g.Errorf(line, "--columns names %s, but no header has it (columns can also be given by number)", missing)
			}
		}
	case len(g.rows) == 0 || g.rows[0].used() == 3:
		at = at[:3]
	case g.rows[0].used() != 4 || !isNumeric(g.data, 3):
		at = nil
	case !isNumeric(g.data, 2):
		at = []int{0, 2, 1, 3}
	}
	if len(at) < 3 || len(slices.Compact(slices.Sorted(slices.Values(at)))) < len(at) {
		return g.Errorf(line, "name the columns of the games, each once, as --columns A,B,WINNER or --columns A,B,SCORE_A,SCORE_B")
	}
	if g.sides = [2]int(at); len(at) == 4 {
		g.scores, g.outcome = [2]int(at[2:]), -1
		return nil
	}
	if g.header != nil {
		pair := findTwins([][]string{wordsOf(string(g.header.cell(at[0]).text)), wordsOf(string(g.header.cell(at[1]).text))})
		if len(pair) > 0 {
			g.sideWords[pair[0].at[0]], g.sideWords[pair[0].at[1]] = sideWords[pair[0].kind][0], sideWords[pair[0].kind][1]
		}
	}
	g.decideBy(at[2])
	return nil
}

// decideBy works out how a column gives the winner, and reports whether all of the sample can be read so.
func (g *games) decideBy(column int) bool {
	fits := func() bool { return !slices.ContainsFunc(g.data, func(r row) bool { return g.winner(&r) == unknown }) }
	g.outcome, g.byName, g.titles = column, true, [2]string{}
	if fits() {
		return true
	}
	name := ""
	if g.header != nil {
		name = normalize(g.header.cell(column).text)
		g.titles = [2]string{string(g.header.cell(g.sides[0]).text), string(g.header.cell(g.sides[1]).text)}
	}
	// Under "winner", 0 and 1 could each mean either side.
	g.byName, g.firstsScore = false, name != "winner" && !slices.ContainsFunc(g.data, func(r row) bool { return string(r.cell(column).text) == "2" })
	return fits()
}

var scoreLine = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?[-–:] ?(\d+(?:\.\d+)?)$`)

func isDraw(outcome string) bool {
	outcome = strings.ToLower(outcome)
	return strings.HasPrefix(outcome, "tie ") || slices.Contains([]string{"draw", "drawn", "tie", "tied", "d", "t", "x", "=", "both_bad", "1/2-1/2", "½-½", "0.5", "1/2", "½"}, outcome)
}

func isUnplayed(f field) bool { return f.empty() || isMark(f.text) || string(f.text) == "no result" }

func (g *games) winner(r *row) int {
	cell := r.cell(g.outcome)
	named := slices.IndexFunc(g.sides[:], func(side int) bool { return bytes.Equal(r.cell(side).text, cell.text) })
	if g.byName && named >= 0 {
		return named
	}
	outcome := strings.ToLower(string(cell.text))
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
		if side := slices.IndexFunc(codes[:], func(words string) bool { return indexOfAny([]string{outcome}, words) == 0 }); side >= 0 {
			return side
		}
	}
	switch score := scoreLine.FindSubmatch(cell.text); {
	case named >= 0:
		return named
	case score != nil:
		return higher(new(numbers), 0, score[1], score[2])
	case isDraw(outcome):
		return drawn
	case isUnplayed(cell):
		return unplayed
	}
	return unknown
}

// higher returns the verdict of two scores.
func higher(n *numbers, line int, scores ...[]byte) int {
	var values [2]float64
	for side, score := range scores {
		value, err := n.parse(line, score)
		if truth, ok := truthOf(score); ok {
			value = float64(truth)
		} else if err != nil {
			return unknown
		}
		values[side] = value
	}
	return [...]int{1, drawn, 0}[1+cmp.Compare(values[0], values[1])]
}

func (g *games) read(each rows) error {
	l, how := layout{dialect: g.dialect, lastSkipped: g.declaredLine}, g.describe()
	if g.header != nil {
		l.headerLine, l.lastSkipped, l.width = g.header.line, g.header.line, len(g.header.fields)
		for _, f := range g.header.fields {
			l.header = append(l.header, string(f.text))
		}
	}
	g.tester, g.Layout = newTester(g.Builder, cmp.Or(g.header, new(row)), 0), how
	var verdicts [unknown]int
	scores := numbers{forced: g.Decimal, separator: g.separator}
	err := each(func(r *row) error {
		if r.line <= l.lastSkipped || l.repeatsHeader(r) || l.isFrame(r) {
			return nil
		}
		if l.width > 0 && r.used() > l.width {
			return g.Errorf(r.line, "%s has %d fields, not %d (quote a name that holds a %s)", g.show(r), r.used(), l.width, separatorName(g.separator))
		}
		verdict, err := g.readGame(r, &scores)
		verdicts[verdict]++
		return err
	})
	g.Notef(l.headerLine, "read as games %s: each is an edge from winner to loser (%d decided, %d drawn, %d without a result)", how, verdicts[0]+verdicts[1], verdicts[drawn], verdicts[unplayed])
	noteLookAlikes(g.Builder, g.separator)
	return cmp.Or(err, scores.settle(g.Builder, decimalFlag))
}

func (g *games) readGame(r *row, scores *numbers) (verdict int, err error) {
	var ends [2]int32
	for side, column := range g.sides {
		if r.cell(column).empty() {
			return 0, g.Errorf(r.line, "%s has no name in column %d", g.show(r), column+1)
		}
		if ends[side], err = g.Vertex(r.line, r.fields[column].text); err != nil {
			return 0, err
		}
	}
	switch a, b := r.cell(g.scores[0]), r.cell(g.scores[1]); {
	case g.outcome >= len(r.fields) || (g.outcome < 0 && max(g.scores[0], g.scores[1]) >= len(r.fields)):
		return 0, g.Errorf(r.line, "%s ends before its result", g.show(r))
	case g.outcome >= 0:
		if verdict = g.winner(r); verdict == unknown {
			return 0, g.Errorf(r.line, "%s does not say who won; write the winner's name, its column's name, a score such as 2-1, or draw", text.Quote(r.cell(g.outcome).text))
		}
	case isUnplayed(a) && isUnplayed(b):
		verdict = unplayed
	default:
		if verdict = higher(scores, r.line, a.text, b.text); verdict == unknown {
			return 0, g.Errorf(r.line, "the scores %s and %s are not two numbers", text.Quote(a.text), text.Quote(b.text))
		}
	}
	if verdict < drawn {
		g.test(g.Builder, len(g.From), r)
		err = g.Edge(r.line, ends[verdict], ends[1-verdict], 1)
	}
	return verdict, err
}

// describe says which columns are read.
func (g *games) describe() string {
	name := func(column int) string {
		if g.header == nil {
			return fmt.Sprint("column ", column+1)
		}
		return text.Quote(g.header.cell(column).text)
	}
	how := fmt.Sprintf("of %s against %s, ", name(g.sides[0]), name(g.sides[1]))
	switch {
	case g.outcome < 0:
		return how + fmt.Sprintf("won by the higher of %s and %s", name(g.scores[0]), name(g.scores[1]))
	case !g.byName && isNumeric(g.data, g.outcome):
		return how + fmt.Sprintf("decided by %s, where 1 is a win for the first", name(g.outcome))
	}
	return how + "decided by " + name(g.outcome)
}
