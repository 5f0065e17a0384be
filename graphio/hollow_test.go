package graphio_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/graphio"
)

// Each of these holds a cycle that a list of edges would miss. Where the
// message names a flag, want is what the file gives with that flag.
var misreadings = []reading{
	{why: "tsort, a word a line", input: "a\nb\nb\na\n", err: "--format pairs", want: "a>b b>a"},
	{why: "tsort, on one line", input: "a b b c c a\n", err: "--format pairs", want: "a>b b>c c>a"},
	{why: "tsort, anyhow", input: "a b\nb\nc\nc\na\n", err: "--format pairs", want: "a>b b>c c>a"},
	{why: "tight colons", input: "a:b\nb:a\n", err: "--format rules", want: "a>b b>a"},
	{why: "winners", input: "a,b,b\na,b,a\n", err: "--format games", want: "b>a a>b"},
	{why: "ends in later columns", input: "land,place,who,whom,n\nX,all,a,a,6\nX,all,a,b,2\nX,all,b,a,1\n", err: "--columns 3,4,5", want: "a>a=6 a>b=2 b>a"},
	{why: "numbered ends in later columns", input: "year,wave,age_x,age_y,n\n2020,1,0,5,0.5\n2020,1,5,0,1.5\n", err: "--columns 3,4,5", want: "0>5=0.5 5>0=1.5"},
	{why: "a date first", input: "day,x,y\nMon,a,b\nTue,b,a\n", opt: options{Header: graphio.HeaderPresent}, err: "--columns 2,3", want: "a>b b>a"},
	{why: "an indented list", input: "a\n  b\nb\n  a\n", err: "in:2: read as a list of edges, this has no vertex"},
	{why: "rules with their targets below", input: "a:\n  b\nb:\n  a\n", err: "indented"},
	{why: "some rules", input: "c d\na: b\nb: a\n", err: "ends in a colon"},
	{why: "a directive", input: "all: a\na: b\nifdef X\nb: a\nendif\n", err: `in:3: "ifdef X" is not a rule`},
	{why: "apt-cache depends", input: "a\n  Depends: b\nb\n  Depends: a\n", err: "in:2:"},
	{why: "labelled arrows", input: "a -> b: calls\nb -> a: calls\n", err: "in:1:"},
	{why: "go list", input: "a [b]\nb [a]\n", err: `if "[b]" is "b"`},
	{why: "folders on sources", input: "./src/a.h b.h\n./src/b.h a.h\n", err: `if "./src/a.h" is "a.h"`},
	{why: "lists in cells", input: "task,depends_on\na,\"b, c\"\nb,a\nc,\n", err: `"b, c" looks like a list`},
	{why: "a matrix without brackets", input: "0.5 2; 0.3 0.4", err: "put brackets round"},
	{why: "the same on two lines", input: "0.5 2;\n0.3 0.4\n", err: "put brackets round"},
	{why: "MATLAB's sparse display", input: "   (1,2)   0.5\n   (2,1)   2\n", err: "writematrix"},
	{why: "Ninja", input: "rule cc\n  command = cc\nbuild a: cc b\n", err: "ninja -t graph"},
	{why: "games with unknown scores", input: "home,away,hs,as\na,b,0,2\na,b,1,0\n", err: "where the result is"},
	{why: "tuples", input: "(1,2)\n(2,1)\n", err: "brackets"},
	{why: "printed tuples", input: "[('a', 'b'), ('b', 'a')]\n", err: "brackets"},
	{why: "joined names", input: "a>b\nb>a\n", err: `">" between two names`},
	{why: "three names a row", input: "a b c\nc b a\n", opt: options{Unweighted: true}, err: "more than two names"},
	{why: "versions", input: "a b@1.0\nb a@2.1\n", err: `if "b@1.0" is "b"`},
	{why: "suffixes on sources", input: "a.js,b\nb.js,a\n", err: `if "a.js" is "a"`},
	{why: "KONECT", input: "% bip posweighted\n1 1 2\n2 1 2\n", err: "in:1: this KONECT graph is bipartite"},
	{why: "Mermaid", input: "%% x\nflowchart LR\n  subgraph s\n  a[A] -.-> b\n", err: "Mermaid"},
	{why: "Mermaid in Markdown", input: "```mermaid\ngraph TD; a-->b\n```\n", err: "Mermaid"},
	{why: "JSON in Markdown", input: "```json\n{\"a\": [\"a\"]}\n```\n", err: "Markdown"},
	{why: "JSON below a comment", input: "// x\n{\"a\": [\"a\"]}\n", err: "JSON with comments"},
	{why: "OBO", input: "[Term]\nid: X:1\nis_a: X:2\n", err: "OBO"},
	{why: "MATLAB", input: "MATLAB 5.0 MAT-file, Platform: x\x00\x01IM", err: ".mat file"},
	{why: "a pickle", input: "\x80\x04\x95", err: "pickle"},
	{why: "a tree", input: "app\n├── a\n└── b\n", err: "tree"},
}

func TestMisreadingsAreRefused(t *testing.T) {
	for _, r := range misreadings {
		refused := r
		refused.want = ""
		checkReadings(t, []reading{refused})
		flag := regexp.MustCompile(`^--(format|columns) (.*)`).FindStringSubmatch(r.err)
		if flag == nil {
			continue
		}
		if flag[1] == "format" {
			r.opt.Format = graphio.Format(flag[2])
		} else {
			r.opt.Columns = strings.Split(flag[2], ",")
		}
		if got := describe(read(t, "in", r.input, r.opt).Graph); got != r.want {
			t.Errorf("%s: %s gives %s, want %s", r.why, r.err, got, r.want)
		}
	}
}

func TestHonestLayersPass(t *testing.T) {
	const alone = "its names occur nowhere else"
	checkReadings(t, []reading{
		{why: "plain", input: "ann tea\nbo tea\nbo jam\n", want: "ann>tea bo>tea bo>jam"},
		{why: "guessed columns", input: "user,item,stars,times\nann,tea,1,2\nbo,tea,2,1\n", want: "ann>tea bo>tea=2", note: "--columns"},
		{why: "vertices first", input: "a\nb\na b\n", want: "a>b"},
		{why: "only vertices", input: "pkg-a\npkg-b\n", want: "pkg-a pkg-b", note: "no edges"},
		{why: "balanced brackets", input: "f(x) g[1]\n[1] [2]\n", want: "f(x)>g[1] [1]>[2]", note: alone},
		{why: "citations", input: "[1] [2]\n[2] [1]\n", want: "[1]>[2] [2]>[1]"},
		{why: "colons in names", input: "g:a g:b\nC: D:\n", want: "g:a>g:b C:>D:", note: alone},
		{why: "colons in titles", input: "Dune: One,Ann\nDune: Two,Bo\n", opt: options{Separator: "comma"}, want: "Dune: One>Ann Dune: Two>Bo", note: alone},
		{why: "files of their own", input: "a a.h\na b.h\nb b.h\nb a.h\n", want: "a>a.h a>b.h b>b.h b>a.h"},
		{why: "suffixes without a cycle", input: "a b.h\nb c.h\n", want: "a>b.h b>c.h", note: alone},
		{why: "suffixes that are meant", input: "a b@1\nb a@2\n", opt: columns("1,2"), want: "a>b@1 b>a@2", note: alone},
		{why: "sets", input: "from;to\na;a,b\nb;a,b\n", want: "a>a,b b>a,b"},
		{why: "places", input: "from;to\nOhio;Paris, Texas\nTexas;Ohio\n", want: "Ohio>Paris, Texas Texas>Ohio"},
		{why: "tests of their own", input: "t/a a\nt/a b\nt/b b\nt/b a\n", want: "t/a>a t/a>b t/b>b t/b>a"},
		{why: "nodes with scores", input: "node1,node2,score1,score2\na,b,1,2\nb,a,1,2\n", want: "a>b b>a", note: "--columns"},
		{why: "games taken as edges", input: "home,away,home_score,away_score\na,b,1,2\n", opt: options{Format: graphio.EdgeList}, want: "a>b", note: "header"},
		{why: "log levels", input: "error warn\nwarn info\n", want: "error>warn warn>info"},
		{why: "tuples for names", input: "(0, 1)\t(1, 1)\n(1, 1)\t(0, 1)\n", opt: options{Separator: "tab"}, want: "(0, 1)>(1, 1) (1, 1)>(0, 1)"},
		{why: "another arrow", input: "a → b\nb → a\n", want: "a>b b>a"},
	})
}
