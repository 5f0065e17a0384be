package main

import (
	"strings"
	"testing"
)

const (
	heavyPair = "a b 4\nb a 1\nb c 7\n"
	wheel     = "graph { hub -- a -- b -- c -- a; hub -- b; hub -- c; hub -- d }\n"
)

func TestReportsOfLeastTotalChanges(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": heavyPair, "wheel.dot": wheel, "dear": "a 10\n", "both": "a b\nb a\n", "small.txt": "a a 0.5\n"})
	for args, parts := range map[string][]string{
		"stabilize g.txt --norm total":            {"distance = 0.75", "best found", "rho = 1, down from 2,", "from 1 entry, which is 6.25% of the weight", "(b, a)  from 1 to 0.25"},
		"stabilize g.txt":                         {"down from 2,", "--norm total"},
		"stabilize g.txt --norm total --target 3": {"already stable", "rho = 2, for a target of 3"},
		"stabilize wheel.dot --norm total --undirected --whole-edges --target 3": {"distance = 1\n", "optimal", "from 1 edge, which is 14.3%"},
		"immunize g.txt --costs dear":                                            {"shares of 1 of 3 vertices, costing 0.75", "b  75%"},
		"immunize g.txt --whole --spend 1":                                       {"rho = 0: immunize 1 of 3 vertices"},
		"immunize small.txt":                                                     {"already stable"},
		"rho g.txt --elasticities":                                               {"x → Ax grows", "0.5          a -> b  (sensitivity 0.25)"},
		"rho small.txt":                                                          {"x → Ax decays"},
		"rho small.txt --hurwitz":                                                {"dx/dt = Ax grows"},
	} {
		wantParts(t, succeed(t, dir, args), parts...)
	}
	o := run(t, dir, "stabilize g.txt --norm total --pin both")
	wantEqual(t, "the exit code", o.exit, exitNo)
	wantParts(t, o.stdout, "no solution: what must stay reaches 2 by itself")
}

func TestStableMatricesReadBack(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": heavyPair, "wheel.dot": wheel})
	for solve, check := range map[string]string{
		"stabilize g.txt --norm frobenius --target 1.5":              "rho - --format edgelist",
		"immunize g.txt --target 1.5":                                "rho - --format edgelist",
		"stabilize wheel.dot --undirected --norm total --target 1.5": "rho - --undirected",
		"immunize wheel.dot --undirected --target 1.5":               "rho - --undirected",
	} {
		after := runWithInput(t, dir, check+" --json", succeed(t, dir, solve+" --emit kept"))
		if rho, _ := parseJSON(t, after.stdout)["rho"].(float64); rho > 1.5+1e-9 || rho < 1.5-1e-6 {
			t.Errorf("%s leaves a radius of %v", solve, rho)
		}
	}
	if cut := succeed(t, dir, "immunize g.txt --whole --emit cut"); cut != "a 1\n" && cut != "b 1\n" {
		t.Errorf("the shares are %q", cut)
	}
}

func TestFlagsThatDoNotFitTheNorm(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": heavyPair, "wheel.dot": wheel, "odd": "c a\n"})
	for args, want := range map[string]string{
		"stabilize g.txt --relative":                        "--relative needs --norm total or --norm frobenius",
		"stabilize g.txt --norm 1 --undirected":             "--undirected needs --norm total",
		"stabilize g.txt --norm frobenius --whole-edges":    "needs --norm total",
		"stabilize g.txt --norm total --spend -1":           "0 or more",
		"stabilize g.txt --norm total --spend 1 --target 1": "takes no --target",
		"stabilize g.txt --norm total --undirected":         `g.txt: the matrix is not symmetric, so it cannot be undirected: "a" -> "b" weighs 4`,
		"stabilize g.txt --pin odd":                         "odd:1: the pin",
		"stabilize wheel.dot --norm total":                  "undirected",
		"immunize g.txt --target -1":                        "0 or more",
		"switching g.txt --norm total":                      "inf or 1",
	} {
		o := run(t, dir, args)
		if o.exit != exitTrouble || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: exit %d and %q, want %q", args, o.exit, o.stderr, want)
		}
	}
}
