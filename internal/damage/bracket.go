package damage

// A point is on the graph of a falling function.
type point struct{ x, y float64 }

// A bracket closes in on where a falling function crosses a level, by the Illinois form of regula falsi.
type bracket struct {
	level float64
	// above has the lower x.
	above, below point
	// streak counts the moves of one end in a row: up for below, and down for above.
	streak int
}

// next returns the x to try.
func (b *bracket) next() float64 {
	share := (b.level - b.below.y) / (b.above.y - b.below.y)
	if !(share > 0 && share < 1) {
		share = 0.5
	}
	return b.below.x - share*(b.below.x-b.above.x)
}

// moveBelow replaces that end. If the other stays twice in a row it counts half, or it might stay for ever.
func (b *bracket) moveBelow(p point) {
	if b.streak > 0 {
		b.above.y = (b.above.y + b.level) / 2
	}
	b.below, b.streak = p, max(b.streak, 0)+1
}

// moveAbove is the same for the other end.
func (b *bracket) moveAbove(p point) {
	if b.streak < 0 {
		b.below.y = (b.below.y + b.level) / 2
	}
	b.above, b.streak = p, min(b.streak, 0)-1
}
