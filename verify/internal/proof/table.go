package proof

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// mostTableVertices keeps a table within 32 MB.
const mostTableVertices = 22

// closeByTable finds the least cut of a small part, by trying each vertex as the first of each set.
func (p *part) closeByTable(numbers []int64) error {
	n := len(p.into)
	if len(numbers) > 0 {
		return errHasNumbers
	}
	if n > mostTableVertices {
		return fmt.Errorf("the part has %d vertices, and a table takes %d at most", n, mostTableVertices)
	}
	if err := p.cover.spend(n << n); err != nil {
		return err
	}
	weights := newSubsetSums(n, func(from int32, to int) int64 { return weightFrom(p.into[to], from) }, add)
	var sizes subsetSums[float64]
	allowances, budgeted := slices.Repeat([]float64{math.Inf(1)}, n), false
	for v, b := range p.budgets {
		if b != nil {
			allowances[v], budgeted = b.allowance, true
		}
	}
	if budgeted {
		sizes = newSubsetSums(n, p.size, func(x, y float64) float64 { return x + y })
	}
	least := make([]int64, 1<<n)
	for set := 1; set < len(least); set++ {
		best := int64(heaviest)
		low, high := weights.of(set)
		lowSize, highSize := sizes.of(set)
		for rest := set; rest != 0; rest &= rest - 1 {
			v := bits.TrailingZeros(uint(rest))
			if !budgeted || lowSize[v]+highSize[v] <= allowances[v] {
				best = min(best, least[set&^(1<<v)]+low[v]+high[v])
			}
		}
		least[set] = best
	}
	p.cover.least, p.cover.finished = least[len(least)-1], true
	return nil
}

// size returns what the edges from one vertex count against the budget of another.
func (p *part) size(from int32, to int) float64 {
	if b := p.budgets[to]; b != nil {
		if k := slices.IndexFunc(b.sources, func(s source) bool { return s.from == from }); k >= 0 {
			return b.sources[k].size
		}
	}
	return 0
}

// subsetSums holds what enters each vertex from each subset of the lower vertices, and from each of the others.
type subsetSums[T int64 | float64] struct {
	n, split  int
	low, high []T
}

func newSubsetSums[T int64 | float64](n int, value func(from int32, to int) T, plus func(T, T) T) subsetSums[T] {
	tabulate := func(first, count int) []T {
		sums := make([]T, n<<count)
		for v := range n {
			for k := range count {
				x := value(int32(first+k), v)
				for set := range 1 << k {
					sums[(set|1<<k)*n+v] = plus(sums[set*n+v], x)
				}
			}
		}
		return sums
	}
	return subsetSums[T]{n, n / 2, tabulate(0, n/2), tabulate(n/2, n-n/2)}
}

// of returns two lists by vertex, which add up to what enters it from the set.
func (s *subsetSums[T]) of(set int) (low, high []T) {
	return s.low[set&(1<<s.split-1)*s.n:], s.high[set>>s.split*s.n:]
}
