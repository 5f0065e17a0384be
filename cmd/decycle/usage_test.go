package main

import (
	"strings"
	"testing"
)

const (
	triangle = "a b\nb c\nc a\n"
	// In lopsided, the one lightest cut is c -> a.
	lopsided = "a b 3\nb c 2\nc a 0.5\n"
)

func matrixMarket(size string, entries ...string) string {
	return "%%MatrixMarket matrix coordinate real general\n" + size + "\n" + strings.Join(entries, "\n") + "\n"
}

func TestRefusals(t *testing.T) {
	t.Parallel()
	files := map[string]string{
		"g.txt":       triangle,
		"bad.txt":     "a b 1\nb a x\n",
		"huge.txt":    "a b 1e308\nb a 1e308\n",
		"who.budgets": "a 1\nzed 2\n",
		"a1.budgets":  "a 1\n",
		"a2.budgets":  "b 1\na 2\n",
		"back.pins":   "a b\nb a\n",
		"two.mtx":     matrixMarket("2 2 2", "1 1 -1", "2 2 -1"),
		"three.mtx":   matrixMarket("3 3 1", "1 1 -1"),
		"wide.mtx":    matrixMarket("2 3 1", "1 1 1"),
		"off.mtx":     matrixMarket("2 2 1", "1 2 -1"),
		"inf.mtx":     matrixMarket("2 2 1", "1 2 inf"),
		"xy.txt":      "x x -1\ny y -1\n",
	}
	dir := folderWith(t, files)
	before := namesIn(t, dir)
	for args, parts := range map[string][]string{
		"":                                     {"give a command", "mas"},
		"msa g.txt --json":                     {`unknown command "msa"`, "did you mean mas?"},
		"stabilise two.mtx":                    {"did you mean stabilize?"},
		"version":                              {"did you mean --version?"},
		"g.txt":                                {"decycle mas g.txt"},
		"help nothing":                         {"unknown command"},
		"completion bsh":                       {"bash"},
		"mas":                                  {"needs GRAPH"},
		"mas g.txt g.txt":                      {"takes one file"},
		"verify g.txt":                         {"needs RESULT.json INPUT"},
		"mas g.txt --budjet 1":                 {"did you mean --budget"},
		"mas g.txt -json":                      {"did you mean --json?"},
		"rho g.txt --pin back.pins":            {"does not apply to rho", "mas, maxmas, minrho and stabilize"},
		"maxmas g.txt --time 1s":               {"does not apply to maxmas"},
		"mas g.txt --method peel":              {"search or spectral"},
		"maxmas g.txt --method search":         {"peel or spectral"},
		"minrho g.txt --budget 1 --emit order": {"cut, kept, dot or tangles"},
		"minrho g.txt":                         {"needs --budget"},
		"mas g.txt --budget -1":                {"--budget", "0 or more"},
		"mas g.txt --budget NaN":               {"--budget", "finite"},
		"mas g.txt --time 10":                  {"--time", "10s"},
		"mas g.txt --time 0s":                  {"--time", "positive"},
		"mas g.txt --seed -1":                  {"--seed"},
		"mas g.txt --threads -2":               {"--threads"},
		"mas g.txt --kernel neon":              {"--kernel", "generic"},
		"mas g.txt --format xls":               {"--format", "graphml"},
		"mas g.txt --output=":                  {"must name a file"},
		"mas g.txt --json --emit cut":          {"--json and --emit"},
		"mas g.txt --reverse":                  {"--emit kept"},
		"mas g.txt --cycles":                   {"--json"},
		"mas g.txt --header --no-header":       {"contradict"},
		"mas g.txt --effort high --time 1s":    {"--effort", "--time"},
		"mas g.txt --method spectral --seed 0": {"--seed", "--method search"},
		"mas g.txt --plot p.svg":               {".png"},
		"mas - --pin -":                        {"only one file can be -"},
		"mas g.txt -o g.txt":                   {"would replace the input", "--emit kept"},
		"mas g.txt --pin back.pins --json -o back.pins":       {"pins or budgets"},
		"mas g.txt --budget a1.budgets":                       {"--budgets takes a file"},
		"mas g.txt --cpuprofile g.txt":                        {"--cpuprofile would replace g.txt"},
		"mas g.txt -o p.png --plot p.png":                     {"--plot would replace p.png"},
		"mas g.txt -o no/out.txt":                             {"cannot write no/out.txt"},
		"mas g.txt --emit kept -o .":                          {"cannot write .", "directory"},
		"switching two.mtx xy.txt --emit kept -o no/":         {"cannot write no/two.mtx"},
		"mas none.txt":                                        {"cannot read none.txt"},
		"mas .":                                               {"folder"},
		"mas bad.txt":                                         {"bad.txt:2"},
		"mas huge.txt":                                        {"huge.txt", "add up"},
		"mas g.txt --budgets who.budgets":                     {"who.budgets:2", `"zed"`},
		"mas g.txt --pin back.pins":                           {"back.pins:2", "the other way"},
		"stabilize two.mtx":                                   {"two.mtx:3", "--hurwitz"},
		"stabilize wide.mtx":                                  {"wide.mtx", "square"},
		"stabilize off.mtx --hurwitz":                         {"off.mtx:3", "negative"},
		"stabilize inf.mtx":                                   {"inf.mtx:3"},
		"stabilize g.txt --target -1":                         {"--target", "--hurwitz"},
		"switching two.mtx three.mtx":                         {"three.mtx", "3×3", "2×2"},
		"switching two.mtx xy.txt":                            {"xy.txt", `"x"`},
		"switching two.mtx --decay 0":                         {"--decay", "above 0"},
		"verify g.txt g.txt":                                  {"g.txt:1", "--json"},
		"verify bad.txt g.txt -o g.txt --json":                {"being checked"},
		"switching two.mtx two.mtx --emit kept -o .":          {"two modes"},
		"mas g.txt --budgets a1.budgets --budgets a2.budgets": {"a2.budgets:2", "a1.budgets:1"},
	} {
		t.Run(args, func(t *testing.T) {
			o := run(t, dir, args)
			if o.exit != exitTrouble || o.stdout != "" {
				t.Fatal(o)
			}
			wantParts(t, o.stderr, parts...)
		})
	}
	wantEqual(t, "the folder", namesIn(t, dir), before)
	for name, content := range files {
		wantEqual(t, name, contentOf(t, dir, name), content)
	}
}

func TestHelpVersionAndCompletion(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"mas", "maxmas", "minrho", "rho", "stabilize", "switching", "verify"} {
		wantParts(t, succeed(t, "", name+" --help"), "Examples:\n  decycle ", "--threads N", "--json")
	}
	wantParts(t, succeed(t, "", "--help"), "Commands:", "stabilize", "Exit codes")
	wantParts(t, succeed(t, "", "help mas"), "--effort")
	wantParts(t, succeed(t, "", "--version"), "decycle ", "kernels: generic")
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		wantParts(t, succeed(t, "", "completion "+shell), "__complete")
	}
	wantParts(t, succeed(t, "", "__complete mas g.txt --emit="), "cut\nkept\norder\ndot\n")
	wantParts(t, succeed(t, "", "__complete sta"), "stabilize")
}

func TestFlagsMayComeFirst(t *testing.T) {
	t.Parallel()
	o := runWithInput(t, "", "--json --threads 1 --kernel generic maxmas -", triangle)
	fields := parseJSON(t, o.stdout)
	wantEqual(t, "r", fields["r"], 1.0)
	wantEqual(t, "kernel", fields["kernel"], "generic")
}

func TestEditDistance(t *testing.T) {
	for pair, want := range map[[2]string]int{{"", "pin"}: 3, {"pin", "pin"}: 0, {"kitten", "sitting"}: 3, {"budget", "budgets"}: 1, {"ab", "ba"}: 2} {
		wantEqual(t, pair[0]+" to "+pair[1], editDistance(pair[0], pair[1]), want)
	}
}

func TestAMistypedVertexGetsASuggestion(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.csv": "from,to\nMain App,parser\nparser,x.org/net@v1.2.0\n"})
	for name, want := range map[string]string{"main\u00a0app": "Main App", "parsr": "parser", "x.org/net": "x.org/net@v1.2.0", "lexer": ""} {
		for flag, row := range map[string]string{"--pin": "parser," + name, "--budgets": name + ",1"} {
			o := runWithInput(t, dir, "mas g.csv "+flag+" -", row)
			wantEqual(t, "the exit code", o.exit, exitTrouble)
			_, hint, _ := strings.Cut(o.stderr, "; did you mean ")
			wantEqual(t, "the suggestion for "+flag+" "+row, strings.Trim(hint, "\"?\n"), want)
		}
	}
}
