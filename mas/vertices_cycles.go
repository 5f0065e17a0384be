package mas

import (
	"context"
	"fmt"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/vertexset"
)

// VertexCycles returns, for each of the chosen vertices, a short cycle that starts with it. They are among
// the removed vertices, which leave no cycle. A cycle avoids the other removed vertices if there
// is such a one, and so shows why the vertex cannot stay. A vertex on no cycle gives nil.
func VertexCycles(ctx context.Context, a *csr.Matrix, removed, chosen []int32) ([][]int32, error) {
	if a == nil {
		return nil, errNoMatrix
	}
	gone := make([]bool, a.N())
	for _, v := range removed {
		if v < 0 || int(v) >= a.N() {
			return nil, fmt.Errorf("mas: there is no vertex %d", v)
		}
		gone[v] = true
	}
	cut := make([][2]int32, len(chosen))
	for k, v := range chosen {
		if v < 0 || int(v) >= a.N() || !gone[v] {
			return nil, fmt.Errorf("mas: vertex %d is not removed", v)
		}
		cut[k] = [2]int32{2 * v, 2*v + 1}
	}
	g := vertexset.FromRows(a.Rows(), make([]float64, a.N()))
	halves, order := splitWhole(g, gone)
	cycles, err := Cycles(ctx, halves, order, cut)
	for k, cycle := range cycles {
		for at := range len(cycle) / 2 {
			cycle[at] = cycle[2*at] / 2
		}
		cycles[k] = cycle[:len(cycle)/2]
	}
	return cycles, err
}

// splitWhole splits every vertex, and returns an order of the halves that cuts just the removed vertices.
func splitWhole(g *vertexset.Graph, removed []bool) (halves *csr.Matrix, order []int32) {
	_, halves, _ = split(&vertexset.Reduction{Rest: g, Names: digraph.Identity(g.N()), Costs: g.Costs})
	return halves, splitOrder(g.N(), remaining(g, removed))
}
