package brute

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Abscissa returns the largest real part of an eigenvalue, which is the spectral
// radius when no weight is negative, or NaN if gonum fails. Only loops may be negative.
func (p Problem) Abscissa() float64 {
	// Each component is solved alone, since a root that several share would lose half its digits.
	nonzero := Problem{N: p.N, Edges: slices.DeleteFunc(slices.Clone(p.Edges), func(e Edge) bool { return e.Weight == 0 })}
	path := nonzero.Paths()
	largest := math.Inf(-1)
	for v := range p.N {
		var block []int
		for u := range p.N {
			if u == v || (path[u][v] && path[v][u]) {
				block = append(block, u)
			}
		}
		if block[0] == v {
			largest = max(largest, nonzero.blockAbscissa(block))
		}
	}
	return largest
}

func (p Problem) blockAbscissa(block []int) float64 {
	a := mat.NewDense(len(block), len(block), nil)
	for _, e := range p.Edges {
		if i, j := slices.Index(block, e.To), slices.Index(block, e.From); i >= 0 && j >= 0 {
			a.Set(i, j, a.At(i, j)+e.Weight)
		}
	}
	if len(block) == 1 {
		return a.At(0, 0)
	}
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenNone) {
		return math.NaN()
	}
	largest := math.Inf(-1)
	for _, value := range eigen.Values(nil) {
		largest = max(largest, real(value))
	}
	return largest
}

// LeastRadius returns the least spectral radius when each free vertex may lose
// the weight budget. Some ranking of the vertices is optimal in which every
// vertex spends on its sources by rank, so it tries all rankings.
func (p Problem) LeastRadius(budget float64) float64 { return p.leastOverRankings(budget, false) }

// LeastAbscissa is like [Problem.LeastRadius], but a loop may fall below 0.
func (p Problem) LeastAbscissa(budget float64) float64 { return p.leastOverRankings(budget, true) }

func (p Problem) leastOverRankings(budget float64, bottomless bool) float64 {
	edges := slices.Clone(p.Edges)
	if bottomless {
		for v := range p.N {
			edges = append(edges, Edge{From: v, To: v})
		}
	}
	least := math.Inf(1)
	for rank := range permutations(p.N) {
		x := Problem{N: p.N, Edges: slices.Clone(edges)}
		slices.SortFunc(x.Edges, func(e, f Edge) int { return cmp.Compare(rank[e.From], rank[f.From]) })
		wanted := make([]float64, p.N)
		for k, e := range x.Edges {
			if e.Pinned {
				continue
			}
			limit := p.Budget(e.To, budget)
			left := max(limit-wanted[e.To], 0)
			switch {
			case bottomless && e.From == e.To:
				x.Edges[k].Weight -= left
				wanted[e.To] = math.Inf(1)
			case fits(wanted[e.To]+e.Weight, limit):
				x.Edges[k].Weight = 0
				wanted[e.To] += e.Weight
			default:
				x.Edges[k].Weight -= left
				wanted[e.To] += e.Weight
			}
		}
		least = min(least, x.Abscissa())
	}
	return least
}

// LeastRadiusByEdges returns the least spectral radius when budgets count whole
// edges. It tries every way in which the vertices can spend all they may.
func (p Problem) LeastRadiusByEdges(budget float64) float64 {
	var choose func(v int, kept []Edge) float64
	choose = func(v int, kept []Edge) float64 {
		if v == p.N {
			return Problem{N: p.N, Edges: kept}.Abscissa()
		}
		var loose []Edge
		for _, e := range p.Edges {
			if e.To == v && e.Pinned {
				kept = append(kept, e)
			} else if e.To == v {
				loose = append(loose, e)
			}
		}
		keep := len(loose)
		for keep > 0 && fits(float64(len(loose)-keep+1), p.Budget(v, budget)) {
			keep--
		}
		least := math.Inf(1)
		for subset := range uint(1) << len(loose) {
			if bits.OnesCount(subset) != keep {
				continue
			}
			chosen := slices.Clone(kept)
			for k, e := range loose {
				if subset>>k&1 == 1 {
					chosen = append(chosen, e)
				}
			}
			least = min(least, choose(v+1, chosen))
		}
		return least
	}
	return choose(0, nil)
}

// GreatestAbscissa returns the largest abscissa when each vertex may gain the
// weight budget. It tries every source that all vertices could gain it from.
func (p Problem) GreatestAbscissa(budget float64) float64 {
	greatest := math.Inf(-1)
	for from := range p.N {
		x := Problem{N: p.N, Edges: slices.Clone(p.Edges)}
		for to := range p.N {
			x.Edges = append(x.Edges, Edge{From: from, To: to, Weight: budget})
		}
		greatest = max(greatest, x.Abscissa())
	}
	return greatest
}
