package improve

import (
	"math"
	"math/bits"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// sifter moves vertices to better places with no sorting and no memory for each edge. It gathers a vertex's
// neighbours into bins by the leading bits of their distance from it, and prices only the borders between bins.
type sifter struct {
	g      *digraph.Graph
	points []uint32
	// Side 0 is left of the vertex, and side 1 right. A bin holds what the cut gains when the vertex passes it rightward.
	bins [2 * binsPerSide]float64
	used [2 * binsPerSide / 64]uint64
	sink uint32 // keeps the reads of warm
}

// A bin is named by the exponent and the first fractionBits of a distance as a float32. Distances lie from 1 to 2³¹.
const (
	fractionBits = 3
	binsPerSide  = 32 << fractionBits
	binShift     = 23 - fractionBits
	firstBin     = 127 << fractionBits
)

// Sift improves the order in the given number of sweeps. The graph may be any multigraph without pins or budgets.
func Sift(g *digraph.Graph, order []int32, sweeps int, m *meter.Meter) {
	s := &sifter{g: g, points: pages.Make[uint32](len(order))}
	var sorter digraph.Sorter
	for sweep := 0; sweep < sweeps && !m.Done(); sweep++ {
		// The margins let a vertex pass the outermost bin.
		spacing := max(1, 1<<30/uint32(len(order)))
		for p, v := range order {
			s.points[v] = 1<<30 + uint32(p)*spacing
		}
		for v := range int32(len(order)) {
			if v%warmBatch == 0 && len(order) >= warmFrom {
				s.warm(v, min(v+warmBatch, int32(len(order))))
			}
			s.move(v, sweep%2)
		}
		sorter.ByPoint(s.points, order)
		m.Spend(10 * g.M())
	}
}

// Past warmFrom vertices, each look at a neighbour misses the cache. Plain
// reads beforehand let those misses overlap, which the loops that follow do not.
const warmFrom, warmBatch = 1 << 17, 16

func (s *sifter) warm(first, end int32) {
	points, sink := s.points, s.sink
	for _, rows := range [2]*csr.Rows{&s.g.Out, &s.g.In} {
		for _, u := range rows.Col[rows.Start[first]:rows.End[end-1]] {
			sink += points[u]
		}
	}
	s.sink = sink
}

func (s *sifter) gather(rows *csr.Rows, v int32, sign float64) {
	points, here := s.points, s.points[v]
	for k, u := range digraph.Ends(rows, v) {
		distance := math.Float32bits(float32(int32(points[u]-here) | 1))
		bin := (distance>>binShift-firstBin)%binsPerSide + (distance>>31^1)*binsPerSide
		s.bins[bin] += sign * digraph.WeightAt(rows, v, k)
		s.used[bin/64] |= 1 << (bin % 64)
	}
}

// move takes v to its cheapest border. Among equals it goes furthest to one side, which makes room for others.
func (s *sifter) move(v int32, favoured int) {
	s.gather(&s.g.Out, v, 1)
	s.gather(&s.g.In, v, -1)
	otherLeast, otherStop := s.scan(1-favoured, false)
	least, stop := s.scan(favoured, true)
	side := favoured
	if otherLeast < least {
		stop, side = otherStop, 1-favoured
	}
	if stop == 0 {
		return
	}
	distance := int64(math.Float32frombits(uint32(stop+firstBin) << binShift))
	distance = (distance - 1 - distance>>23) * int64(2*side-1) // short of any neighbour that rounds to the border
	// Staying inside the span of an int32 keeps distances meaningful.
	s.points[v] = uint32(min(max(int64(s.points[v])+distance, 1<<29+int64(v)%(1<<20)), 5<<29-1-int64(v)%(1<<20)))
}

// scan empties the bins of one side, and returns the least price of passing
// some of them, with the bin at whose near border to stop; 0 means to stay.
func (s *sifter) scan(side int, far bool) (least float64, stop int) {
	const words = binsPerSide / 64
	price, sign, level := 0.0, float64(2*side-1), far
	for word := side * words; word < (side+1)*words; word++ {
		for rest := s.used[word]; rest != 0; rest &= rest - 1 {
			bin := word*64 + bits.TrailingZeros64(rest)
			if level {
				stop = bin % binsPerSide
			}
			price += sign * s.bins[bin]
			s.bins[bin] = 0
			if level = price < least || (far && price == least); level {
				least, stop = price, bin%binsPerSide+1
			}
		}
		s.used[word] = 0
	}
	return least, stop
}
