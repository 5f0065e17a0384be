package decycle_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

// graphOf builds a graph from edges such as "a b 2; b a".
func graphOf(t *testing.T, edges string) *decycle.Graph {
	t.Helper()
	var b decycle.Builder
	for edge := range strings.SplitSeq(edges, ";") {
		words := append(strings.Fields(edge), "1")
		weight, err := strconv.ParseFloat(words[2], 64)
		must(t, err)
		b.AddEdge(words[0], words[1], weight)
	}
	g, err := b.Graph()
	must(t, err)
	return g
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got error %v, want one with %q", err, part)
	}
}

func wantPrinted(t *testing.T, got any, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func verified(t *testing.T, answer interface{ Document() *result.Document }, inputs ...*decycle.Graph) {
	t.Helper()
	_, err := verify.Check(t.Context(), answer.Document(), inputs...)
	must(t, err)
}

func errorOf[T any](_ T, err error) error { return err }

func TestBadGraphs(t *testing.T) {
	ab, there, back := []string{"a", "b"}, []int32{0, 1}, []int32{1, 0}
	for part, err := range map[string]error{
		"do not match":           errorOf(decycle.FromEdges(ab, there, back[:1], nil)),
		"there are 1 vertices":   errorOf(decycle.FromEdges(ab[:1], there, back, nil)),
		`"b" -> "a" weighs -1`:   errorOf(decycle.FromMetzler(ab, there, back, []float64{1, -1})),
		`"b" -> "b" weighs -1`:   errorOf(decycle.FromEdges(ab, there, there, []float64{1, -1})),
		"weighs NaN":             errorOf(decycle.FromEdges(ab, there, back, []float64{math.NaN(), 1})),
		"weighs -Inf":            errorOf(decycle.FromMetzler(ab, there, there, []float64{math.Inf(-1), 1})),
		"add up":                 errorOf(decycle.FromEdges(ab, there, back, []float64{1e308, 1e308})),
		"1×2":                    errorOf(decycle.FromMatrix(mat.NewDense(1, 2, nil))),
		"row 1, column 0 is -3":  errorOf(decycle.FromMatrix(mat.NewDense(2, 2, []float64{-1, 0, -3, 0}))),
		"row 0, column 1 is NaN": errorOf(decycle.FromMatrix(mat.NewDense(2, 2, []float64{0, math.NaN(), 0, 0}))),
		"matrix is nil":          errorOf(decycle.FromMatrix(nil)),
		"graph is nil":           errorOf(decycle.FromDirected(nil)),
	} {
		wantError(t, err, part)
	}
}

func TestBuilderLeavesEarlierGraphsAlone(t *testing.T) {
	var b decycle.Builder
	b.AddVertex("lone")
	b.AddEdge("a", "b", 2)
	first, err := b.Graph()
	must(t, err)
	b.AddEdge("b", "c", 3)
	v, found := first.Vertex("b")
	_, foundLater := first.Vertex("c")
	wantPrinted(t, []any{first.Vertices(), first.Edges(), v, found, foundLater}, "[3 1 2 true false]")
}

func TestMatricesInAndOut(t *testing.T) {
	dense := mat.NewDense(3, 3, []float64{-1, 2, 0, 0, 0, 0, 4, 0, 5})
	coo := sparse.NewCOO(3, 3, []int{2, 0, 0, 2, 0}, []int{2, 1, 0, 0, 1}, []float64{5, 1.5, -1, 4, 0.5})
	for _, a := range []mat.Matrix{dense, coo, mat.DenseCopyOf(dense.T()).T()} {
		g, err := decycle.FromMatrix(a)
		must(t, err)
		wantPrinted(t, g.EdgeList([]int32{0, 1, 2, 3}), "[{1 1 -1} {1 2 2} {3 1 4} {3 3 5}]")
		if !mat.Equal(g, dense) || !mat.Equal(g.T(), dense.T()) || !mat.Equal(g.Sparse(), dense) || g.Sparse().NNZ() != 4 {
			t.Errorf("a %T became\n%v", a, mat.Formatted(g))
		}
	}
	wantPrinted(t, graphOf(t, "a b 2; b a 0; a b").Sparse().RawMatrix().Data, "[3]")
}

func TestGonumGraphsAnswerInTheirIDs(t *testing.T) {
	const big = 1 << 40
	plain, weighted := simple.NewDirectedGraph(), simple.NewWeightedDirectedGraph(0, math.Inf(1))
	lines, weightedLines := multi.NewDirectedGraph(), multi.NewWeightedDirectedGraph()
	for id, e := range []struct {
		from, to int64
		weight   float64
	}{{big, -7, 1}, {big, -7, 1.5}, {-7, big, 4}, {-7, -7, 9}} {
		from, to := simple.Node(e.from), simple.Node(e.to)
		lines.SetLine(multi.Line{F: from, T: to, UID: int64(10 + id)})
		weightedLines.SetWeightedLine(multi.WeightedLine{F: from, T: to, W: e.weight, UID: int64(10 + id)})
		if from != to {
			plain.SetEdge(simple.Edge{F: from, T: to})
			weighted.SetWeightedEdge(simple.WeightedEdge{F: from, T: to, W: e.weight})
		}
	}
	weighted.AddNode(simple.Node(3))
	var asInterface graph.Directed = weightedLines
	for _, c := range []struct {
		graph decycle.Directed
		pins  []decycle.Pin
		want  string
	}{
		{plain, []decycle.Pin{{From: decycle.NodeName(big), To: decycle.NodeName(-7)}}, "[2 1 [{-7 1099511627776 0}]]"},
		{weighted, nil, "[3 1.5 [{1099511627776 -7 0}]]"},
		{lines, nil, "[2 2 [{-7 -7 13} {-7 1099511627776 12}]]"},
		{asInterface, nil, "[2 11.5 [{-7 -7 13} {1099511627776 -7 10} {1099511627776 -7 11}]]"},
	} {
		g, err := decycle.FromDirected(c.graph)
		must(t, err)
		res, err := decycle.MAS(t.Context(), g, decycle.MASOptions{Constraints: decycle.Constraints{Pins: c.pins}})
		must(t, err)
		wantPrinted(t, []any{len(g.NodeIDs(res.Order)), res.CutWeight, g.EdgeIDs(res.Cut)}, c.want)
		verified(t, res, g)
	}
}
