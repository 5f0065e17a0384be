// Package preflib reads PrefLib's ballots: strict orders or orders with ties, complete or not.
package preflib

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Limits on an election. Each ballot compares every two of its alternatives, so a small file can ask for much.
const (
	MaxAlternatives = 5000
	MaxComparisons  = 5_000_000_000
)

var header = regexp.MustCompile(`^#\s*(NUMBER ALTERNATIVES|NUMBER VOTERS|ALTERNATIVE NAME (\d+)): *(.*?)\s*$`)

type reader struct {
	*model.Builder
	labels map[int32]string
	// ballots are kept until all are known to be within the limits, since counting them is the slow part.
	ballots             []ballot
	order               []place // of the ballot at hand
	lastSeen            []int   // for each alternative, the line that last ranked it
	declared            int64   // alternatives, or 0
	voters, comparisons int64
	declaredVoters      int64
	votersLine          int
	shortest            int // ballot
}

type ballot struct {
	voters float64
	order  []place
}

// A place on a ballot is an alternative, and how many are ranked higher.
type place struct{ alternative, ahead int16 }

// Read reads ballots. The edge a → b weighs the voters who rank a above b, so the
// weight that an order cuts is its Kemeny distance from the ballots.
func Read(b *model.Builder) error {
	r := &reader{Builder: b, labels: map[int32]string{}, shortest: MaxAlternatives}
	earlyLines := int64(-1) // that are left of the early form's header
	for line := range b.Source.Lines() {
		var err error
		row := bytes.TrimSpace(line.Text)
		first, rest, _ := bytes.Cut(row, []byte(","))
		switch n, isCount := text.ParseCount(row); {
		case len(row) == 0:
		case row[0] == '#':
			if match := header.FindSubmatch(row); match != nil {
				err = r.describe(line.Number, string(match[1]), match[2], match[3])
			}
		case isCount && earlyLines < 0 && r.voters == 0:
			earlyLines, err = n+1, r.describe(line.Number, "NUMBER ALTERNATIVES", nil, row)
		case earlyLines > 1:
			earlyLines, err = earlyLines-1, r.describe(line.Number, "", first, bytes.TrimSpace(rest))
		case earlyLines == 1:
			votes, _, _ := bytes.Cut(rest, []byte(","))
			earlyLines, err = 0, r.describe(line.Number, "NUMBER VOTERS", nil, bytes.TrimSpace(votes))
		case earlyLines == 0:
			err = r.ballot(line, first, rest)
		default:
			first, rest, _ = bytes.Cut(row, []byte(":"))
			err = r.ballot(line, first, rest)
		}
		if err = cmp.Or(err, b.Source.Err()); err != nil {
			return err
		}
	}
	return cmp.Or(b.Source.Err(), r.finish())
}

// describe takes in a count, or the name of an alternative.
func (r *reader) describe(line int, field string, alternative, value []byte) error {
	if alternative != nil {
		v, err := r.alternative(line, alternative)
		r.labels[v] = string(value)
		return cmp.Or(err, r.CheckName(line, value))
	}
	n, ok := text.ParseCount(value)
	switch {
	case !ok:
		return r.Errorf(line, "%s is not a count", text.Quote(value))
	case field == "NUMBER VOTERS":
		r.declaredVoters, r.votersLine = n, line
	case n > MaxAlternatives:
		return r.Errorf(line, "%d alternatives are declared; the limit is %d", n, MaxAlternatives)
	default:
		r.declared = n
	}
	return nil
}

func (r *reader) alternative(line int, number []byte) (int32, error) {
	if _, ok := text.ParseCount(number); !ok {
		return 0, r.Errorf(line, "expected the number of an alternative, found %s", text.Quote(number))
	}
	v := r.Index.Add(number)
	if r.declared > 0 && int64(v) >= r.declared {
		return 0, r.Errorf(line, "alternative %s is one more than the %d that are declared", number, r.declared)
	}
	if v >= MaxAlternatives {
		return 0, r.Errorf(line, "more alternatives than the limit of %d", MaxAlternatives)
	}
	if int(v) == len(r.lastSeen) {
		r.lastSeen = append(r.lastSeen, 0)
	}
	return v, nil
}

// ballot counts an order such as 3,{1,4},2, in which braces hold a tie.
func (r *reader) ballot(line *text.Line, count, order []byte) error {
	voters, ok := text.ParseCount(bytes.TrimSpace(count))
	if !ok || voters > 1<<53-r.voters {
		return r.Errorf(line.Number, "expected a ballot such as \"5: 3,{1,4},2\", found %s", text.Quote(line.Text))
	}
	r.voters, r.order = r.voters+voters, r.order[:0]
	ahead, tied := 0, false // ahead counts the alternatives above the one at hand
	for item := range bytes.SplitSeq(order, []byte(",")) {
		item, opens := bytes.CutPrefix(bytes.TrimSpace(item), []byte("{"))
		item, closes := bytes.CutSuffix(item, []byte("}"))
		if (opens && tied) || (closes && !opens && !tied) {
			return r.Errorf(line.Number, "the braces of %s do not match", text.Quote(line.Text))
		}
		if !tied {
			ahead = len(r.order)
		}
		if tied = (tied || opens) && !closes; len(bytes.TrimSpace(item)) > 0 {
			if err := r.rank(line.Number, bytes.TrimSpace(item), ahead); err != nil {
				return err
			}
		}
	}
	if r.shortest = min(r.shortest, len(r.order)); tied {
		return r.Errorf(line.Number, "the braces of %s do not match", text.Quote(line.Text))
	}
	r.ballots = append(r.ballots, ballot{float64(voters), slices.Clone(r.order)})
	return nil
}

// tally counts in [a][b] the voters who rank a above b. A row is nil if a is above nothing.
func (r *reader) tally() [][]float64 {
	above := make([][]float64, r.Index.Len())
	for i := 0; i < len(r.ballots) && r.Source.Err() == nil; i++ {
		order := r.ballots[i].order
		for _, worse := range order {
			for _, better := range order[:worse.ahead] {
				if above[better.alternative] == nil {
					above[better.alternative] = make([]float64, len(above))
				}
				above[better.alternative][worse.alternative] += r.ballots[i].voters
			}
		}
	}
	return above
}

// rank puts an alternative below the first few of this ballot.
func (r *reader) rank(line int, number []byte, ahead int) error {
	v, err := r.alternative(line, number)
	switch r.comparisons += int64(ahead); {
	case err != nil:
		return err
	case r.lastSeen[v] == line:
		return r.Errorf(line, "the ballot ranks alternative %s twice", number)
	case r.comparisons > MaxComparisons:
		return r.Errorf(line, "the ballots make more comparisons than the limit of %d", int64(MaxComparisons))
	}
	r.lastSeen[v], r.order = line, append(r.order, place{int16(v), int16(ahead)})
	return nil
}

func (r *reader) finish() error {
	if r.votersLine > 0 && r.declaredVoters != r.voters {
		return r.Errorf(r.votersLine, "%d voters are declared, but the ballots count %d", r.declaredVoters, r.voters)
	}
	for a, row := range r.tally() {
		for b, voters := range row {
			if err := r.Entry(0, int32(a), int32(b), voters); err != nil {
				return err
			}
		}
	}
	if err := r.Source.Err(); err != nil {
		return err
	}
	r.Layout = fmt.Sprint("the ballots of ", r.voters, " voters")
	note := fmt.Sprintf("read as the ballots of %d voters: the edge a -> b weighs those who rank a above b, so mas gives the Kemeny order", r.voters)
	if r.shortest < r.Index.Len() {
		note += "; what a ballot leaves out, it compares with nothing"
	}
	if r.Notef(0, "%s", note); r.Relabel(r.Index.Strings(), r.labels) != "" && len(r.labels) > 0 {
		r.Notef(0, "not every alternative has a name of its own, so they are named by their numbers")
	}
	return nil
}
