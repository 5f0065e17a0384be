package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func importsFolder(t *testing.T, more map[string]string) string {
	t.Helper()
	more["g.csv"] = contentOf(t, repository, "testdata/examples/imports.csv")
	return folderWith(t, more)
}

func TestCutBetweenGroupsGoesRound(t *testing.T) {
	t.Parallel()
	dir := importsFolder(t, map[string]string{})
	succeed(t, dir, "mas g.csv --group 2 --emit kept -o kept.csv")
	wantParts(t, succeed(t, dir, "check kept.csv --group 2"), "no cycle", "left out 2 of its 7 edges")
	succeed(t, dir, "mas g.csv --group 2 --emit cut -o known.txt")
	wantParts(t, succeed(t, dir, "check g.csv --group 2 --allow known.txt --strict"), "apart from 2 allowed edges")

	// A new import between the same two groups is not excused, and a mended one must leave the list.
	o := runWithInput(t, dir, "check - --group 2 --allow known.txt", contentOf(t, dir, "g.csv")+"shop/price/vat.ts,shop/cart/sum.ts,value\n")
	wantEqual(t, "the exit code", o.exit, exitNo)
	wantParts(t, o.stdout, "shop/price -> shop/cart, 1 edge\n    shop/price/vat.ts -> shop/cart/sum.ts  (line 11)")
	wantParts(t, run(t, dir, "check kept.csv --group 2 --allow known.txt").stderr, "this line can go")
	o = run(t, dir, "check kept.csv --group 2 --allow known.txt --strict")
	wantEqual(t, "the exit code", o.exit, exitNo)
	wantParts(t, o.stdout, "2 allowed edges are no longer needed", "known.txt:1: the graph has no edge")
}

func TestEveryCommandSolvesAndVerifiesTheChosenGraph(t *testing.T) {
	t.Parallel()
	dir := importsFolder(t, map[string]string{})
	for _, command := range []string{"mas", "fvs", "maxmas", "minrho --budget 0.5", "rho", "stabilize --target 0.5", "stabilize --norm total", "immunize", "switching --decay 1"} {
		args := command + " g.csv --group 2 --skip kind=type"
		saved := succeed(t, dir, args+" --json")
		fields := parseJSON(t, saved)
		wantEqual(t, "the size for "+command, fmt.Sprint(fields["vertices"], fields["edges"]), "3 6")
		wantEqual(t, "the verdict on "+command, runWithInput(t, dir, "verify - g.csv", saved).exit, exitSolved)
		wantParts(t, succeed(t, dir, args), `read g.csv as csv (from "from" to "to"); first edge: shop/cart/add.ts -> shop/price/net.ts`)
		if fields["cut"] != nil {
			wantParts(t, succeed(t, dir, args+" --emit cut"), "shop/price/deal.ts,shop/cart/sum.ts,")
			wantParts(t, succeed(t, dir, args+" --emit dot"), `"shop/price" -> "shop/cart"`)
		}
	}
}

func TestPinsReachTheGroups(t *testing.T) {
	t.Parallel()
	dir := importsFolder(t, map[string]string{
		"files.txt":  "shop/price/deal.ts shop/cart/sum.ts\nshop/cart/add.ts shop/cart/sum.ts\n",
		"groups.txt": "shop/price shop/cart\n",
	})
	for _, pins := range []string{"--pin files.txt", "--pin groups.txt", "--pin-if from=shop/price/deal.ts"} {
		wantParts(t, succeed(t, dir, "mas g.csv --group 2 --skip kind=type "+pins), "shop/cart -> shop/price, 3 edges")
	}
}

func TestPinIfWorksWhereverPinDoes(t *testing.T) {
	t.Parallel()
	dir := importsFolder(t, map[string]string{})
	for _, c := range new(app).rootCommand().Commands() {
		if c.Flags().Lookup("pin") == nil {
			continue
		}
		args := c.Name() + " g.csv --group 2 --pin-if kind=type --json"
		if c.Name() == "minrho" {
			args += " --budget 1"
		}
		options := parseJSON(t, succeed(t, dir, args))["options"].(map[string]any)
		wantEqual(t, "the pins of "+c.Name(), fmt.Sprint(options["pin_if"], options["pins"]), "[kind=type] [map[from:shop/stock to:shop/cart]]")
	}
}

func TestVerifyChecksOriginsAndConditions(t *testing.T) {
	t.Parallel()
	dir := importsFolder(t, map[string]string{})
	saved := succeed(t, dir, "mas g.csv --group 2 --pin-if to=shop/price/vat.ts --json")
	for _, forgery := range [][3]string{
		{`"origin": {"from": "shop/price/deal.ts"`, `"origin": {"from": "shop/price/net.ts"`, "is no edge"},
		{`"to=shop/price/vat.ts"`, `"kind=type"`, "not among the pins"},
		{`"group": "2"`, `"group": "3"`, "vertices"},
	} {
		o := runWithInput(t, dir, "verify - g.csv", strings.Replace(saved, forgery[0], forgery[1], 1))
		wantEqual(t, "the exit code for "+forgery[1], o.exit, exitNo)
		wantParts(t, o.stdout, forgery[2])
	}
}

func TestRankingReports(t *testing.T) {
	t.Parallel()
	games := slices.Concat([]string{"home,away,winner"}, slices.Repeat([]string{"a,b,a"}, 3), slices.Repeat([]string{"a,b,b"}, 2))
	report := succeed(t, folderWith(t, map[string]string{"games.csv": strings.Join(games, "\n")}), "mas games.csv")
	wantParts(t, report, "1. a\n   2. b\n", "b beat a, 2 times")
	wantEqual(t, "the upsets listed", strings.Count(report, " beat "), 1)
	wantParts(t, succeed(t, repository+"/testdata/cases/tools", "mas ballots.soc"), "1. Oak", "Ash above Oak, by ")
}

func TestGapNamesTime(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(1, 18))
	var edges strings.Builder
	for range 3000 {
		fmt.Fprintln(&edges, rng.IntN(300), rng.IntN(300))
	}
	dir := folderWith(t, map[string]string{"g.txt": edges.String()})
	for _, command := range []string{"mas", "fvs"} {
		wantParts(t, succeed(t, dir, command+" g.txt --effort fast"), "to narrow the gap", "--time")
	}
}

// Each refusal names a flag, and with that flag the file has the cut that its format's own tools would give.
func TestSuggestedFlagsGiveTheRightAnswer(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ input, flags string }{
		{"a\nb\nb\na\n", "--format pairs"},
		{"day,x,y,n\nMon,a,b,1\nTue,b,a,1\n", "--columns 2,3,4"},
		{"a b -1\nb a 2\n", "--absolute"},
		{`[["a", "b"], ["b", "a"]]`, "--jq '.[]'"},
	} {
		refusal := runWithInput(t, "", "mas -", c.input)
		wantEqual(t, "the exit code", refusal.exit, exitTrouble)
		wantParts(t, refusal.stderr, c.flags)
		answer := runWithInput(t, "", "mas - "+strings.ReplaceAll(c.flags, "'", ""), c.input)
		wantParts(t, answer.stdout, "cut 1 of 2 edges")
	}
}

// Two groups joined by a weight of 2 + 3 have the radius 5, however the file lists the two edges.
func TestUndirectedEdgesBetweenGroupsAddUp(t *testing.T) {
	t.Parallel()
	const once, again = "a/1 b/1 2\nb/2 a/2 3\n", "b/1 a/1 2\na/2 b/2 3\n"
	for _, input := range []string{once, once + again} {
		dir := folderWith(t, map[string]string{"g.txt": input})
		wantParts(t, succeed(t, dir, "rho g.txt --group 1 --undirected"), "rho = 5\n")
		succeed(t, dir, "stabilize g.txt --group 1 --undirected --norm total --emit kept -o kept.txt")
		after := parseJSON(t, succeed(t, dir, "rho kept.txt --group 1 --undirected --json"))["rho"]
		wantEqual(t, fmt.Sprint("whether the radius ", after, " is the target"), matches(after, 1.0), true)
	}
	mixed := runWithInput(t, "", "rho - --group 1 --undirected", once+"b/1 a/1 2\n")
	wantEqual(t, "the exit code where only one edge is listed both ways", mixed.exit, exitTrouble)
}
