package main

import (
	"fmt"
	"strings"
	"testing"
)

const twoTangles = "a b\nb a\nb c\nc d\nd e\ne c\ne f\n"

func TestCheckFreezesTodaysCycles(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": twoTangles, "worse.txt": twoTangles + "f d -2\n", "better.txt": "a b\n"})
	o := run(t, dir, "check g.txt --json")
	wantEqual(t, "the exit code", o.exit, exitNo)
	wantEqual(t, "the tangles", fmt.Sprint(parseJSON(t, o.stdout)["components"]), "[map[cycle:[c d e] vertices:[c d e]] map[cycle:[a b] vertices:[a b]]]")
	for _, known := range []string{"known.txt", "known.csv", "known.tsv"} {
		succeed(t, dir, "mas g.txt --emit cut -o "+known)
		wantParts(t, succeed(t, dir, "check g.txt --allow "+known), "no cycle, apart from 2 allowed edges")
	}
	wantEqual(t, "the fields of a .tsv file", len(strings.Split(contentOf(t, dir, "known.tsv"), "\t")), 3)

	lists := folderWith(t, map[string]string{"known.txt": "b a\ne c\n"})
	o = run(t, dir, "check worse.txt --allow "+lists+"/known.txt")
	wantEqual(t, "the exit code", o.exit, exitNo)
	wantParts(t, o.stdout, "shortest cycle: d -> e -> f -> d")
	o = run(t, dir, "check better.txt --allow "+lists+"/known.txt")
	wantEqual(t, "the exit code", o.exit, exitSolved)
	wantParts(t, o.stderr, "known.txt:2: the graph has no edge e -> c")
	wantEqual(t, "the exit code", run(t, dir, "check g.txt --emit tangles -o g.txt").exit, exitTrouble)
}

func TestTanglesHoldOnlyTheCyclicParts(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": twoTangles, "day.txt": "x x -1\ny y -1\nz z -1\nx y 4\n", "night.txt": "z z -1\ny y -1\nx x -1\ny x 3\n"})
	for args, want := range map[string]string{
		"mas g.txt": "red", "maxmas g.txt": "red", "minrho g.txt --budget 0.5": "darkorange", "stabilize g.txt --target 0.5": "darkorange", "check g.txt": "blue",
	} {
		drawing := run(t, dir, args+" --emit tangles").stdout
		wantParts(t, drawing, "cluster_1", "cluster_2", "color="+want)
		fields := parseJSON(t, runWithInput(t, dir, "maxmas - --json", drawing).stdout)
		wantEqual(t, "the size for "+args, fmt.Sprint(fields["vertices"], fields["edges"]), "5 5")
	}
	// Neither mode has a cycle of its own.
	succeed(t, dir, "switching day.txt night.txt --emit tangles -o .")
	night := contentOf(t, dir, "night.tangles.dot")
	wantParts(t, night, "y -> x [label=3, color=red")
	wantEqual(t, "whether z is drawn", strings.Contains(night, " z"), false)
}

func TestRankingsCannotBeKept(t *testing.T) {
	t.Parallel()
	for _, file := range []string{"scores.csv", "ballots.soc"} {
		o := run(t, repository+"/testdata/cases/tools", "mas --emit kept "+file)
		wantEqual(t, "the outcome", fmt.Sprint(o.exit, o.stdout), "2")
		wantParts(t, o.stderr, "--emit order gives the ranking")
	}
}
