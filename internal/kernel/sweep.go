package kernel

// MinimalRows sets b to the transpose of columns, restricted to the distinct
// columns listed in order, less the first budget[i] entries that row i has in that
// order. It sweeps the columns once for each 64 rows, changes neither argument and
// does not allocate.
func (b *Bits) MinimalRows(columns *Bits, order []int32, budget []uint16) {
	clear(b.swept)
	for block := range b.panels {
		b.machine.level.sweep(b.swept, columns.panel(block), order, budget[64*block:min(64*block+64, b.n)])
		for p := range b.panels {
			b.machine.level.transposeTile(b.tile(block, p), (*[64]uint64)(b.swept[64*p:]))
		}
	}
}

// sweepGeneric sets kept[j] to columns[j] for each j in order, but clears bit i the first budget[i] times it is set.
//
// The 64 counters are bit-sliced: plane p holds bit p of each. They count down, and
// the borrow out of the top plane marks a row that has met one entry more than its budget.
func sweepGeneric(kept, columns []uint64, order []int32, budget []uint16) {
	var counters, planes [64]uint64
	for i, b := range budget {
		counters[i] = uint64(b)
	}
	transposeTileGeneric(&planes, &counters)
	p0, p1, p2, p3, p4, p5 := planes[0], planes[1], planes[2], planes[3], planes[4], planes[5]
	upper := planes[6:16]
	for len(upper) > 0 && upper[len(upper)-1] == 0 {
		upper = upper[:len(upper)-1]
	}
	var spent uint64
	for _, j := range order {
		borrow := columns[j]
		p0, borrow = p0^borrow, borrow&^p0
		p1, borrow = p1^borrow, borrow&^p1
		p2, borrow = p2^borrow, borrow&^p2
		p3, borrow = p3^borrow, borrow&^p3
		p4, borrow = p4^borrow, borrow&^p4
		p5, borrow = p5^borrow, borrow&^p5
		for p, plane := range upper {
			upper[p], borrow = plane^borrow, borrow&^plane
		}
		spent |= borrow
		kept[j] = columns[j] & spent
	}
}
