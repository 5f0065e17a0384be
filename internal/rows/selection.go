package rows

import (
	"math/bits"

	"github.com/decycle-go/decycle/internal/wide"
)

// item is an entry that a row may cut.
type item struct {
	key    wide.Float
	place  uint64 // its column, then its place in the matrix
	weight float64
}

func (a *item) column() int32 { return int32(a.place >> 32) }

func (a *item) at() int32 { return int32(uint32(a.place)) }

// before returns 1 if a is cut before b, or else 0, without a branch. Ties go
// the same way in every row, which favours acyclic choices.
func (a *item) before(b *item) int {
	_, tie := bits.Sub64(b.place, a.place, 0)
	return int(b.key.Borrow(a.key, tie))
}

// selection is one goroutine's room for choosing a row.
type selection struct {
	items []item
	// The first so many items are cut. The next is reduced to the given weight, or not at all if that is 0.
	cut     int
	reduced float64

	entries []int32
	keys    [shortRow]float64
}

// spend moves to the front the items that the window's budget removes whole.
// Unless it counts items, what is left of it reduces the next one.
func (sel *selection) spend(w window, counts bool) {
	items, limit := sel.items, w.budget+w.excess
	sel.cut, sel.reduced = 0, 0
	switch {
	case cost(items, counts) <= limit:
		sel.cut = len(items)
	case limit > 0:
		sel.cut = quickselect(items, limit, counts)
	}
	if counts || sel.cut == len(items) {
		return
	}
	rest := remainder{amount: w.budget}
	for k := range items[:sel.cut] {
		rest = rest.less(items[k].weight)
	}
	switch weight, left := items[sel.cut].weight, rest.value(); {
	case left >= weight:
		sel.cut++
	case left > w.dust:
		sel.reduced = rest.leaves(weight)
	}
}

func cost(items []item, counts bool) float64 {
	if counts {
		return float64(len(items))
	}
	sum := 0.0
	for k := range items {
		sum += items[k].weight
	}
	return sum
}

// remainder is a budget under compensated subtraction, so that what is left
// does not depend on the order that the entries happen to be in.
type remainder struct{ amount, lost float64 }

func (r remainder) less(weight float64) remainder {
	left := r.amount - weight
	return remainder{left, r.lost + ((r.amount - left) - weight)}
}

// lessAll takes the odd weights from a second copy of the amount, so that two subtractions run at once.
func (r remainder) lessAll(weights []float64) remainder {
	whole, odd := r.amount, remainder{amount: r.amount}
	for ; len(weights) >= 2; weights = weights[2:] {
		r, odd = r.less(weights[0]), odd.less(weights[1])
	}
	spent := remainder{amount: whole}.less(odd.amount)
	r = r.less(spent.amount)
	r.lost += odd.lost - spent.lost
	for _, weight := range weights {
		r = r.less(weight)
	}
	return r
}

func (r remainder) value() float64 { return r.amount + r.lost }

// leaves returns what r leaves of a weight. It keeps its digits when that is little, or rounding would choose the row.
func (r remainder) leaves(weight float64) float64 { return reduce(reduce(weight, r.amount), r.lost) }

// quickselect partly sorts the items, so that the longest run of first ones
// within the limit is in front, and then the next. It returns the run's length.
func quickselect(items []item, limit float64, counts bool) int {
	lo, hi := 0, len(items)
	for hi-lo > short {
		pivot := lo + partition(items[lo:hi])
		ahead := cost(items[lo:pivot], counts)
		switch through := ahead + cost(items[pivot:pivot+1], counts); {
		case ahead > limit:
			hi = pivot
		case through > limit:
			return pivot
		default:
			limit, lo = limit-through, pivot+1
		}
	}
	sortShort(items[lo:hi])
	for ; lo < hi; lo++ {
		if limit -= cost(items[lo:lo+1], counts); limit < 0 {
			break
		}
	}
	return lo
}

// short is the length up to which comparing every pair, with no branch to mispredict, is quickest.
const short = 12

func sortShort(items []item) {
	var ranks [short]int
	var unsorted [short]item
	for a := range items {
		unsorted[a] = items[a]
		it, rank := items[a], a
		for b := range items[:a] {
			ahead := it.before(&items[b])
			ranks[b] += ahead
			rank -= ahead
		}
		ranks[a] = rank
	}
	for a := range items {
		items[ranks[a]] = unsorted[a]
	}
}

// partition splits the items round the median of three, and returns its place.
func partition(items []item) int {
	last := len(items) - 1
	a, b, c := last/4, last/2, last-last/4
	if items[b].before(&items[a]) == 1 {
		a, b = b, a
	}
	if items[c].before(&items[b]) == 1 {
		if b = c; items[b].before(&items[a]) == 1 {
			b = a
		}
	}
	pivot, place := items[b], 0
	items[b] = items[last]
	for k := range last {
		it := items[k]
		items[k], items[place] = items[place], it
		place += it.before(&pivot)
	}
	items[last], items[place] = items[place], pivot
	return place
}
