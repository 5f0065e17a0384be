package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/guess"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
)

// This file finds the columns of a table of games by their names.

// sideWords are the words that tell one side's column from the other's, as in home_team and away_team.
// Those before the weak ones speak of games by themselves.
var sideWords = [][2]string{
	{"home", "away"}, {"home", "visitor"}, {"home", "visiting"}, {"home", "guest"}, {"home", "road"}, {"heim", "gast"}, {"white", "black"},
	{"team", "opponent"}, {"player", "opponent"}, {"team", "opp"},
	{"1", "2"}, {"a", "b"}, {"h", "a"}, {"w", "l"}, {"left", "right"}, {"first", "second"}, {"red", "blue"}, {"for", "against"},
}

const (
	firstWeakSide = 10
	playerWords   = "team player club model fighter system item option candidate side neutral"
	scoreWords    = "score scores goals goal points pts runs sets wins win won winner votes tore"
	outcomeWords  = "winner result outcome ftr res score ft"
)

// twins are two columns whose names differ only by the side.
type twins struct {
	at   [2]int
	kind int      // in sideWords
	stem []string // the other words
}

func findTwins(words [][]string) (found []twins) {
	position := make(map[string]int)
	for i, w := range slices.Backward(words) {
		position[strings.Join(w, " ")] = i
	}
	for i, w := range words {
		for kind, sides := range sideWords {
			at := slices.Index(w, sides[0])
			if at < 0 {
				continue
			}
			if j, ok := position[strings.Join(slices.Concat(w[:at], sides[1:], w[at+1:]), " ")]; ok {
				found = append(found, twins{[2]int{i, j}, kind, slices.Concat(w[:at], w[at+1:])})
			}
		}
	}
	// The plainest names come first: home_score before home_score_at_half_time.
	slices.SortStableFunc(found, func(a, b twins) int { return cmp.Compare(len(a.stem), len(b.stem)) })
	return found
}

// arePlayers reports whether the names alone say that the columns hold the sides of a game.
func (t twins) arePlayers() bool {
	rest := slices.DeleteFunc(slices.Clone(t.stem), func(word string) bool { return word == "id" || word == "name" })
	return (len(rest) == 0 && t.kind < firstWeakSide) || (len(rest) == 1 && sheet.IndexOfAny(rest, playerWords) == 0)
}

func (t twins) areScores() bool { return sheet.IndexOfAny(t.stem, scoreWords) >= 0 }

// followSides reports whether the names of two scores say which side each belongs to.
func (t twins) followSides(players twins) bool {
	own, theirs := sideWords[t.kind], sideWords[players.kind]
	areInitials := own[0] == theirs[0][:1] && own[1] == theirs[1][:1]
	return t.kind == players.kind || t.kind < firstWeakSide || areInitials || own[0] == "for"
}

// finalScores returns the scores that decide a game: the plainest that are not those of a part of it.
func finalScores(all []twins) (twins, bool) {
	const partWords = "ht half halftime 1 2 3 4 first second quarter period inning q expected"
	at := slices.IndexFunc(all, func(t twins) bool { return t.areScores() && sheet.IndexOfAny(t.stem, partWords) < 0 })
	if at < 0 {
		return twins{}, false
	}
	return all[at], true
}

// byHeader finds the sides and what decides between them, and reports whether the table is one of games.
func (g *games) byHeader() bool {
	words := make([][]string, len(g.header.Fields))
	for i, f := range g.header.Fields {
		words[i] = guess.WordsOf(string(f.Text))
	}
	all := findTwins(words)
	rank := func(t twins) int {
		return 2*sheet.Count(t.arePlayers()) + sheet.Count(!sheet.IsNumeric(g.data, t.at[0]))
	}
	candidates := slices.DeleteFunc(slices.Clone(all), func(t twins) bool { return t.areScores() || sheet.IndexOfAny(t.stem, "node vertex") >= 0 })
	if len(candidates) == 0 {
		return false
	}
	players := slices.MaxFunc(candidates, func(a, b twins) int { return cmp.Compare(rank(a), rank(b)) })
	g.sides, g.sideWords, g.plainSides = players.at, sideWords[players.kind], players.arePlayers()

	labels, unread := g.header.Labels(), -1
	for word := range strings.FieldsSeq(outcomeWords) {
		column := slices.Index(labels, word)
		// A column of numbers with such a name may hold weights.
		if column < 0 || slices.Contains(labels[column+1:], word) || (word != "winner" && sheet.IsNumeric(g.data, column) && (word == "score" || !players.arePlayers())) {
			continue
		}
		if g.decideBy(column) {
			return true
		}
		if unread < 0 && (word == "winner" || (players.arePlayers() && !sheet.IsNumeric(g.data, column))) {
			unread = column
		}
	}
	if scores, found := finalScores(all); found {
		g.scores, g.outcome = scores.at, -1
		if !scores.followSides(players) && (g.scores[0] < g.scores[1]) != (g.sides[0] < g.sides[1]) {
			g.scores = [2]int{g.scores[1], g.scores[0]} // Only their order ties them to the sides.
		}
		return true
	}
	// Each side may be followed by a column of one name, as in Visitor,PTS,Home,PTS.
	if a, b := g.sides[0]+1, g.sides[1]+1; max(a, b) < len(words) && slices.Equal(words[a], words[b]) && sheet.IndexOfAny(words[a], scoreWords) >= 0 {
		g.scores, g.outcome = [2]int{a, b}, -1
		return true
	}
	if column := slices.IndexFunc(words, func(w []string) bool {
		return slices.Contains(w, g.sideWords[0]) && sheet.IndexOfAny(w, "win wins won") >= 0
	}); column >= 0 {
		unread = column // as in home_win
	}
	if unread >= 0 {
		g.decideBy(unread) // What it cannot read is reported at its line.
		return true
	}
	// Read as edges, home,away,hs,as would rank by who played at home.
	g.outcome = unnamed
	return players.kind < firstWeakSide && players.arePlayers() && sheet.IndexOfAny(labels, guess.UsualWeights+" "+guess.LikelyWeights) < 0
}
