package damage

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/eigen"
)

// cutAgainst lowers kept until (Xv)ᵢ ≤ target·vᵢ in every row, at the least cost for that row.
// It returns nil if v cannot be raised to leave room for the pinned entries.
func (in *instance) cutAgainst(v, kept []float64) *cut {
	v = slices.Clone(v)
	if in.prices != nil && !in.makeRoomForPins(v) {
		return nil
	}
	t := trimmer{instance: in, v: v, kept: kept}
	for i := range int32(len(v)) {
		t.trim(i)
	}
	return &cut{kept: kept, cost: in.cost(kept), witness: eigen.Vector{Frac: v}}
}

// makeRoomForPins raises v, by Gauss–Seidel sweeps, until each row meets the target with its pinned entries alone.
func (in *instance) makeRoomForPins(v []float64) bool {
	const mostSweeps, tolerance = 200, 1e-14
	for range mostSweeps {
		raised := false
		for i := range int32(len(v)) {
			load, room := 0.0, in.target
			for k := in.a.Start[i]; k < in.a.End[i]; k++ {
				switch j := in.a.Col[k]; {
				case in.fallsFreely(i, k):
					room = math.Inf(1)
				case !in.isPinned(k):
				case j == i:
					room -= in.weight(k)
				default:
					load += in.weight(k) * v[j]
				}
			}
			if load > 0 && load > room*v[i]*(1+tolerance) {
				v[i], raised = load/room, true
			}
			if v[i] < 0 || v[i] > widest*widest {
				return false
			}
		}
		if !raised {
			return true
		}
	}
	return false
}

// A trimmer cuts rows against v.
type trimmer struct {
	*instance
	v, kept []float64
	free    []candidate // of the row in hand
}

// A candidate is an entry that may be cut.
type candidate struct {
	k int32
	// load is what it adds to its row's product with v.
	load float64
	// rank orders the entries of a row: the highest gains most for its cost.
	rank float64
}

// trim brings row i to the target.
func (t *trimmer) trim(i int32) {
	load, size := 0.0, 0.0
	for k := t.a.Start[i]; k < t.a.End[i]; k++ {
		term := t.kept[k] * t.v[t.a.Col[k]]
		load, size = load+term, size+math.Abs(term)
	}
	room := t.target * t.v[i]
	if load <= room || t.whole && load-room <= rounding*size {
		return
	}
	t.free = t.free[:0]
	diagonal := int32(-1)
	room -= rounding * math.Abs(room)
	for k := t.a.Start[i]; k < t.a.End[i]; k++ {
		vj := t.v[t.a.Col[k]]
		if t.fallsFreely(i, k) {
			diagonal = k
		}
		if t.isPinned(k) || k == diagonal {
			room -= t.kept[k] * vj
		} else if t.kept[k] > 0 {
			t.free = append(t.free, candidate{k, t.kept[k] * vj, vj * t.ease(k, t.kept[k])})
		}
	}
	if t.squared {
		t.shrink(i, room, diagonal)
	} else {
		t.drop(i, room, diagonal)
	}
	if diagonal >= 0 {
		t.lowerDiagonal(i, diagonal)
	}
}

// rounding is the share of a row's product that is left unused, so that its error cannot matter.
const rounding = 0x1p-50

// drop keeps the candidates of lowest rank that fit in the room. A diagonal entry that
// falls freely is cheaper than those that rank below it, so they stay in any case.
func (t *trimmer) drop(i int32, room float64, diagonal int32) {
	open := t.free
	if diagonal >= 0 {
		below, _, load := partition(open, t.v[i]*t.ease(diagonal, 0))
		open, room = open[below:], room-load
	}
	// This is quickselect by weight. It only ever adds up what stays, so large cuts cost no digits.
	for len(open) > 0 {
		below, through, load := partition(open, open[len(open)/2].rank)
		if load > room && below > 0 {
			t.remove(i, open[below:])
			open = open[:below]
			continue
		}
		room -= load
		for at := below; at < through; at++ {
			if c := open[at]; c.load > room {
				t.keepPart(i, c, max(0, room))
				t.remove(i, open[at+1:])
				return
			}
			room -= open[at].load
		}
		open = open[through:]
	}
}

// partition puts the candidates that rank below the pivot first, and those that equal it next. It
// returns where those two groups end, and the load of the first.
func partition(cs []candidate, pivot float64) (below, through int, load float64) {
	for above := len(cs); through < above; {
		switch c := cs[through]; {
		case c.rank < pivot:
			cs[below], cs[through] = c, cs[below]
			below, through, load = below+1, through+1, load+c.load
		case c.rank > pivot:
			above--
			cs[through], cs[above] = cs[above], c
		default:
			through++
		}
	}
	return below, through, load
}

func (t *trimmer) remove(i int32, cs []candidate) {
	for _, c := range cs {
		t.set(t.kept, i, c.k, 0)
	}
}

func (t *trimmer) keepPart(i int32, c candidate, load float64) {
	if t.whole {
		load = 0
	}
	t.set(t.kept, i, c.k, t.kept[c.k]*(load/c.load))
}

// shrink keeps the share max(0, 1 − λ·rank) of each candidate, for the λ that fills the room. The
// load is convex and piecewise linear in λ, so Newton's method from 0 ends when no more entries drop out.
func (t *trimmer) shrink(i int32, room float64, diagonal int32) {
	diagonalSlope := 0.0
	if diagonal >= 0 {
		diagonalSlope = t.v[i] * (t.v[i] * t.ease(diagonal, 1))
	}
	var lambda float64
	open := t.free
	for {
		load, slope := 0.0, diagonalSlope
		for _, c := range open {
			load, slope = load+c.load, slope+c.load*c.rank
		}
		lambda = max(0, (load-room)/slope)
		below, _, _ := partition(open, 1/lambda)
		if below == len(open) {
			break
		}
		t.remove(i, open[below:])
		open = open[:below]
	}
	load := 0.0
	for _, c := range open {
		load += c.load * (1 - lambda*c.rank)
	}
	// Where nearly all is cut, 1 − λ·rank has few right digits.
	correction := 1.0
	if diagonal < 0 && load > room {
		correction = max(0, room) / load
	}
	for _, c := range open {
		t.set(t.kept, i, c.k, t.kept[c.k]*(1-lambda*c.rank)*correction)
	}
}

// lowerDiagonal lets the diagonal entry take whatever the rest of its row left over.
func (t *trimmer) lowerDiagonal(i, diagonal int32) {
	rest := 0.0
	for k := t.a.Start[i]; k < t.a.End[i]; k++ {
		if k != diagonal {
			rest += t.kept[k] * t.v[t.a.Col[k]]
		}
	}
	rest /= t.v[i]
	if highest := t.target - rest; t.kept[diagonal] > highest {
		t.kept[diagonal] = highest - rounding*rest
	}
}
