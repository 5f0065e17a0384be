package main

import (
	"compress/gzip"
	"fmt"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func TestEmit(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{
		"g.txt":    "# kept\n" + lopsided + "b b 7\n",
		"g.csv":    "source,target,weight,note\na,=b,3,x\n=b,a,1,y\n",
		"pair.txt": "a b 4\nb a 4\n",
		"a.pins":   "a b\n",
		"self.txt": "a a 0.75\na a 0.75\n",
		"grow.mtx": matrixMarket("1 1 1", "1 1 3"),
	})
	for args, want := range map[string]string{
		"mas g.txt --emit cut":                                              "c a 0.5\nb b 7\n",
		"mas g.txt --emit order":                                            "a\nb\nc\n",
		"mas g.txt --emit order --side out":                                 "a\nb\nc\n",
		"mas g.txt --emit kept":                                             "# kept\na b 3\nb c 2\n",
		"mas g.txt --emit kept --reverse -o -":                              "# kept\na b 3\nb c 2\na c 0.5\n",
		"maxmas g.csv --emit kept":                                          "source,target,weight,note\na,=b,3,x\n",
		"maxmas g.csv --emit cut":                                           "source,target,weight\n'=b,a,1\n",
		"minrho pair.txt --budget 3 --pin a.pins --emit cut":                "b a 3\n",
		"minrho pair.txt --budget 3 --pin a.pins --emit kept":               "a b 4\nb a 1\n",
		"minrho pair.txt --budget 1 --pin a.pins --whole-edges --emit kept": "a b 4\n",
		"stabilize grow.mtx --target 0 --emit cut":                          "1 1 3\n",
		"stabilize self.txt --target 2 --emit kept":                         "a a 0.75\na a 0.75\n",
	} {
		wantEqual(t, args, succeed(t, dir, args), want)
	}
	for _, args := range []string{"mas g.txt", "minrho g.txt --budget 1", "stabilize g.txt"} {
		wantParts(t, succeed(t, dir, args+" --emit dot"), "digraph", "red")
	}
}

func TestWrittenMatrixIsStable(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"twice.txt": "a b 0.7\na b 0.9\nb a 2\nb b 0.1\nb b 0.3\n"})
	for _, flags := range []string{"--target 0.9", "--norm 1", "--hurwitz --target -0.5"} {
		succeed(t, dir, "stabilize twice.txt --emit kept -o stable.txt "+flags)
		again := parseJSON(t, succeed(t, dir, "stabilize stable.txt --json "+flags))
		if again["distance"] != 0.0 || again["margin"].(float64) > 1e-9 {
			t.Errorf("%s: the written matrix has distance %v and margin %v", flags, again["distance"], again["margin"])
		}
	}
}

func TestReports(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{
		"g.txt": triangle, "w.txt": lopsided, "dag.txt": "a b\n", "loop.txt": "a a 2\n", "ring.txt": ring(2000),
		"fading.txt": "a a 2\na b 1e-200\nb c 1e-200\nc a 1\n",
		"all.pins":   triangle, "two.pins": "a b\nb c\n", "a.budgets": "a 0.25\n", "flat.mtx": matrixMarket("1 1 1", "1 1 0.5"),
	})
	for args, want := range map[string]struct {
		exit  int
		parts []string
	}{
		"mas g.txt":                           {0, []string{"cut 1 of 3 edges; optimal: no solution cuts fewer"}},
		"mas w.txt":                           {0, []string{"weighing 0.5", "c -> a, weight 0.5  (breaks c -> a -> b -> c)"}},
		"mas w.txt --unweighted":              {0, []string{"cut 1 of 3 edges;"}},
		"mas dag.txt":                         {0, []string{"no cycle"}},
		"mas ring.txt":                        {0, []string{"cut 1 of 2,000 edges", "(1,992 more)"}},
		"maxmas w.txt --side out":             {0, []string{"r = 0.5\n", "outgoing weight", "core of 3 vertices"}},
		"rho fading.txt":                      {0, []string{"1            a\n  5e-201       b\n  2.5e-401     c\n"}},
		"rho g.txt":                           {0, []string{"rho = 1\n", "basic set of 3 vertices"}},
		"stabilize flat.mtx":                  {0, []string{"already stable", "margin = 0.5"}},
		"mas g.txt --pin all.pins":            {1, []string{"a -> b -> c -> a"}},
		"mas g.txt --pin all.pins --side out": {1, []string{"a -> b -> c -> a"}},
		"maxmas loop.txt --budget 1.5":        {1, []string{"loop", "a would lose 2, but its budget is 1.5: short by 0.5"}},
		"mas w.txt --pin two.pins --budgets a.budgets":   {1, []string{"short by 0.25", "b would lose the pinned edge a -> b"}},
		"mas w.txt --pin two.pins --budget 0 --side out": {1, []string{"outgoing", "a would lose the pinned edge a -> b"}},
		"switching flat.mtx":                             {1, []string{"--decay", "flat.mtx: (1, 1) is 0.5"}},
	} {
		o := run(t, dir, args)
		if o.exit != want.exit || o.stderr != "" {
			t.Errorf("%s: %v", args, o)
		}
		wantParts(t, o.stdout, want.parts...)
	}
}

func ring(n int) string {
	var b strings.Builder
	for v := range n {
		fmt.Fprintf(&b, "v%d v%d\n", v, (v+1)%n)
	}
	return b.String()
}

func TestNamesCannotSteerTheTerminal(t *testing.T) {
	t.Parallel()
	const evil = "x\x1b]0;title\x07\u009b2J\u202e"
	dir := folderWith(t, map[string]string{"g.txt": "a " + evil + "\n" + evil + " a\n", "typo.pins": evil + " z\n"})
	for _, args := range []string{"mas g.txt", "maxmas g.txt --budget 0", "rho g.txt", "minrho g.txt --budget 1", "stabilize g.txt --target 0.5",
		"switching g.txt", "switching g.txt --decay 1", "mas g.txt --json", "mas g.txt --pin typo.pins", "mas " + evil} {
		o := run(t, dir, args)
		if all := o.stdout + o.stderr; strings.ContainsAny(all, "\x1b\x07\u009b\u202e") || !strings.Contains(all, "]0;title") {
			t.Errorf("%q: %q", args, all)
		}
	}
}

func TestOutputReplacesTheInputOnlyOnSuccess(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": lopsided, "bad.pins": "x y\n"})
	for flags, exit := range map[string]int{
		"--emit kept --budget 0": exitNo, "--json --budget 0": exitNo, "--emit kept --pin bad.pins": exitTrouble, "--emit kept --plot no/p.png": exitTrouble,
	} {
		if o := run(t, dir, "mas g.txt -o g.txt "+flags); o.exit != exit || o.stderr == "" {
			t.Errorf("%s: %v", flags, o)
		}
		wantEqual(t, "the input after "+flags, contentOf(t, dir, "g.txt"), lopsided)
	}
	wantEqual(t, "standard output", succeed(t, dir, "mas g.txt --emit kept -o g.txt"), "")
	wantEqual(t, "the input", contentOf(t, dir, "g.txt"), "a b 3\nb c 2\n")
	wantEqual(t, "the folder", namesIn(t, dir), "bad.pins g.txt")
}

func TestOutputFollowsItsName(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": lopsided})
	succeed(t, dir, "mas g.txt --emit cut -o cut.csv.gz")
	unpacked, err := gzip.NewReader(strings.NewReader(contentOf(t, dir, "cut.csv.gz")))
	must(t, err)
	content, err := io.ReadAll(unpacked)
	must(t, err)
	wantEqual(t, "the cut", string(content), "source,target,weight\nc,a,0.5\n")
	wantParts(t, run(t, dir, "mas g.txt -o result.json").stderr, "add --json")
	wantParts(t, run(t, dir, "mas g.txt --emit kept -o kept.dot").stderr, "in the format edgelist")
	wantParts(t, run(t, dir, "mas g.txt --emit kept -o kept.csv").stderr, "in the format edgelist")
	succeed(t, dir, "mas g.txt --emit cut -o cut.tsv")
	wantEqual(t, "the cut", contentOf(t, dir, "cut.tsv"), "c\ta\t0.5\n")
	wantParts(t, run(t, dir, "mas g.txt --emit dot -o cut.svg").stderr, "dot -Tsvg")
	wantEqual(t, "the notes for a fitting name", run(t, dir, "mas g.txt --emit dot -o cut.gv").stderr, "")
}

func TestSwitchingWritesEachMode(t *testing.T) {
	t.Parallel()
	day, night := matrixMarket("2 2 3", "1 1 -1", "1 2 4", "2 2 -1"), matrixMarket("2 2 2", "1 1 -1", "2 1 3")
	stableNight := matrixMarket("2 2 2", "1 1 -1", "2 2 -0.25")
	dir := folderWith(t, map[string]string{"day.mtx": day, "night.mtx": night})
	must(t, os.Mkdir(filepath.Join(dir, "out"), 0o755))
	const solve = "switching day.mtx night.mtx --decay 0.25 "
	for _, flags := range []string{"--emit kept -o stable.mtx", "--emit kept -o out", "--emit cut -o out"} {
		succeed(t, dir, solve+flags)
	}
	for name, want := range map[string]string{
		"stable-1.mtx": day, "stable-2.mtx": stableNight, "out/day.mtx": day, "out/night.mtx": stableNight, "out/day.cut.txt": "", "out/night.cut.txt": "2 1 3\n",
	} {
		wantEqual(t, name, contentOf(t, dir, name), want)
	}
	wantEqual(t, "the modes", succeed(t, dir, solve+"--emit kept"), day+"\n"+stableNight)
	wantEqual(t, "the order", succeed(t, dir, solve+"--emit order"), "1\n2\n")
}

func TestPlotsAndProfiles(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": lopsided})
	for i, args := range []string{"mas g.txt", "maxmas g.txt", "minrho g.txt --budget 1", "stabilize g.txt", "switching g.txt g.txt --decay 1"} {
		name := fmt.Sprintf("%d.png", i)
		succeed(t, dir, args+" --plot "+name)
		if _, err := png.DecodeConfig(strings.NewReader(contentOf(t, dir, name))); err != nil {
			t.Errorf("%s: %v", args, err)
		}
	}
	succeed(t, dir, "rho g.txt --cpuprofile cpu --memprofile mem --trace trace")
	for name, start := range map[string]string{"cpu": "\x1f\x8b", "mem": "\x1f\x8b", "trace": "go 1."} {
		if !strings.HasPrefix(contentOf(t, dir, name), start) {
			t.Errorf("%s does not start with %q", name, start)
		}
	}
}

func TestThreadsDoNotChangeResults(t *testing.T) {
	t.Parallel()
	for _, args := range []string{"mas --effort fast --cycles", "maxmas --method spectral", "minrho --budget 1", "rho", "stabilize"} {
		var first map[string]any
		for _, threads := range []string{"1", "7"} {
			fields := parseJSON(t, succeed(t, repository, args+" testdata/modules.txt --json --threads "+threads))
			delete(fields, "seconds")
			if first == nil {
				first = fields
			} else if !reflect.DeepEqual(first, fields) {
				t.Errorf("%s differs on %s threads", args, threads)
			}
		}
	}
}

func TestATinyChangeIsShown(t *testing.T) {
	t.Parallel()
	wantParts(t, runWithInput(t, "", "minrho - --budget 1e-11", "a a 1\n").stdout, "from 1 to 0.99999999999")
}
