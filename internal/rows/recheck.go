package rows

import (
	"math"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// Late in a search, most long rows still cut the right entries. One read-only
// pass with the keys as plain floats shows that, at a tenth of the cost of a selection.

// flatten copies the key to plain floats, and reports whether rows can be rechecked with them.
func (x *Sparse) flatten() bool {
	const least = 1e-150
	if x.ball.Rule == Acyclic || x.ball.Limits.Pinned != nil {
		return false
	}
	x.plain = buffer.Resize(x.plain, len(x.key))
	peak := x.key[wide.ArgMax(x.key)]
	for v, key := range x.key {
		if x.plain[v] = key.Over(peak); x.plain[v] < least {
			return false
		}
	}
	return true
}

// recheck reports whether row i is minimal with its last kept entry as the reduced one, and if so reduces it.
func (x *Sparse) recheck(i int32, w window) bool {
	last := x.End[i] - 1
	if last < w.lo {
		return false
	}
	if x.ball.Rule == WholeEdges {
		return x.recheckWhole(i, w)
	}
	boundary := x.plain[x.Col[last]]
	if !allAbove(x.Col[last+1:w.hi], x.plain, boundary) {
		return false
	}
	if known := &x.spent[i]; !(w.budget < 2*known.budget && known.budget < 2*w.budget) || known.rest.amount < 0 {
		*known = spending{w.budget, remainder{amount: w.budget}.lessAll(x.Val[last+1 : w.hi])}
	}
	weight, rest := x.Val[last], x.spent[i].restOf(w.budget)
	if left := rest.value(); !(left > w.dust && left < weight-2*w.excess) {
		return false
	}
	kept := rest.leaves(weight)
	product, below := dotBelow(x.Col[w.lo:last], x.Val[w.lo:last], x.plain, boundary)
	if product += kept * boundary; !below || !(product > 1e-250 && product < 1e250) {
		return false
	}
	x.Val[last], x.whole[i], x.Ratio[i] = kept, weight, product/x.plain[i]
	return true
}

// spending remembers what the cut entries of a row leave of some budget.
type spending struct {
	budget float64
	rest   remainder
}

// restOf returns what they leave of another. Between budgets within a factor of two, the difference is exact.
func (s spending) restOf(budget float64) remainder {
	more := budget - s.budget
	sum := s.rest.amount + more
	part := sum - s.rest.amount
	return remainder{sum, s.rest.lost + ((s.rest.amount - (sum - part)) + (more - part))}
}

// recheckWhole reports whether row i has cut as many entries as it may, and each has a larger term than any that it keeps.
func (x *Sparse) recheckWhole(i int32, w window) bool {
	end, least, product := x.End[i], math.Inf(1), 0.0
	if float64(w.hi-end) != w.budget {
		return false
	}
	for k := end; k < w.hi; k++ {
		least = min(least, x.Val[k]*x.plain[x.Col[k]])
	}
	for lo := w.lo; lo < end; lo += wide.Chunk {
		part := 0.0
		for k := lo; k < min(lo+wide.Chunk, end); k++ {
			term := x.Val[k] * x.plain[x.Col[k]]
			if part += term; term > least {
				return false
			}
		}
		product += part
	}
	x.Ratio[i] = product / x.plain[i]
	return product > 1e-250 && product < 1e250
}

func allAbove(col []int32, key []float64, bound float64) bool {
	for ; len(col) >= 4; col = col[4:] {
		if key[col[0]] < bound || key[col[1]] < bound || key[col[2]] < bound || key[col[3]] < bound {
			return false
		}
	}
	for _, j := range col {
		if key[j] < bound {
			return false
		}
	}
	return true
}

// dotBelow returns the product with the key, as exact as [wide.Dot], unless a key is not below the bound.
func dotBelow(col []int32, val, key []float64, bound float64) (sum float64, below bool) {
	for lo := 0; lo < len(col); lo += wide.Chunk {
		hi, part := min(lo+wide.Chunk, len(col)), 0.0
		weights := val[lo:hi]
		for k, j := range col[lo:hi] {
			if key[j] > bound {
				return 0, false
			}
			part += weights[k] * key[j]
		}
		sum += part
	}
	return sum, true
}
