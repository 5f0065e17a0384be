package improve

import (
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/scc"
)

// Recombine returns an order that cuts no more than either of two, and meets any constraints that both meet.
//
// The edges that either order keeps form a graph. Between its components they can
// all stay, and inside each component the better order is followed.
func Recombine(g *digraph.Graph, a, b []int32) []int32 {
	posA, posB := digraph.Positions(a), digraph.Positions(b)
	ptr, col := make([]int32, 1, g.N()+1), make([]int32, 0, g.M())
	for v := range int32(g.N()) {
		for _, u := range digraph.Ends(&g.In, v) {
			if posA[u] < posA[v] || posB[u] < posB[v] {
				col = append(col, u)
			}
		}
		ptr = append(ptr, int32(len(col)))
	}
	partition := scc.Find(csr.Rows{Start: ptr[:g.N()], End: ptr[1:], Col: col})
	a, b = partition.Regroup(a), partition.Regroup(b)
	posA, posB = digraph.Positions(a), digraph.Positions(b)
	start := 0
	for c := range int32(partition.Count()) {
		members := partition.Members(c)
		cutA, cutB := 0.0, 0.0
		for _, v := range members {
			cutA += g.Loss(v, posA)
			cutB += g.Loss(v, posB)
		}
		if cutB < cutA {
			copy(a[start:], b[start:start+len(members)])
		}
		start += len(members)
	}
	return a
}
