package ball

import (
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// Late in a search, most long rows still cut the right entries. One read-only
// pass with the keys as plain floats shows that, at a tenth of the cost of a selection.

// flatten copies the key to plain floats, and reports whether rows can be rechecked with them.
func (x *sparseRows) flatten() bool {
	const least = 1e-100
	s := x.s
	if x.Val == nil || s.rule == Acyclic || s.rule == WholeEdges || s.limits.Pinned != nil {
		return false
	}
	x.plain = buffer.Resize(x.plain, len(s.key))
	for _, v := range s.live {
		if x.plain[v] = s.key[v].Float64(); x.plain[v] < least || x.plain[v] > 1/least {
			return false
		}
	}
	return true
}

// recheck reports whether row i is minimal with its last kept entry as the reduced one, and if so records
// its ratio. If the budget is new, the row must be mended, and that entry is reduced afresh.
func (x *sparseRows) recheck(i int32, w window, newBudget bool) bool {
	last := x.End[i] - 1
	if last < w.lo || (!newBudget && x.whole[i] == 0) {
		return false
	}
	boundary := x.plain[x.Col[last]]
	if !allAbove(x.Col[last+1:w.hi], x.plain, boundary) {
		return false
	}
	weight, kept := x.Val[last], x.Val[last]
	if newBudget {
		left := remainder{amount: w.budget}.lessAll(x.Val[last+1 : w.hi]).value()
		if !(left > weight*0x1p-51 && left < weight-2*w.excess) {
			return false
		}
		kept = reduce(weight, left)
	}
	product, below := dotBelow(x.Col[w.lo:last], x.Val[w.lo:last], x.plain, boundary)
	if product += kept * boundary; !below || !(product > 1e-200 && product < 1e200) {
		return false
	}
	if newBudget {
		x.Val[last], x.whole[i], x.dirty[i] = kept, weight, true
	}
	x.ratio[i] = product / x.plain[i]
	return true
}

func allAbove(col []int32, key []float64, bound float64) bool {
	for ; len(col) >= 4; col = col[4:] {
		if key[col[0]] <= bound || key[col[1]] <= bound || key[col[2]] <= bound || key[col[3]] <= bound {
			return false
		}
	}
	for _, j := range col {
		if key[j] <= bound {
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
			if key[j] >= bound {
				return 0, false
			}
			part += weights[k] * key[j]
		}
		sum += part
	}
	return sum, true
}
