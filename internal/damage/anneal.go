package damage

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/decycle-go/decycle/internal/kernel"
)

// An annealer looks for a right vector v and a left vector u of the stable matrix X:
//
//	Xv = target·v,   Xᵀu = target·u,   xᵢⱼ = wᵢⱼ · kept(uᵢ·vⱼ·easeᵢⱼ).
//
// The score uᵢ·vⱼ·easeᵢⱼ is what cutting an entry gains over what it costs, and at a local optimum
// the entries that score above 1 go. The annealer replaces that step by a [kernel.SoftCut]. The
// softest one makes the problem convex, and it follows the solution as the cut sharpens.
//
// While the radius is too high the vectors grow, which cuts more. So no search for their scale is needed.
type annealer struct {
	*block
	machine *kernel.Machine
	// rows moves v, and columns moves u. In a symmetric block they are one, and so are u and v.
	rows, columns *half
	loops         []loop
	u, v          []float64

	cut kernel.SoftCut
	// barrier is a flow that enters every vertex, as in an interior-point method. It puts the errors of the
	// equations on the stable side, and keeps the vectors from fading where nothing is cut yet.
	barrier float64
	// slack is the barrier as a share of the mean flow that the cut is to remove.
	slack float64
	// salt makes each start break ties in its own way.
	salt uint64

	sum, slope []float64
	// These hold a sum for each chunk of vertices.
	flows, errors []float64
}

// A half is the entries off the diagonal, by rows or by columns, with the state of the vector that they move.
type half struct {
	kernel.Rows
	ease []float64 // nil means all ones
	// velocity is the last move of each entry's logarithm.
	velocity []float64
	// stiffness is how fast each row's flow falls as the logarithm of its scores rises.
	stiffness []float64
}

// A loop is a diagonal entry. Cutting a share s of it leaves room + s·weight for the rest of its row.
type loop struct{ room, weight, ease float64 }

// Trials on real matrices chose these. Results change little for values near them.
const (
	// stepSize damps the Jacobi steps, which would swing for ever on a periodic matrix.
	stepSize = 0.7
	// momentum is the share of its last move that an entry repeats.
	momentum = 0.6
	// priceStep is the share of a row's excess that it sheds by changing its own scores.
	priceStep = 0.4
	// reach bounds a move, in widths of the slope of the cut. A longer one could carry an entry across it unseen.
	reach = 2
	// firstSlack halves as the sharpness doubles.
	firstSlack = 0.03
	// noise is the spread of the logarithms of the first vectors.
	noise = 0.3
)

const (
	// chunk is how many vertices share one sum, so that the number of threads changes no rounding.
	chunk = 4096
	// Entries of the vectors stay within this factor of 1, so that their products are finite.
	widest = 1e140
)

// newAnnealer starts from the softest cut, which forgets where it started. A scattered
// one starts from a sharper cut and wilder vectors, and so may end in another local optimum.
func newAnnealer(machine *kernel.Machine, b *block, rng *rand.Rand, scattered bool) *annealer {
	n := b.a.N()
	an := &annealer{
		block: b, machine: machine, cut: kernel.SoftCut{Gradual: b.squared},
		v: make([]float64, n), sum: make([]float64, n), slope: make([]float64, n), flows: make([]float64, (n+chunk-1)/chunk), errors: make([]float64, (n+chunk-1)/chunk),
	}
	an.rows, an.loops = b.splitDiagonal()
	an.columns, an.u = an.rows, an.v
	if !b.symmetric {
		an.columns, an.u = an.rows.transposed(machine), make([]float64, n)
	}
	// Without noise, u would stay equal to v on a symmetric matrix, and both directions would be cut alike.
	start, spread := 0.5/math.Sqrt(an.typicalEase()), noise
	if scattered {
		an.cut.Squarings, spread = 1+rng.IntN(5), 5*noise
	}
	an.salt = rng.Uint64()
	for i := range n {
		an.u[i], an.v[i] = start*math.Exp(spread*rng.NormFloat64()), start*math.Exp(spread*rng.NormFloat64())
	}
	return an
}

// A schedule is the pace of annealing.
type schedule struct {
	steps int
	// allowed, unless 0, is a time by which to reach the sharpest cut even if that skips steps.
	allowed time.Duration
	// sharpened, if set, is called whenever the cut gets sharper.
	sharpened func()
}

// squarings returns the sharpness to end on. The vectors can follow a sharper cut if they have more steps.
func (an *annealer) squarings(steps int) int {
	const usual, most = 8, 20
	if an.whole && !an.symmetric {
		return wholeSquarings
	}
	extra := 2 * math.Log2(float64(steps)/float64(usualSteps))
	return min(most, int(usual+max(-2, extra)))
}

// anneal doubles the sharpness of the cut at even intervals.
func (an *annealer) anneal(ctx context.Context, pace schedule) {
	first, last, began := an.cut.Squarings, an.squarings(pace.steps), time.Now()
	for step := 0; ctx.Err() == nil; step++ {
		done := float64(step) / float64(pace.steps)
		if pace.allowed > 0 {
			done = max(done, float64(time.Since(began))/float64(pace.allowed))
		}
		if done >= 1 {
			return
		}
		level := float64(first) + done*float64(last+1-first)
		if int(level) > an.cut.Squarings && pace.sharpened != nil {
			pace.sharpened()
		}
		an.cut.Squarings, an.slack = int(level), firstSlack*math.Exp2(-min(level, float64(last)))
		an.step()
	}
}

// imbalance is the error of the equations in the last move, beside the excess that the cut is to remove.
func (an *annealer) imbalance() float64 { return floats.Sum(an.errors) / floats.Sum(an.flows) }

// step moves v and then u.
func (an *annealer) step() {
	an.move(an.rows, an.columns, an.u, an.v)
	if !an.symmetric {
		an.move(an.columns, an.rows, an.v, an.u)
	}
}

// sharpness is the reciprocal of the width of the slope of the cut, in the logarithm of a score.
func (an *annealer) sharpness() float64 {
	if an.squared {
		return 1
	}
	return math.Ldexp(1, an.cut.Squarings)
}

// move takes one damped Jacobi step on own·v = target·v, in the logarithms of v.
func (an *annealer) move(own, other *half, u, v []float64) {
	an.machine.SoftRows(an.sum, an.slope, u, v, own.Rows, own.ease, an.cut)
	const costOfVertex = 8 // in entries
	an.machine.Split(len(an.flows), costOfVertex*len(v), func(lo, hi int) {
		for c := lo; c < hi; c++ {
			an.flows[c], an.errors[c] = an.moveVertices(own, other, u, v, c*chunk, min((c+1)*chunk, len(v)))
		}
	})
	an.barrier = an.slack * floats.Sum(an.flows) / float64(len(v))
}

// moveVertices balances the flow uᵢ·(Xv)ᵢ through each of some vertices with what the target leaves room for.
func (an *annealer) moveVertices(own, other *half, u, v []float64, lo, hi int) (flows, errors float64) {
	most := min(0.5, reach/an.sharpness())
	for i := lo; i < hi; i++ {
		product, l := u[i]*v[i], &an.loops[i]
		room, loopStiffness := l.room, 0.0
		if l.ease > 0 {
			kept := an.cut.Kept(product * l.ease)
			room += l.weight * (1 - kept)
			loopStiffness = l.weight * an.cut.Slope(kept) * product
		}
		span := clamp(math.Abs(room), 0, an.excess) * product
		flow := u[i]*an.sum[i] + an.barrier
		excess, size := flow-room*product, (flow+math.Abs(room)*product)/2+math.SmallestNonzeroFloat64
		stiffness := u[i] * an.slope[i]
		own.stiffness[i] = stiffness
		flows, errors = flows+span, errors+math.Abs(excess)

		move := stepSize * excess / (size + stiffness + other.stiffness[i] + 2*loopStiffness)
		own.velocity[i] = clamp(move+momentum*own.velocity[i], -most, most)
		v[i] = grown(v[i], own.velocity[i])
		if !an.symmetric && stiffness > 1e-6*size {
			// A row with entries on the slope can also shed its excess by raising their scores. Without
			// this, the effect of such an entry comes back only round a cycle, late, and it oscillates.
			inverse := 1 / (size + stiffness)
			u[i] = grown(u[i], clamp(priceStep*(excess*inverse)*(stiffness*inverse), -most, most))
		}
	}
	return flows, errors
}

// grown multiplies x by about e^move.
func grown(x, move float64) float64 { return clamp(x*(1+move*(1+move/2)), 1/widest, widest) }

// clamp is quicker than min and max, which must look for NaN. It returns lo for that.
func clamp(x, lo, hi float64) float64 {
	if x > hi {
		return hi
	}
	if x > lo {
		return x
	}
	return lo
}
