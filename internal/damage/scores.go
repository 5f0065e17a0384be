package damage

import (
	"math"

	"github.com/decycle-go/decycle/internal/assemble"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
)

// ease returns the factor that turns uᵢ·vⱼ into the score of entry k, of which so much can be cut. A sum
// cuts the entries that score above 1, and a sum of squares cuts a share of each that equals its score.
func (in *instance) ease(k int32, weight float64) float64 {
	price := in.price(k)
	switch {
	case in.isPinned(k):
		return 0
	case in.squared:
		return 1 / (2 * price * (price * weight))
	}
	return 1 / price
}

// splitDiagonal returns the entries off the diagonal, and the loop of each vertex. The loops are
// set apart because a heavy one would slow every step of its row.
func (b *block) splitDiagonal() (*half, []loop) {
	n, entries := b.a.N(), len(b.a.Col)
	loops, ptr, rest := make([]loop, n), make([]int32, 1, n+1), pages.Make[int32](entries)[:0]
	defer pages.Release(rest)
	for i := range int32(n) {
		loops[i].room = b.target
		for k := b.a.Start[i]; k < b.a.End[i]; k++ {
			if b.a.Col[k] == i {
				loops[i] = b.loopAt(i, k)
			} else {
				rest = append(rest, k)
			}
		}
		ptr = append(ptr, int32(len(rest)))
	}
	var ease []float64
	if b.prices != nil || b.squared || b.whole {
		ease = pages.Make[float64](len(rest))
		for at, k := range rest {
			ease[at] = b.ease(k, b.weight(k))
		}
	}
	if len(rest) == entries {
		return newHalf(ptr, b.a.Col, b.a.Val, ease), loops
	}
	return newHalf(ptr, pages.Gather(b.a.Col, rest), pages.Gather(b.a.Val, rest), ease), loops
}

// loopAt describes entry k, the diagonal entry of row i.
func (b *block) loopAt(i, k int32) loop {
	l := loop{room: b.target - b.weight(k), weight: b.weight(k)}
	if b.fallsFreely(i, k) {
		// It is cheaper to cut the whole row than to let its diagonal fall further than this.
		l.weight = math.Abs(l.room)
		for other := b.a.Start[i]; other < b.a.End[i]; other++ {
			switch {
			case other == k:
			case b.isPinned(other):
				l.weight += 2 * b.weight(other)
			default:
				l.weight += 2 * b.weight(other) * b.price(other) / b.price(k)
			}
		}
	}
	l.ease = b.ease(k, l.weight)
	if b.symmetric {
		l.ease /= 2 // any other edge gains in two entries for the same cost
	}
	return l
}

func newHalf(ptr, col []int32, val, ease []float64) *half {
	n := len(ptr) - 1
	return &half{
		Rows: kernel.Rows{Start: ptr[:n], End: ptr[1:], Col: col, Val: val}, ease: ease,
		velocity: make([]float64, n), stiffness: make([]float64, n),
	}
}

func (h *half) transposed(machine *kernel.Machine) *half {
	t := assemble.Transpose(machine, h.End, h.Col, h.Val)
	var ease []float64
	if h.ease != nil {
		ease = assemble.Transpose(machine, h.End, h.Col, h.ease).Val
	}
	return newHalf(t.Ptr, t.Col, t.Val, ease)
}

// typicalEase returns the geometric mean over a sample of the entries that can be cut, or 1 if none is listed.
func (an *annealer) typicalEase() float64 {
	const samples = 1000
	logs, count := 0.0, 0.0
	for k := 0; k < len(an.rows.ease); k += len(an.rows.ease)/samples + 1 {
		if ease := an.rows.ease[k]; ease > 0 {
			logs, count = logs+math.Log(ease), count+1
		}
	}
	return math.Exp(logs / max(count, 1))
}

// eachScore calls visit with every entry k of the block, its row and its score.
func (an *annealer) eachScore(visit func(i, k int32, score float64)) {
	for i := range int32(an.a.N()) {
		offDiagonal := an.rows.Start[i]
		for k := an.a.Start[i]; k < an.a.End[i]; k++ {
			j, ease := an.a.Col[k], an.loops[i].ease
			if j != i {
				ease = 1
				if an.rows.ease != nil {
					ease = an.rows.ease[offDiagonal]
				}
				offDiagonal++
			}
			visit(i, k, an.u[i]*an.v[j]*ease)
		}
	}
}
