package brute

import (
	"math"
	"testing"
)

func TestOraclesOnGraphsSolvedByFormula(t *testing.T) {
	clique := Problem{N: 4}
	for from := range 4 {
		for to := range 4 {
			if from != to {
				clique.Edges = append(clique.Edges, Edge{From: from, To: to, Weight: 1})
			}
		}
	}
	pair := Problem{N: 2, Edges: []Edge{{From: 0, To: 1, Weight: 2}, {From: 1, To: 0, Weight: 8}}}
	for _, c := range []struct {
		name      string
		got, want float64
	}{
		{"r of a clique", clique.Best().R, 3},
		{"cut of a clique", clique.Best().Cut, 6},
		{"radius of a clique", clique.Abscissa(), 3},
		{"clique less one edge a vertex", clique.LeastRadiusByEdges(1), 2},
		{"clique less 1.5 a vertex", clique.LeastRadius(1.5), 1.5},
		{"pair less 1 a vertex", pair.LeastRadius(1), math.Sqrt(7)},
		{"pair whose loops may fall by 8", pair.LeastAbscissa(8), -6},
		{"clique plus 1 a vertex", clique.GreatestAbscissa(1), 4},
	} {
		if !(math.Abs(c.got-c.want) < 1e-12) {
			t.Errorf("%s: got %v, want %v", c.name, c.got, c.want)
		}
	}
}
