package mas

import (
	"context"
	"fmt"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/assemble"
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
	g := vertexset.FromRows(assemble.Serial{}, a.Rows(), nil)
	_, pos := g.Remaining(gone)
	for v, at := range pos {
		if at == digraph.Absent && !gone[v] {
			return nil, fmt.Errorf("mas: the removed vertices leave a cycle, from which vertex %d is reached", v)
		}
	}
	paths, cycles := digraph.NewPaths(&g.Graph), make([][]int32, len(chosen))
	for k, v := range chosen {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if v < 0 || int(v) >= a.N() || !gone[v] {
			return nil, fmt.Errorf("mas: vertex %d is not removed", v)
		}
		switch targets, sources := digraph.Ends(&g.Out, v), digraph.Ends(&g.In, v); {
		case slices.Contains(targets, v):
			cycles[k] = []int32{v}
		case paths.Join(targets, sources, pos) || paths.Join(targets, sources, nil):
			cycles[k] = append([]int32{v}, paths.Path()...)
		}
	}
	return cycles, nil
}
