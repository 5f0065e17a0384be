package graphio_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio"
)

func TestRankingInput(t *testing.T) {
	checkReadings(t, slices.Concat(gameTables, ballotFiles))
}

const asGames = "read as games"

var gameTables = []reading{
	{why: "scores", input: "date,away_score,home_team,away_team,home_score\nx,2,a,b,10\nx,1,a,c,1\nx,,d,a,\n", want: "a>b c d", note: "1 decided, 1 drawn, 1 without"},
	{why: "football-data", input: "Div,HomeTeam,AwayTeam,FTHG,FTAG,FTR,HTHG,HTAG\nE0,a,b,0,1,A,1,0\nE0,a,b,2,1,H,0,1\n", want: "b>a a>b", note: asGames},
	{why: "numbered sides", input: "season;elo1;elo2;team1;team2;score1;score2\n1;9;8;a;b;0,5;1,5\n", want: "b>a", note: asGames},
	{why: "numbers for names", input: "Season,WTeamID,WScore,LTeamID,LScore\n1,7,80,9,60\n", want: "7>9", note: asGames},
	{why: "points after each side", input: "Visitor/Neutral,PTS,Home/Neutral,PTS\nBo Ek,99,Cy,101\n", want: "Cy>Bo Ek", note: asGames},
	{why: "one score column", input: "Round,Team 1,FT,Team 2\n1,a,9–10,b\n", want: "b>a", note: asGames},
	{why: "a name spelled twice", input: "home,away,winner\nOak,Elm,Oak\noak,Elm,Elm\n", want: "Oak>Elm Elm>oak", note: "look alike"},
	{why: "chess", input: "White Black Result\na b 0-1\na c 1/2-1/2\nb c 1-0\na b *\n", want: "b>a b>c", note: asGames},
	{why: "the first side's score", input: "player1,player2,result\na,b,0\na,c,1\nb,c,0.5\n", want: "b>a a>c", note: "1 is a win for the first"},
	{why: "won or lost", input: "team,opponent,result\na,b,L\na,c,W\n", want: "b>a a>c", note: asGames},
	{why: "a column for each winner", input: "id,model_a,model_b,winner_model_a,winner_model_b,winner_tie\n1,a,b,0,1,0\n2,a,b,0,0,1\n", want: "b>a", note: asGames},
	{why: "an arena", input: "model_a,model_b,winner\nb,a,model_a\na,b,tie (bothbad)\n", want: "b>a", note: asGames},
	{why: "the winner's name", input: "team1,team2,toss_winner,winner\nb,a,b,a\nd,a,a,d\n", want: "a>b d>a", note: asGames},
	{why: "a win at home", input: "home,away,home_win\na,b,False\n", want: "b>a", note: asGames},
	{why: "columns by name", input: "x,p,y,q\na,1,b,2\n", opt: columns("x,y,p,q"), want: "b>a", note: asGames},
	{why: "columns by number", input: "a,b,a\na,b,draw\n", opt: options{Format: graphio.Games, Columns: []string{"2", "1", "3"}}, want: "a>b", note: asGames},
	{why: "no header", input: "a 1 b 2\nb 0 c 3\n", opt: as(graphio.Games), want: "b>a c>b", note: asGames},
	{why: "no header, and not told", input: "a,b,0,2\nb,c,1,3\n", want: "a>b=0 b>c", note: "--format games"},
	{why: "one score is a weight", input: "node1,node2,score\na,b,2\nb,a,1\n", want: "a>b b>a", note: "not taken as the weights"},
	{why: "winners and losers are edges", input: "winner,loser\na,b\n", want: "a>b", note: `from "winner" to "loser"`},
	{why: "0 could be either", input: "left,right,winner\na,b,1\na,b,0\n", err: `in:3: "0" does not say who won`},
	{why: "a stranger wins", input: "home,away,winner\na,b,c\n", err: "in:2"},
	{why: "half a score", input: "home,away,home_goals,away_goals\na,b,1,\n", err: "in:2: the scores"},
	{why: "unknown columns", input: "v,w,x,y,z\na,b,c,d,e\n", opt: as(graphio.Games), err: "--columns A,B,WINNER"},
}

const threeNames = "# DATA TYPE: toi\n# NUMBER ALTERNATIVES: 3\n# ALTERNATIVE NAME 1: a: x\n# ALTERNATIVE NAME 2: b\n# ALTERNATIVE NAME 3: c\n"

var ballotFiles = []reading{
	{why: "ties and gaps", input: threeNames + "2: 3,{1, 2}\n3: 2,3\n", want: "b>c=3 c>a: x=2 c>b=2", note: "compares with nothing"},
	{why: "known by its name", name: "in.soi", input: "3: 2,1\n2: 1,2\n", want: "2>1=3 1>2=2", note: "5 voters"},
	{why: "the early form", input: "2\n1,a \n2,b\n5,5,2\n3,1,2\n2,2,1\n", want: "a>b=3 b>a=2", note: "5 voters"},
	{why: "no header", input: "2: 1,2,3\n1: 1,3,2\n", want: "1>2=3 1>3=3 2>3=2 3>2", note: "Kemeny"},
	{why: "a weighted graph", input: "# DATA TYPE: wmd\n1,2,3\n", want: "1>2=3"},
	{why: "cut short", input: "# NUMBER VOTERS: 9\n2: 1,2\n", err: "in:1: 9 voters are declared"},
	{why: "twice", input: threeNames + "1: 1,2,1\n", err: "in:6: the ballot ranks"},
	{why: "a stranger", input: threeNames + "1: 1,4\n", err: "in:6: alternative 4"},
	{why: "an open tie", input: threeNames + "1: {1,2\n", err: "in:6: the braces"},
	{why: "a huge claim", input: "# DATA TYPE: soc\n# NUMBER ALTERNATIVES: 1000000\n", err: "limit"},
}

func TestBallotsGiveTheKemenyOrder(t *testing.T) {
	const n = 5
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 12))
		file, ballots := "# DATA TYPE: soc\n", make([][]int, 7)
		for i := range ballots {
			ballots[i] = rng.Perm(n)
			file += fmt.Sprintf("%d: %s\n", i+1, strings.ReplaceAll(strings.Trim(fmt.Sprint(ballots[i]), "[]"), " ", ","))
		}
		least := 1000
		for range 2000 { // enough to meet all 120 orders
			position, swaps := rng.Perm(n), 0
			for i, ballot := range ballots {
				for j, a := range ballot {
					for _, b := range ballot[j:] {
						if position[b] < position[a] {
							swaps += i + 1
						}
					}
				}
			}
			least = min(least, swaps)
		}
		res, err := decycle.MAS(t.Context(), read(t, "in", file, options{}).Graph, decycle.MASOptions{})
		if err != nil || res.CutWeight != float64(least) {
			t.Fatalf("%s: got %v, %v; want %d", file, res, err, least)
		}
	}
}
