package ball

import "github.com/decycle-go/decycle/internal/wide"

// item is an entry that a row may cut.
type item struct {
	key        wide.Float
	weight     float64
	column, at int32
}

// before reports whether a is cut before b. Ties go the same way in every row, which favours acyclic choices.
func (a *item) before(b *item) bool {
	if a.key != b.key {
		return b.key.Less(a.key)
	}
	return a.column > b.column || (a.column == b.column && a.at > b.at)
}

// selection is one goroutine's room for choosing a row.
type selection struct {
	items     []item
	settled   []int32
	from, col []int32
	val       []float64 // nil for unit weights
	values    []float64
}

// spend moves to the front the items that the budget removes whole, and returns
// their number. Unless it counts items, what is left of the budget reduces the
// next one: to the weight returned, or not at all if that is 0.
func (sel *selection) spend(budget, tolerance float64, counts bool) (cut int, reduced float64) {
	items := sel.items
	limit := budget + budget*tolerance
	if cost(items, counts) <= limit {
		return len(items), 0
	}
	if budget == 0 {
		return 0, 0
	}
	cut = quickselect(items, limit, counts)
	if counts || cut == len(items) {
		return cut, 0
	}
	weight, left := items[cut].weight, remainder(budget, items[:cut])
	switch {
	case left >= weight:
		return cut + 1, 0
	case left <= weight*tolerance/128: // the dust of decimal fractions, as in 0.8 - 0.1 - 0.7
		return cut, 0
	}
	return cut, reduce(weight, left)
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

// remainder returns the budget less the items' weights, by compensated
// subtraction, so that it does not depend on the order they happen to be in.
func remainder(budget float64, items []item) float64 {
	lost := 0.0
	for k := range items {
		left := budget - items[k].weight
		lost += (budget - left) - items[k].weight
		budget = left
	}
	return budget + lost
}

// quickselect partly sorts the items, so that the longest run of first ones
// within the limit is in front, and then the next. It returns the run's length.
func quickselect(items []item, limit float64, counts bool) int {
	const short = 8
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
	for ; lo < hi; lo++ {
		first := lo
		for k := lo + 1; k < hi; k++ {
			if items[k].before(&items[first]) {
				first = k
			}
		}
		items[lo], items[first] = items[first], items[lo]
		if limit -= cost(items[lo:lo+1], counts); limit < 0 {
			break
		}
	}
	return lo
}

// partition splits the items round the median of three, and returns its place.
func partition(items []item) int {
	last := len(items) - 1
	a, b, c := last/4, last/2, last-last/4
	if items[b].before(&items[a]) {
		a, b = b, a
	}
	if items[c].before(&items[b]) {
		if b = c; items[b].before(&items[a]) {
			b = a
		}
	}
	items[b], items[last] = items[last], items[b]
	pivot, place := &items[last], 0
	for k := range last {
		if items[k].before(pivot) {
			items[k], items[place] = items[place], items[k]
			place++
		}
	}
	items[place], items[last] = items[last], items[place]
	return place
}
