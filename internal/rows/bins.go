package rows

import (
	"slices"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

const (
	binCount = 64
	// longRow is the length from which counting a row into bins beats selecting from all of it.
	longRow = 48
)

// bins grades the live vertices by key into groups of about equal size. One
// pass over a long row then finds the bin in which its budget runs out, and
// only that bin's entries need comparing.
type bins struct {
	usable bool
	of     []uint8
	sample []wide.Float
}

func (b *bins) assign(live []int32, key []wide.Float) {
	const perBin = 4
	b.of, b.sample = buffer.Resize(b.of, len(key)), buffer.Resize(b.sample, binCount*perBin)
	for k := range b.sample {
		b.sample[k] = key[live[k*len(live)/len(b.sample)]]
	}
	slices.SortFunc(b.sample, wide.Float.Compare)
	for _, v := range live {
		bin := 0
		for half := binCount / 2; half > 0; half /= 2 {
			bin += half * int(b.sample[(bin+half)*perBin].Borrow(key[v], 0))
		}
		b.of[v] = uint8(bin)
	}
}

// Ranker sorts vertices roughly, in storage that it reuses.
type Ranker struct {
	bins
	sorted []int32
}

// Ascending returns the live vertices in about the order of their keys, in linear time.
func (b *Ranker) Ascending(live []int32, key []wide.Float) []int32 {
	b.sorted = append(b.sorted[:0], live...)
	if len(live) <= 4*binCount {
		slices.SortFunc(b.sorted, func(u, v int32) int { return key[u].Compare(key[v]) })
		return b.sorted
	}
	b.assign(live, key)
	var next [binCount + 1]int32
	for _, v := range live {
		next[b.of[v]+1]++
	}
	for bin := range binCount {
		next[bin+1] += next[bin]
	}
	for _, v := range live {
		b.sorted[next[b.of[v]]] = v
		next[b.of[v]]++
	}
	return b.sorted
}

// narrow shrinks the window of row i to the entries that are in the deciding
// bin or on the wrong side of it.
func (x *Sparse) narrow(i int32, w *window) {
	of, deciding := x.bins.of, x.decidingBin(w)
	move := x.farOff(i, w, deciding)
	if move {
		x.End[i] = x.partition(w.lo, w.hi, of, deciding)
	}
	lo, hi := x.End[i], x.End[i]
	for k := lo - 1; k >= w.lo && !move; k-- {
		if of[x.Col[k]] >= deciding {
			lo--
			x.swap(k, lo)
		}
	}
	for k, column := range x.Col[hi:w.hi] {
		if of[column] <= deciding {
			x.swap(x.End[i]+int32(k), hi)
			hi++
		}
	}
	if x.Val == nil {
		w.budget -= float64(w.hi - hi)
	} else {
		w.budget = remainder{amount: w.budget}.lessAll(x.Val[hi:w.hi]).value()
	}
	w.lo, w.hi = lo, hi
}

// farOff reports whether a sample of row i has an entry on the wrong side of the deciding bin.
func (x *Sparse) farOff(i int32, w *window, deciding uint8) bool {
	const samples = 16
	wrong := int32(0)
	for k := w.lo; k < w.hi; k += (w.hi - w.lo) / samples {
		bin := x.bins.of[x.Col[k]]
		wrong += step(bin != deciding) & (step(bin > deciding) ^ step(k >= x.End[i]))
	}
	return wrong > 0
}

// decidingBin returns the highest bin that the window's budget cannot remove whole, or the lowest.
func (x *Sparse) decidingBin(w *window) uint8 {
	var cost [binCount]float64
	of, columns := x.bins.of, x.Col[w.lo:w.hi]
	if x.Val == nil {
		for _, column := range columns {
			cost[of[column]%binCount]++
		}
	} else {
		for k, weight := range x.Val[w.lo:w.hi] {
			cost[of[columns[k]]%binCount] += weight
		}
	}
	bin := uint8(binCount - 1)
	for spent := cost[bin]; bin > 0 && spent <= w.budget+w.excess; spent += cost[bin] {
		bin--
	}
	return bin
}
