package rows

import "github.com/decycle-go/decycle/internal/wide"

// shortRow is the length up to which a row is kept fully sorted. From one key to the next
// few of its entries change places, so sorting by insertion is little more than a check.
const shortRow = 24

// minimizeShort is minimizeRow for a short row whose keys are near its own in size, and reports whether it is one.
func (x *Sparse) minimizeShort(i int32, w window, sel *selection) bool {
	start, before := x.Start[i], x.End[i]
	if w.hi-start > shortRow {
		return false
	}
	col, val, entry := x.Col[start:w.hi], x.Val[start:w.hi], x.Entry[start:w.hi]
	keys, counts := sel.keys[:len(col)], x.ball.Rule == WholeEdges
	if !wide.Relative(keys, col, x.key, i) {
		return false
	}
	if counts {
		for k, weight := range val {
			keys[k] *= weight
		}
	}
	pinned, crossed, reduced := int(w.lo-start), false, int32(-1)
	if before > w.lo {
		reduced = x.Entry[before-1]
	}
	for k := pinned + 1; k < len(keys); k++ {
		for j := k; j > pinned && (keys[j] < keys[j-1] || (keys[j] == keys[j-1] && col[j] < col[j-1])); j-- {
			keys[j], keys[j-1], col[j], col[j-1] = keys[j-1], keys[j], col[j-1], col[j]
			val[j], val[j-1], entry[j], entry[j-1] = val[j-1], val[j], entry[j-1], entry[j]
			crossed = crossed || j == int(before-start)
		}
	}
	end, sum := len(keys), 0.0
	if counts {
		end -= int(min(w.budget, float64(end-pinned)))
		for _, term := range keys[:end] {
			sum += term
		}
	} else {
		left := remainder{amount: w.budget}
		for ; end > pinned && val[end-1] <= left.value()+w.excess; end-- {
			left = left.less(val[end-1])
		}
		if end > pinned && left.value() > w.dust {
			x.whole[i], val[end-1] = val[end-1], left.leaves(val[end-1])
		}
		for k, key := range keys[:end] {
			sum += val[k] * key
		}
	}
	x.End[i] = start + int32(end)
	x.moved[i] = crossed || x.End[i] != before || x.whole[i] > 0 && entry[end-1] != reduced
	if x.Ratio[i] = sum; !(sum > 1e-280 && sum < 1e280) {
		x.Ratio[i] = x.ratioOf(i)
	}
	return true
}
