//go:build tools

// These tests run Graphviz, and NetworkX, igraph, SciPy and pandas under $PYTHON.

package graphio_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio"
)

func run(t *testing.T, input string, command ...string) string {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaints
	output, err := cmd.Output()
	if err != nil || strings.Contains(complaints.String(), "Error") {
		t.Fatalf("%s on %q: %v\n%s", command[0], input, err, &complaints)
	}
	return string(output)
}

func TestToolsReadOurOutput(t *testing.T) {
	command := []string{cmp.Or(os.Getenv("PYTHON"), "python3"), "-W", "ignore", "testdata/tools/tools.py", "read"}
	wanted := make(map[string]*decycle.Graph)
	for seed := range uint64(30) {
		folder := t.TempDir()
		for name := range toolSamples() {
			doc := read(t, name, load(t, "testdata", "tools", name), options{KeepSource: true})
			mode := int(seed % 3)
			c := randomChange(t, rand.New(rand.NewPCG(seed, 8)), doc, mode)
			// igraph's lists cannot hold a vertex without edges, and one of them holds no weights.
			if lone := slices.ContainsFunc(strings.Fields(describe(c.want)), func(s string) bool { return !strings.Contains(s, ">") || s == "b&<c>" }); (lone &&
				(name == "igraph.ncol" || name == "igraph.edgelist" || name == "pandas.edges.csv")) || (mode == 2 && name == "igraph.edgelist") {
				continue
			}
			path := filepath.Join(folder, name)
			if err := os.WriteFile(path, []byte(written(t, c.write)), 0o600); err != nil {
				t.Fatal(err)
			}
			command, wanted[path] = append(command, path), c.want
		}
	}
	var got map[string][]decycle.Edge
	if err := json.Unmarshal([]byte(run(t, "", command...)), &got); err != nil {
		t.Fatal(err)
	}
	for path, want := range wanted {
		list := written(t, func(w io.Writer) error { return graphio.WriteCut(w, got[path], graphio.EdgeList) })
		theirs := read(t, path, list, options{Format: graphio.EdgeList, SignedDiagonal: true}).Graph
		if !slices.Equal(sums(theirs)[:len(sums(theirs))-1], sums(want)[:len(sums(want))-1]) {
			t.Errorf("%s:\n%s\n got %v\nwant %v", path, load(t, path), sums(theirs), sums(want))
		}
	}
}

// byGraphviz lists a DOT graph as contents does, and apart from that each vertex's colour and clusters.
func byGraphviz(t *testing.T, dot string) (graph, looks []string) {
	t.Helper()
	const program = `
		BEG_G { graph_t s; node_t n; for (s = fstsubg($G); s; s = nxtsubg(s)) if (s.name == "cluster*") for (n = fstnode(s); n; n = nxtnode_sg(s, n)) printf("L\002%s\002%s\001", s.name, n.name); }
		N { printf("N\002%s\001L\002%s\002%s\001", name, name, aget($, "shape")) }
		E { printf("E\002%s\002%s\002%s\001", tail.name, head.name, aget($, "weight")) }`
	for record := range strings.SplitSeq(run(t, dot, "gvpr", "-q", program), "\x01") {
		switch f := strings.Split(record, "\x02"); f[0] {
		case "N":
			graph = append(graph, fmt.Sprintf("%q", f[1]))
		case "E":
			weight, _ := strconv.ParseFloat(cmp.Or(f[3], "1"), 64)
			graph = append(graph, fmt.Sprintf("%q>%q=%v", f[1], f[2], weight))
		case "L":
			looks = append(looks, record)
		}
	}
	slices.Sort(graph)
	slices.Sort(looks)
	return graph, looks
}

func randomDOT(rng *rand.Rand, depth int) string {
	pick := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	vertex := func() string {
		return pick("a", "b", "c", "d", `"a"`, "<b>", `"" + "c"`, "1", "-.5", `"e\"\\"`, "é") + pick("", "", "", ":p", ":p:n")
	}
	operand := func() string {
		switch n := rng.IntN(8); {
		case n < 2 && depth < 3:
			return pick("", "", "subgraph ", "SubGraph cluster1 ", "subgraph cluster2") + "{" + randomDOT(rng, depth+1) + "}"
		case n == 2:
			return vertex() + "," + vertex()
		}
		return vertex()
	}
	var dot string
	for range rng.IntN(5 - depth) {
		if rng.IntN(5) == 0 {
			dot += pick("edge [weight=5]", "edge [weight=6]", `edge [weight=""]`, "node [shape=box]", "node [shape=oval]", "weight=7", "graph [weight=8]")
		} else {
			dot += operand()
			for range rng.IntN(3) {
				dot += pick("->", " -> ", " /* -> x */ ->\n") + operand()
			}
			dot += pick("", "", "[weight=2]", " [weight=3; x=y][weight=4]", "[key=k]", "[key=k, weight=9]", " []")
		}
		dot += pick(" ", ";", "\n", "; // x -> y\n")
	}
	return dot
}

func TestDOTAgreesWithGraphviz(t *testing.T) {
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 9))
		input := "digraph {" + randomDOT(rng, 0) + "}"
		if seed%4 == 0 {
			// Graphviz lets keys defeat strict within subgraphs.
			input = "strict " + strings.ReplaceAll(input, "key=k", "y=k")
		}
		doc := read(t, "in", input, options{KeepSource: true})
		graph, looks := byGraphviz(t, input)
		if !slices.Equal(contents(doc.Graph), graph) {
			t.Fatalf("%s\n got %v\nwant %v", input, contents(doc.Graph), graph)
		}
		checkChanges(t, rng, input, doc, options{})
		output := written(t, randomChange(t, rng, doc, int(seed%3)).write)
		graph, looksAfter := byGraphviz(t, output)
		if got := contents(read(t, "out", output, options{SignedDiagonal: true}).Graph); !slices.Equal(got, graph) || !slices.Equal(looks, looksAfter) {
			t.Fatalf("%s\nbecame %s\n got %v %q\nwant %v %q", input, output, graph, looksAfter, got, looks)
		}
		var backward []int
		for k := range doc.Graph.Edges() {
			if from, to, _ := doc.Graph.Edge(k); from >= to {
				backward = append(backward, k)
			}
		}
		run(t, written(t, func(w io.Writer) error {
			return []writeFunc{dropping(backward...), reversing(backward...)}[seed/4%2](doc, w)
		}), "acyclic", "-n")
	}
}

func TestGraphvizReadsComposedNames(t *testing.T) {
	for seed := range uint64(200) {
		g := awkwardGraph(t, rand.New(rand.NewPCG(seed, 10)), append([]string{`\`, strings.Repeat("é", 9000)}, awkwardPieces...))
		doc := read(t, "in", spellers["csv"](g), options{Unweighted: true})
		drawing := written(t, func(w io.Writer) error { return doc.WriteDOT(w, whole(0)) })
		// Graphviz renames a vertex that starts with %, so there only its label holds the name.
		if graph, _ := byGraphviz(t, drawing); !slices.Equal(graph, contents(doc.Graph)) && !strings.Contains(drawing, `  "%`) {
			t.Fatalf("%.2000s\n got %.200q", drawing, graph)
		}
	}
}
