package decycle

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/pages"
)

// Change is a matrix entry that was lowered: the sum of the edges from one vertex to another.
type Change struct {
	From, To      int32
	Before, After float64
}

// differences lists the changes to a matrix with sorted rows, whose entries had the old values.
// Half the entries change, at random, so the loops do not branch on that.
func differences(old []float64, after csr.Rows, side Side) []Change {
	count := 0
	for k, value := range after.Val {
		count += differ(value, old[k])
	}
	changes, at := pages.Make[Change](count+1), 0
	for i := range int32(after.N()) {
		start, end := after.Start[i], after.End[i]
		before, values := old[start:end], after.Val[start:end]
		for k, j := range after.Col[start:end] {
			changes[at] = Change{From: i, To: j, Before: before[k], After: values[k]}
			at += differ(values[k], before[k])
		}
	}
	if side == In {
		return transposed(changes[:count], after.N())
	}
	return changes[:count]
}

func differ(a, b float64) int {
	if a != b {
		return 1
	}
	return 0
}

// valuesAt returns the values of a in the places of a pattern that holds its own. The rows of both are sorted.
func valuesAt(a, pattern csr.Rows) []float64 {
	if a.Val != nil && len(a.Col) == len(pattern.Col) {
		return a.Val
	}
	if len(a.Col) == len(pattern.Col) {
		return buffer.Filled([]float64(nil), len(a.Col), 1)
	}
	values := pages.Make[float64](len(pattern.Col))
	for i := range int32(a.N()) {
		own := a.Start[i]
		for k := pattern.Start[i]; k < pattern.End[i] && own < a.End[i]; k++ {
			if a.Col[own] == pattern.Col[k] {
				values[k] = a.Value(own)
				own++
			}
		}
	}
	return values
}

// transposed swaps the ends of changes that are sorted by From and then To, and keeps them so.
func transposed(changes []Change, vertices int) []Change {
	next := make([]int, vertices+1)
	for _, c := range changes {
		next[c.To+1]++
	}
	for v := range vertices {
		next[v+1] += next[v]
	}
	swapped := pages.Make[Change](len(changes))
	for _, c := range changes {
		swapped[next[c.To]] = Change{c.To, c.From, c.Before, c.After}
		next[c.To]++
	}
	return swapped
}

// reweighted returns a graph with the edges of g and then a loop at each of the
// given vertices. It takes over the weights, one for each of those edges.
func (g *Graph) reweighted(weights []float64, loops []int32) *Graph {
	return &Graph{
		names:   g.names,
		from:    append(slices.Clip(g.from), loops...),
		to:      append(slices.Clip(g.to), loops...),
		weights: weights,
		metzler: slices.ContainsFunc(weights, func(w float64) bool { return w < 0 }),
		nodeIDs: g.nodeIDs,
		lineIDs: g.lineIDs,
	}
}

func (g *Graph) copyWeights() []float64 {
	if g.weights == nil {
		return slices.Repeat([]float64{1}, g.Edges())
	}
	return slices.Clone(g.weights)
}

// applyChanges sets matrix entries in weights, which has one value for each edge
// of g. The changes are sorted by From and then To. It returns the graph with
// those weights, and with a new loop for each changed diagonal entry that had none.
func (g *Graph) applyChanges(weights []float64, changes []Change) *Graph {
	first := make([]int32, g.Vertices()+1)
	for _, c := range changes {
		first[c.From+1]++
	}
	for v := range g.names {
		first[v+1] += first[v]
	}
	given := make([]float64, len(changes))
	met := make([]bool, len(changes))
	for k, from := range g.from {
		row := changes[first[from]:first[from+1]]
		i, changed := slices.BinarySearchFunc(row, g.to[k], func(c Change, to int32) int { return int(c.To - to) })
		if !changed {
			continue
		}
		i += int(first[from])
		weights[k] = share(weights[k], changes[i].After, given[i], g.metzler && from == g.to[k])
		given[i] += weights[k]
		met[i] = true
	}
	var loops []int32
	for i, c := range changes {
		if !met[i] && c.From == c.To {
			loops, weights = append(loops, c.From), append(weights, c.After)
		}
	}
	return g.reweighted(weights, loops)
}

// share returns what remains of one of the parallel edges that make up an entry,
// when those before it have kept given and all together may keep total. Their
// sum never rounds to more than total. Where signs may differ, the first takes all.
func share(weight, total, given float64, signed bool) float64 {
	rest := total - given
	if signed || total < 0 {
		return rest
	}
	for given+rest > total {
		rest = math.Nextafter(rest, 0)
	}
	return min(weight, rest)
}
