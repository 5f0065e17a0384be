package improve

import (
	"math"
	"math/bits"

	"github.com/decycle-go/decycle/internal/kernel"
)

// bins chooses a point for a vertex with many neighbours, with no sorting. It gathers
// them into bins by the leading bits of their distance from it, and prices only the borders between bins.
type bins struct {
	// Side 0 is left of the vertex, and side 1 right. A bin holds what the cut gains when the vertex passes it rightward.
	changes [2 * binsPerSide]float32
	used    [2 * binsPerSide / 64]uint64
}

// A bin is named by the exponent and the first fractionBits of half a distance as a float32. Those lie from 1 to 2³¹.
const (
	fractionBits = 3
	binsPerSide  = 32 << fractionBits
	binShift     = 23 - fractionBits
	firstBin     = 127 << fractionBits
)

func (b *bins) gather(of *kernel.Neighbours, here int32, sign float32) {
	weights := of.Weights[of.From:of.To]
	for k, point := range of.Points[of.From:of.To] {
		distance := math.Float32bits(float32((point>>1 - here>>1) | 1))
		bin := (distance>>binShift-firstBin)%binsPerSide + (distance>>31^1)*binsPerSide
		b.changes[bin] += sign * weights[k]
		b.used[bin/64] |= 1 << (bin % 64)
	}
}

// best returns the cheapest border, less the noise. Among equals it goes furthest to one side, which makes room for others.
func (b *bins) best(c *kernel.Choice, here int32, favoured int, noise *[2 * binsPerSide]float32) int32 {
	b.gather(&c.After, here, 1)
	b.gather(&c.Before, here, -1)
	otherLeast, otherStop := b.scan(1-favoured, false, noise)
	least, stop := b.scan(favoured, true, noise)
	side := favoured
	if otherLeast < least {
		stop, side = otherStop, 1-favoured
	}
	if stop == 0 {
		return here
	}
	half := int64(math.Float32frombits(uint32(stop+firstBin) << binShift))
	half = (half - 1 - half>>23) * int64(2*side-1) // short of any neighbour that rounds to the border
	// The step keeps the vertices at the ends of the line apart.
	end := span + span/2 + int64(c.Step)
	return int32(min(max(int64(here)+2*half, -end), end))
}

// scan empties the bins of one side, and returns the least price of passing
// some of them, with the bin at whose near border to stop; 0 means to stay.
func (b *bins) scan(side int, far bool, noise *[2 * binsPerSide]float32) (least float32, stop int) {
	const words = binsPerSide / 64
	price, sign, level := noise[0], float32(2*side-1), far
	for word := side * words; word < (side+1)*words; word++ {
		for rest := b.used[word]; rest != 0; rest &= rest - 1 {
			bin := word*64 + bits.TrailingZeros64(rest)
			if level {
				stop = bin % binsPerSide
			}
			price += sign * b.changes[bin]
			b.changes[bin] = 0
			drawn := price - noise[bin]
			level = drawn < least || (far && drawn == least)
			if level {
				least, stop = drawn, bin%binsPerSide+1
			}
		}
		b.used[word] = 0
	}
	return least, stop
}
