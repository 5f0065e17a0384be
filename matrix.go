package decycle

import (
	"fmt"
	"strconv"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle/csr"
)

var (
	_ mat.Matrix      = (*Graph)(nil)
	_ mat.NonZeroDoer = (*Graph)(nil)
)

// FromMatrix returns the graph with an edge i → j for each entry (i, j) of a
// square matrix that is not zero. Vertex i is named i+1, as in a matrix file.
// Entries must be finite, and negative only on the diagonal; see [FromMetzler].
//
// A *Graph is returned as it is, and its transpose keeps its names. Any other matrix is
// copied, and the formats of github.com/james-bowman/sparse in time linear in what they store.
func FromMatrix(a mat.Matrix) (*Graph, error) {
	if g, ok := a.(*Graph); ok {
		if g == nil {
			return nil, errNilGraph
		}
		return g, nil
	}
	m, err := csr.FromMatrix(a)
	if err != nil {
		return nil, err
	}
	rows := m.Rows()
	names := make([]string, m.N())
	from, to := make([]int32, 0, m.NNZ()), make([]int32, 0, m.NNZ())
	weights := make([]float64, 0, m.NNZ())
	for i := range int32(m.N()) {
		names[i] = strconv.Itoa(int(i) + 1)
		for k := rows.Start[i]; k < rows.End[i]; k++ {
			j, w := rows.Col[k], rows.Value(k)
			if w < 0 && i != j {
				return nil, fmt.Errorf("the entry in row %d, column %d is %v; entries off the diagonal must not be negative", i, j, w)
			}
			if w != 0 {
				from, to, weights = append(from, i), append(to, j), append(weights, w)
			}
		}
	}
	if g := graphBehind(a); g != nil {
		names = g.names
	}
	return FromMetzler(names, from, to, weights)
}

// graphBehind returns the graph that a matrix is, or is a transposed view of, or else nil.
func graphBehind(a mat.Matrix) *Graph {
	for {
		view, ok := a.(mat.Untransposer)
		if !ok {
			g, _ := a.(*Graph)
			return g
		}
		a = view.Untranspose()
	}
}

// Dims returns the number of vertices twice. With At and T it makes a graph a
// [mat.Matrix]: its adjacency matrix.
func (g *Graph) Dims() (r, c int) { return len(g.names), len(g.names) }

// At returns the total weight of the edges from vertex i to vertex j. The first
// call builds an index of all edges. It panics if a vertex is out of range, as
// [mat.Matrix] requires.
func (g *Graph) At(i, j int) float64 { return g.adjacency().At(i, j) }

// T returns a transposed view of the adjacency matrix.
func (g *Graph) T() mat.Matrix { return mat.Transpose{Matrix: g} }

// DoNonZero calls fn for each entry of the adjacency matrix that is not zero.
func (g *Graph) DoNonZero(fn func(i, j int, v float64)) { g.adjacency().DoNonZero(fn) }

// Sparse returns a copy of the adjacency matrix, with parallel edges summed and no stored zeros.
func (g *Graph) Sparse() *sparse.CSR {
	ptr, col, val := make([]int, len(g.names)+1), []int{}, []float64{}
	g.DoNonZero(func(i, j int, v float64) {
		ptr[i+1]++
		col, val = append(col, j), append(val, v)
	})
	for i := range g.names {
		ptr[i+1] += ptr[i]
	}
	return sparse.NewCSR(len(g.names), len(g.names), ptr, col, val)
}

func (g *Graph) adjacency() *csr.Matrix {
	g.rowsOnce.Do(func() {
		// Neither call can fail: the graph's indices and total weight were checked when it was made.
		rows, _ := csr.FromEntries(len(g.names), g.from, g.to, g.weights)
		g.rows, _ = rows.Merged()
	})
	return g.rows
}
