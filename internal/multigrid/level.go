package multigrid

import (
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
)

// level is the system (I - S)z = b, where S = L + U is not negative and has no diagonal.
// Each row holds its entries of the lower triangle L, and then from its middle those of U.
type level struct {
	kernel.Rows
	middle  []int32
	entries int
	leak    []float64 // 1 less the sum of each row
	inverse []float64 // of each pivot of the incomplete factors

	coarse *level    // nil on the last level
	group  []int32   // each row's row there, or none
	weight []float64 // and its share in that row

	b, z, residual []float64 // scratch
}

func (l *level) size() int { return len(l.middle) }

// raiseLeak gives row i at least so much leak, by adding to its diagonal. It returns the factor that makes that 1 again.
func (l *level) raiseLeak(i int, least float64) (factor float64) {
	if l.leak[i] >= least {
		return 1
	}
	factor = 1 / (1 + (least - l.leak[i]))
	l.leak[i] = least * factor
	for k := l.Start[i]; k < l.End[i]; k++ {
		l.Val[k] *= factor
	}
	return factor
}

// sweep solves each row in turn for its entry of z, forwards and then backwards. It only adds, so small entries keep their digits.
func (l *level) sweep(z, b []float64) {
	col, val, partial := l.Col, l.Val, l.residual
	for i, middle := range l.middle {
		sum := b[i]
		for k := l.Start[i]; k < middle; k++ {
			sum += val[k] * z[col[k]]
		}
		partial[i] = sum
		for k := middle; k < l.End[i]; k++ {
			sum += val[k] * z[col[k]]
		}
		z[i] = sum
	}
	for i := len(z) - 1; i >= 0; i-- {
		sum := partial[i]
		for k := l.middle[i]; k < l.End[i]; k++ {
			sum += val[k] * z[col[k]]
		}
		z[i] = sum
	}
}

// factor finds the pivots D of the incomplete factors (D - L)D⁻¹(D - U). Where a row has a single entry in U, and that
// row reads it back, the pivot allows for the round trip. So the factors of paths and trees are exact.
func (l *level) factor() {
	const leastPivot = 0.01 // one that all but vanishes is left to the coarser levels
	parent, back := l.group, l.residual
	for i, middle := range l.middle {
		pivot := 1.0
		for k := l.Start[i]; k < middle; k++ {
			if j := l.Col[k]; parent[j] == int32(i) {
				pivot -= l.Val[k] * back[j]
			}
		}
		l.inverse[i], parent[i] = 1/max(pivot, leastPivot), none
		if l.End[i] == middle+1 {
			parent[i], back[i] = l.Col[middle], l.Val[middle]*l.inverse[i]
		}
	}
}

// smooth replaces a residual by the correction that the incomplete factors give for it.
func (l *level) smooth(r []float64) {
	start, middles, end, col, val, inverse := l.Start[:len(r)], l.middle[:len(r)], l.End[:len(r)], l.Col, l.Val[:len(l.Col)], l.inverse[:len(r)]
	for i, sum := range r {
		for k := start[i]; k < middles[i]; k++ {
			sum += val[k] * r[col[k]]
		}
		r[i] = sum * inverse[i]
	}
	for i := len(r) - 1; i >= 0; i-- {
		sum := 0.0
		for k := middles[i]; k < end[i]; k++ {
			sum += val[k] * r[col[k]]
		}
		r[i] += sum * inverse[i]
	}
}

// multiply sets dst to (I - S)z.
func (l *level) multiply(machine *kernel.Machine, dst, z []float64) {
	machine.MulRows(dst, z, l.Rows)
	machine.Combine(dst, z, -1, 1)
}

// cycle sets z to a rough solution for b: that of the coarser level, smoothed. It returns the entries that it read.
func (l *level) cycle(machine *kernel.Machine, z, b []float64) (work int) {
	c := l.coarse
	if c == nil {
		copy(z, b)
		l.smooth(z)
		return l.entries
	}
	clear(c.b)
	for i, group := range l.group {
		if group != none {
			c.b[group] += l.weight[i] * b[i]
		}
	}
	work = 2*l.entries + c.cycle(machine, c.z, c.b)
	// Constant pieces fit a smooth error poorly, and that adds up over the levels. A second cycle makes up for it where it is cheap.
	if c.coarse != nil && 3*c.entries <= l.entries {
		c.multiply(machine, c.residual, c.z)
		machine.Combine(c.b, c.residual, 1, -1)
		again := l.residual[:c.size()]
		work += c.entries + c.cycle(machine, again, c.b)
		machine.Combine(c.z, again, 1, 1)
	}
	for i, group := range l.group {
		z[i] = 0
		if group != none {
			z[i] = c.z[group]
		}
	}
	l.multiply(machine, l.residual, z)
	machine.Combine(l.residual, b, -1, 1)
	l.smooth(l.residual)
	machine.Combine(z, l.residual, 1, 1)
	return work
}

// resize empties the level, with room for so many rows and entries.
func (l *level) resize(n, entries int) {
	l.Start, l.middle, l.End = buffer.Resize(l.Start, n), buffer.Resize(l.middle, n), buffer.Resize(l.End, n)
	l.Col, l.Val, l.leak = buffer.Resize(l.Col, entries), buffer.Resize(l.Val, entries), buffer.Resize(l.leak, n)
	l.b, l.z, l.residual = buffer.Resize(l.b, n), buffer.Resize(l.z, n), buffer.Resize(l.residual, n)
	l.inverse, l.group = buffer.Resize(l.inverse, n), buffer.Resize(l.group, n)
	l.entries, l.coarse = 0, nil
}

// open adds row i with room for so many entries, and returns the first and last place of that room.
func (l *level) open(i int32, entries int) (lo, hi int32) {
	l.Start[i] = int32(l.entries)
	l.entries += entries
	l.End[i] = int32(l.entries)
	return l.Start[i], l.End[i] - 1
}

// put adds an entry to row i, at the front of the room if it is in L and at the back if not, and returns the room that is left.
// It writes both places, since a branch would be mispredicted half the time.
func (l *level) put(i, lo, hi, column int32, value float64) (_, _ int32) {
	l.Col[lo], l.Val[lo], l.Col[hi], l.Val[hi] = column, value, column, value
	lower := int32(uint32(column-i) >> 31)
	return lo + lower, hi - 1 + lower
}
