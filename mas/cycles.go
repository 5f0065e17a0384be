package mas

import (
	"context"
	"fmt"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// Cycles returns, for each cut edge {from, to}, a short cycle that it breaks:
// the vertices from, to, and so on round, none of them twice. A loop gives one vertex.
//
// The rest of the cycle uses only edges that the order keeps, if there is such a
// cycle, and so shows why the edge cannot be put back. An edge on no cycle gives nil.
func Cycles(ctx context.Context, a *csr.Matrix, order []int32, cut [][2]int32) ([][]int32, error) {
	if a == nil {
		return nil, errNoMatrix
	}
	if err := checkOrder(order, a.N()); err != nil {
		return nil, err
	}
	if err := checkEdges(a, cut); err != nil {
		return nil, err
	}
	pos := digraph.Positions(order)
	paths := digraph.NewPaths(&digraph.Graph{In: a.Rows(), Out: a.Transpose().Rows()})
	cycles := make([][]int32, len(cut))
	for k, edge := range cut {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		from, to := edge[0], edge[1]
		if paths.Find(to, from, pos) || paths.Find(to, from, nil) {
			path := paths.Path()
			cycles[k] = append([]int32{from}, path[:len(path)-1]...)
		}
	}
	return cycles, nil
}

func checkOrder(order []int32, n int) error {
	if len(order) != n {
		return fmt.Errorf("mas: the order lists %d of %d vertices", len(order), n)
	}
	seen := make([]bool, n)
	for _, v := range order {
		if v < 0 || int(v) >= n || seen[v] {
			return fmt.Errorf("mas: vertex %d of the order is repeated or out of range", v)
		}
		seen[v] = true
	}
	return nil
}

func checkEdges(a *csr.Matrix, edges [][2]int32) error {
	sources := map[int32][]int32{} // sorted, so that a hub's row is not scanned for each of its edges
	for _, edge := range edges {
		from, to := edge[0], edge[1]
		if sources[to] == nil && to >= 0 && int(to) < a.N() {
			sources[to] = slices.Sorted(slices.Values(a.Rows().Row(to)))
		}
		if _, found := slices.BinarySearch(sources[to], from); !found {
			return fmt.Errorf("mas: there is no edge from %d to %d", from, to)
		}
	}
	return nil
}
