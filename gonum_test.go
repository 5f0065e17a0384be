package decycle_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle"
)

// byPair has weights only as gonum's path.Weighted does.
type byPair struct{}

func (byPair) Weight(x, y int64) (float64, bool) { return float64(10*x + y), true }

func TestFromDirectedTakesWeightsByPair(t *testing.T) {
	plain, lines := simple.NewDirectedGraph(), multi.NewDirectedGraph()
	for _, e := range [][2]int64{{1, 2}, {2, 1}, {2, 1}} {
		plain.SetEdge(plain.NewEdge(simple.Node(e[0]), simple.Node(e[1])))
		lines.SetLine(lines.NewLine(multi.Node(e[0]), multi.Node(e[1])))
	}
	for _, d := range []decycle.Directed{
		struct {
			*simple.DirectedGraph
			byPair
		}{DirectedGraph: plain},
		struct {
			*multi.DirectedGraph
			byPair
		}{DirectedGraph: lines},
	} {
		if g, err := decycle.FromDirected(d); err != nil || g.At(0, 1) != 12 || g.At(1, 0) != 21 {
			t.Errorf("%T: got %v, %v", d, g, err)
		}
	}
}

func TestNilPointersAreRefused(t *testing.T) {
	if _, err := decycle.FromDirected((*simple.DirectedGraph)(nil)); err == nil {
		t.Error("FromDirected took a nil pointer")
	}
	for _, a := range []mat.Matrix{(*decycle.Graph)(nil).T(), mat.Transpose{}, (*mat.Transpose)(nil), (*mat.Dense)(nil)} {
		if _, err := decycle.FromMatrix(a); err == nil {
			t.Errorf("FromMatrix took %#v", a)
		}
	}
}

func TestTransposedModesAreMatchedByName(t *testing.T) {
	mode := func(from, to string, weight float64) *decycle.Graph {
		g, err := decycle.FromMetzler([]string{from, to}, []int32{0, 0, 1}, []int32{1, 0, 1}, []float64{weight, -1, -1})
		if err != nil {
			t.Fatal(err)
		}
		return g
	}
	day, night := mode("x", "y", 4), mode("y", "x", 3)
	for _, c := range []struct {
		modes []mat.Matrix
		r     float64
		order []string
	}{
		{[]mat.Matrix{day.T(), night.T()}, 3, []string{"y", "x"}},
		{[]mat.Matrix{day, night.T()}, 0, []string{"x", "y"}},
		{[]mat.Matrix{day.T(), mat.NewDense(2, 2, []float64{-1, 2, 0, -1})}, 2, []string{"2", "1"}},
	} {
		res, err := decycle.Switching(t.Context(), c.modes, decycle.SwitchingOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if order := res.Document().Order; res.R != c.r || !slices.Equal(order, c.order) {
			t.Errorf("r = %v with the order %v, want %v with %v", res.R, order, c.r, c.order)
		}
	}
}
