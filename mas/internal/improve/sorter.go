package improve

import (
	"cmp"
	"slices"

	"github.com/decycle-go/decycle/internal/buffer"
)

// sorter holds the buffers for sorting arcs by point.
type sorter struct {
	arcs   []arc
	counts []int32
}

// refresh reads the points of the arcs and sorts them stably. It counts those left of a point, and its work.
func (s *sorter) refresh(arcs []arc, points []uint32, point uint32) (before, work int) {
	descents, last := 0, uint32(0)
	for k := range arcs {
		p := points[arcs[k].other]
		arcs[k].point = p
		before += int((uint64(p) - uint64(point)) >> 63)
		descents += int((uint64(p) - uint64(last)) >> 63)
		last = p
	}
	work = 35 + 5*len(arcs) + 12*descents
	if descents == 0 {
		return before, work
	}
	if len(arcs) > 32 && 4*descents > len(arcs) {
		s.spread(arcs)
		work += 4 * len(arcs)
	}
	shifts := 0
	for k := 1; k < len(arcs); k++ {
		if arcs[k-1].point <= arcs[k].point {
			continue
		}
		a, j := arcs[k], k
		for ; j > 0 && arcs[j-1].point > a.point; j-- {
			arcs[j] = arcs[j-1]
		}
		arcs[j] = a
		shifts += k - j
		if shifts > 64*len(arcs) {
			slices.SortFunc(arcs, func(a, b arc) int {
				return cmp.Or(cmp.Compare(a.point, b.point), cmp.Compare(b.change, a.change))
			})
			return before, work + 150*len(arcs)
		}
	}
	return before, work + shifts/2
}

// spread sorts the arcs roughly, into as many even buckets as there are arcs.
func (s *sorter) spread(arcs []arc) {
	n := uint64(len(arcs))
	s.arcs, s.counts = append(s.arcs[:0], arcs...), buffer.Resize(s.counts, len(arcs)+1)
	counts := s.counts
	clear(counts)
	for k := range arcs {
		counts[uint64(arcs[k].point)*n>>32+1]++
	}
	sum := int32(0)
	for b, count := range counts {
		sum += count
		counts[b] = sum
	}
	for _, a := range s.arcs {
		b := uint64(a.point) * n >> 32
		arcs[counts[b]] = a
		counts[b]++
	}
}
