package graphio_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// toolSamples gives the graph in each file that testdata/tools/tools.py wrote.
func toolSamples() map[string]string {
	const (
		named     = "Åsa>b&<c>=2 b&<c>>007=1.5 007>Åsa=3 007>7=0.1 7>7=4"
		numbered  = "1>2=2 2>3=1.5 3>1=3 3>4=0.1 4>4=4"
		rounded   = "1>2=2 2>3=2 3>1=3 3>4 4>4=4"
		symmetric = "1>2=2 2>1=2 2>3=2 3>2=2 1>3=3 3>1=3 3>4 4>3 4>4=8"
	)
	return map[string]string{
		"networkx.edgelist": named, "networkx.weighted": named, "networkx.graphml": named, "networkx.multi.graphml": named,
		"networkx.dot": named, "graphviz.canon.gv": named, "graphviz.dot.gv": named,
		"pandas.edges.csv": named, "pandas.matrix.csv": named,
		"igraph.ncol": named, "igraph.graphml": named, "igraph.dimacs": numbered, "igraph.adjacency": numbered,
		"igraph.edgelist": "0>1 1>2 2>0 2>3 3>3", "igraph.dot": "0>1=2 1>2=1.5 2>0=3 2>3=0.1 3>3=4",
		"networkx.gml": named, "networkx.multi.gml": named, "networkx.json": named, "networkx.multi.json": named, "networkx.net": named,
		"igraph.gml": named, "igraph.net": numbered,
		"numpy.npy": numbered, "numpy.fortran.npy": rounded, "numpy.npz": numbered, "numpy.print": numbered, "numpy.repr": numbered, "numpy.json": numbered,
		"scipy.csr.npz": numbered, "scipy.csc.npz": numbered, "scipy.coo.npz": numbered, "scipy.dia.npz": numbered, "scipy.bsr.npz": rounded,
		"numpy.txt": numbered, "scipy.array.mtx": numbered, "scipy.coordinate.mtx": numbered,
		"scipy.pattern.mtx": "1>2 2>3 3>1 3>4 4>4", "scipy.symmetric.mtx": symmetric, "scipy.symmetric-array.mtx": symmetric,
	}
}

func load(tb testing.TB, path ...string) string {
	tb.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

func TestFilesOfOtherTools(t *testing.T) {
	sorted := func(s string) []string { return slices.Sorted(strings.FieldsSeq(s)) }
	for name, want := range toolSamples() {
		// The content alone must tell the format.
		input := load(t, "testdata", "tools", name)
		doc := read(t, "-", input, options{KeepSource: true})
		if got := describe(doc.Graph); !slices.Equal(sorted(got), sorted(want)) {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
		for seed := range uint64(10) {
			checkChanges(t, rand.New(rand.NewPCG(seed, 7)), input, doc, options{})
		}
	}
}

// These are the files that testdata/tools/projects.sh wrote.
func TestFilesOfDependencyTools(t *testing.T) {
	const (
		scripts  = "cart.js>price.js price.js>cart.js price.js>tax.js"
		packages = "cart>java.lang cart>price price>cart price>java.lang price>tax"
		tax      = "cart.o>the tax on every single thing that the shop has ever sold.h"
	)
	cases := []reading{
		{name: "madge.json", want: scripts},
		{name: "depcruise.json", want: scripts},
		{name: "depcruise.csv", want: scripts},
		{name: "depcruise.txt", want: scripts},
		{name: "jdeps.txt", want: packages, note: "jdeps"},
		{name: "jdeps.dot", want: packages, note: "jdeps"},
		{name: "cc.d", want: "cart.o>cart.c cart.o>price.h " + tax, note: "make rules"},
	}
	for i, c := range cases {
		cases[i].why, cases[i].name, cases[i].input = c.name, "-", load(t, "testdata", "tools", c.name)
	}
	checkReadings(t, cases)
	targets := describe(read(t, "-", load(t, "testdata", "tools", "cmake.dot"), columns("label,label")).Graph)
	if !strings.HasSuffix(targets, " price>cart cart>price price>tax") {
		t.Errorf("CMake's targets are %s", targets)
	}
}

func TestInputCases(t *testing.T) {
	const people, letters = "Åsa>Bo=2 Bo>Cy=1.5 Cy>Åsa=3", "a>b=2 b>c=1.5 c>a=3"
	cases := []reading{
		{name: "plain.csv", want: people},
		{name: "excel.csv", want: people},
		{name: "utf16.tsv", want: people},
		{name: "title.csv", want: people, note: "title"},
		{name: "gephi.csv", want: people},
		{name: "quoted.csv", want: `Berg, Åsa>Bo Ek=2 Bo Ek>Cy "C" Li=1.5 Cy "C" Li>Berg, Åsa=3`},
		{name: "comments.txt.gz", want: letters},
		{name: "networkx.txt", want: letters},
		{name: "keys.graphml", want: letters},
		{name: "defaults.dot", want: letters},
		{name: "circuit.dimacs", want: "1>2=2 2>3=1.5 3>1=3"},
		{name: "dense.mtx", want: "3>1=3 1>2=2 2>3=1.5"},
		{name: "chain.dot", want: "x>y=7 y>z=7 z>x=6"},
		{name: "groups.dot", want: "c>a c>b a>a a>c a>c"},
		{name: "symmetric.mtx", want: "1>1=3 2>1=2 1>2=2"},
		{name: "undirected.dot", err: "undirected"},
		{name: "short.mtx", err: "short.mtx:2: 3 entries"},
		{name: "huge.mtx", err: "huge.mtx:2"},
		{name: "nan.txt", err: "nan.txt:2"},
		{name: "negative.txt", err: `negative.txt:2: the weight "-2" of "b" -> "a" is negative`},
		{name: "negative.txt", opt: options{Unweighted: true}, want: "a>b b>a"},
	}
	for i, c := range cases {
		cases[i].why, cases[i].input = c.name, load(t, "..", "testdata", "cases", "input", c.name)
	}
	checkReadings(t, cases)
}
