package kernel

// Mul sets dst to b times x, by looking up sums of x over small sets of columns
// (the method of the four Russians). It only adds, so small entries lose nothing to cancellation.
func (b *Bits) Mul(dst, x []float64) {
	dst, x = dst[:b.n], x[:b.n]
	// A word costs about as much as two sparse entries.
	if workers := b.machine.workers(b.panels, 2*len(b.words)); workers > 1 {
		// Each piece builds its own tables, so there are few.
		b.machine.share(b.panels, workers, 2*workers, func(lo, hi int) { b.mulRows(dst[:min(64*hi, b.n)], x, 64*lo) })
		return
	}
	b.mulRows(dst, x, 0)
}

// mulRows computes dst[from:].
func (b *Bits) mulRows(dst, x []float64, from int) {
	clear(dst[from:])
	for p := range b.n / 64 {
		b.machine.level.mulPanel(dst[from:], b.panel(p)[from:], (*[64]float64)(x[64*p:]), 64)
	}
	if b.n%64 != 0 {
		var last [64]float64
		copy(last[:], x[b.n&^63:])
		b.machine.level.mulPanel(dst[from:], b.panel(b.panels - 1)[from:], &last, b.n%64)
	}
}

// mulPanelGeneric adds x[j] to dst[i] for each bit j of words[i].
func mulPanelGeneric(dst []float64, words []uint64, x *[64]float64) {
	var sums [8][256]float64
	for b := range sums {
		subsetSums(&sums[b], (*[8]float64)(x[8*b:]))
	}
	for i, w := range words[:len(dst)] {
		lo, hi := uint32(w), uint32(w>>32)
		dst[i] += (sums[0][uint8(lo)] + sums[1][uint8(lo>>8)] + sums[2][uint8(lo>>16)] + sums[3][lo>>24]) +
			(sums[4][uint8(hi)] + sums[5][uint8(hi>>8)] + sums[6][uint8(hi>>16)] + sums[7][hi>>24])
	}
}

// subsetSums sets sums[s] to the sum of x[j] over the bits j of s.
func subsetSums(sums *[256]float64, x *[8]float64) {
	var upper [32]float64
	for bit, v := range x[3:] {
		for s := range 1 << bit {
			upper[1<<bit+s] = upper[s] + v
		}
	}
	s1, s2, s4 := x[0], x[1], x[2]
	s3, s5, s6 := s1+s2, s1+s4, s2+s4
	s7 := s3 + s4
	for s, u := range &upper {
		t := (*[8]float64)(sums[8*s:])
		t[0], t[1], t[2], t[3], t[4], t[5], t[6], t[7] = u, u+s1, u+s2, u+s3, u+s4, u+s5, u+s6, u+s7
	}
}
