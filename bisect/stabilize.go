package bisect

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/ball"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// errNoStableMatrix means that rounding or overflow defeated even the largest budget.
var errNoStableMatrix = errors.New("the iteration did not converge to a matrix that meets the target; the entries may span too wide a range")

// Stable is a closest stable matrix with its proofs.
type Stable struct {
	// Result describes the spectral radius of Matrix, or with hurwitz its abscissa.
	// Upper exceeds the target only if the input is on it, to within rounding. Basic is not set.
	eigen.Result
	// Matrix is the input with repeated entries summed, rows sorted, and values
	// lowered. Entries that fell to 0 are still stored, and with hurwitz so is the whole diagonal.
	Matrix *csr.Matrix
	// Distance is the most that a row lost, and 0 if the input was stable.
	Distance float64
	// DistanceVector is a v that proves Distance least: every row i with v[i] > 0
	// must lose that much, less rounding, for its product with v to fall to target·v[i].
	DistanceVector eigen.Vector
	// Margin is, for a stable input A, the least change to each row that would reach the target.
	Margin float64
	// MarginVector is a y with largest entry 1 and (target·I - A)y = Margin in every entry, if Margin > 0.
	MarginVector eigen.Vector
	// Steps counts the eigenvectors computed.
	Steps int
}

// Stabilize returns a matrix whose spectral radius is at most the target, and
// whose largest change to a row of the non-negative matrix a is least. With
// hurwitz, the diagonal may be negative and the target is for the spectral
// abscissa. Each unstable component loses only what it must, and the rest is untouched.
func Stabilize(ctx context.Context, a *csr.Matrix, target float64, hurwitz bool, opt Options) (*Stable, error) {
	machine, err := kernel.Select(opt.Kernel, opt.Threads)
	if err != nil {
		return nil, err
	}
	if math.IsNaN(target) || math.IsInf(target, 0) || (target < 0 && !hurwitz) {
		return nil, fmt.Errorf("the target is %v; it must be finite, and for a spectral radius not negative", target)
	}
	if err := a.CheckNonNegative(hurwitz); err != nil {
		return nil, err
	}
	if a, err = canonical(a, hurwitz); err != nil {
		return nil, err
	}
	if hurwitz {
		if err := checkSpan(a.Rows(), target); err != nil {
			return nil, err
		}
	}
	s := newStabilizer(machine, a, target, hurwitz, opt)
	if target == 0 && !hurwitz {
		err = s.makeNilpotent(ctx)
	} else {
		err = s.lowerComponents(ctx)
	}
	if err != nil {
		return nil, err
	}
	return s.result(ctx)
}

// stabilizer holds a matrix while its components are made stable one by one.
type stabilizer struct {
	machine *kernel.Machine
	matrix  *csr.Matrix
	a       csr.Rows
	parts   *scc.Partition
	target  float64
	hurwitz bool
	size    float64 // with hurwitz, the largest absolute row sum
	opt     Options
	solver  *ball.Solver

	kept            []float64
	witness         []wide.Float // proves upper
	upper           float64
	distance        float64
	proof, latest   ball.Proof // of the distance, and of that of the component in hand
	converged       bool
	onTarget        bool // whether a block's radius is exactly the target
	straddles       bool // whether a component was left as it was, with the target inside its bracket
	steps, products int
}

func newStabilizer(machine *kernel.Machine, a *csr.Matrix, target float64, hurwitz bool, opt Options) *stabilizer {
	s := &stabilizer{
		machine: machine, matrix: a, a: a.Rows(), parts: scc.Find(submatrix.WithoutZeros(a.Rows())),
		target: target, hurwitz: hurwitz, opt: opt,
		kept: pages.Clone(a.Rows().Val), witness: ball.Ones(a.N()), converged: true,
	}
	rule := ball.Schur
	if hurwitz {
		rule, s.upper = ball.Hurwitz, math.Inf(-1)
		for i := range int32(a.N()) {
			diagonal, others := splitRow(s.a, i)
			s.size = max(s.size, math.Abs(diagonal)+others)
		}
	}
	s.solver = ball.New(machine, s.a, s.parts, constraint.Set{}, rule)
	return s
}

func (s *stabilizer) lowerComponents(ctx context.Context) error {
	for c := range int32(s.parts.Count()) {
		members := s.parts.Members(c)
		if len(members) == 1 {
			s.lowerVertex(members[0])
			s.latest.SetUnit(members[0])
		} else if err := s.lowerComponent(ctx, c); err != nil {
			return err
		}
		loss := 0.0
		for _, v := range members {
			loss = max(loss, s.loss(v))
		}
		if loss > s.distance {
			s.distance, s.proof, s.latest = loss, s.latest, s.proof
		}
	}
	return nil
}

func (s *stabilizer) loss(v int32) float64 {
	sum := 0.0
	for k := s.a.Start[v]; k < s.a.End[v]; k++ {
		sum += s.a.Val[k] - s.kept[k]
	}
	return sum
}

// lowerVertex takes from a vertex that is a block by itself only what its diagonal entry has above the target.
func (s *stabilizer) lowerVertex(v int32) {
	k, stored := diagonalEntry(s.a, v)
	if !stored {
		return
	}
	weight := s.a.Val[k]
	if s.kept[k] = weight; weight > s.target {
		// Taking the loss from the weight must give the same value again, on the stable side.
		loss := weight - s.target
		for weight-loss > s.target {
			loss = math.Nextafter(loss, math.Inf(1))
		}
		s.kept[k] = weight - loss
	}
	s.upper, s.onTarget = max(s.upper, s.kept[k]), s.onTarget || s.kept[k] == s.target
}

// lowerComponent makes a strongly connected component stable with its own least budget.
func (s *stabilizer) lowerComponent(ctx context.Context, c int32) error {
	s.solver.Load(c, false)
	if s.lowerBalanced() {
		return nil
	}
	lo, hi := s.budgetBounds()
	level := s.target
	if s.hurwitz {
		level = 1
	}
	var upper float64
	search := newCrossing(lo, hi, level, func(budget float64) (ball.Outcome, error) {
		out, err := s.solver.Probe(ctx, budget, ball.Goal{Target: s.target, Slack: slack})
		switch marginal := budget == 0 && out.Width() <= widestMargin; {
		case err != nil:
		case out.Verdict == ball.Above:
			s.solver.Keep()
			s.solver.CopyProof(&s.latest)
		case out.Verdict == ball.Within || marginal:
			s.straddles = s.straddles || out.Verdict != ball.Within
			s.solver.Save()
			out.Verdict, upper = ball.Within, out.Upper
		default:
			s.solver.CopyProof(&s.latest) // as good as one from above, to within the bracket
		}
		return out, err
	})
	search.opt = s.opt
	// With no budget, a Metzler row whose diagonal is on a target of 0 has no scale; its component is unstable.
	if lo == 0 && (s.target != 0 || extremesOf(s.solver.Component.Rows).diagonal < 0) {
		if err := search.try(0); err != nil {
			return err
		}
	}
	if !search.found {
		converged, err := search.close()
		if err != nil {
			return err
		}
		if !search.found {
			return errNoStableMatrix
		}
		s.converged = s.converged && converged
	}
	s.solver.Apply(s.kept, s.witness)
	s.restoreLoneDiagonals()
	if s.hurwitz {
		upper = s.target // the probe's bound is for a scaled matrix
	}
	s.upper = max(s.upper, upper)
	return nil
}

// budgetBounds returns bounds on the least budget for the component in hand, and keeps the lower one's proof.
func (s *stabilizer) budgetBounds() (lo, hi float64) {
	block := &s.solver.Component
	e := extremesOf(block.Rows)
	// Some row sum must fall to the target, and so must every diagonal entry. It is enough that all sums do.
	if lo = max(e.leastSum, e.diagonal) - s.target; e.leastSum > e.diagonal {
		s.latest.SetUnit(block.Vertices...)
	} else {
		s.latest.SetUnit(block.Vertices[e.peak])
	}
	return max(0, lo), min(max(0, e.aboveSums-s.target)+1e-9*math.Abs(s.target), math.MaxFloat64/4)
}

// restoreLoneDiagonals gives back what a leftover budget took from the diagonal of vertices that are now blocks by themselves.
func (s *stabilizer) restoreLoneDiagonals() {
	order, stage := s.solver.Order(), s.solver.Stages()
	for place, i := range order {
		if int(stage[i]) == place && (place+1 == len(order) || stage[order[place+1]] != stage[i]) {
			s.lowerVertex(s.solver.Component.Vertices[i])
		}
	}
}

// makeNilpotent reaches radius 0, which is max-MAS. The core is then the proof.
func (s *stabilizer) makeNilpotent(ctx context.Context) error {
	positive := submatrix.WithoutZeros(s.a)
	matrix, err := withValues(positive, positive.Val)
	if err != nil {
		return err
	}
	ordering, err := MaxMAS(ctx, matrix, constraint.Set{}, s.opt)
	if err != nil {
		return err
	}
	placed := make([]bool, s.a.N())
	for _, v := range ordering.Order {
		for k := s.a.Start[v]; k < s.a.End[v]; k++ {
			if !placed[s.a.Col[k]] {
				s.kept[k] = 0
			}
		}
		placed[v] = true
	}
	s.proof.SetUnit(ordering.Core...)
	s.distance, s.steps, s.products, s.onTarget = ordering.R, ordering.Steps, ordering.Products, true
	return nil
}

func (s *stabilizer) result(ctx context.Context) (*Stable, error) {
	x, err := withValues(s.a, s.kept)
	if err != nil {
		return nil, err
	}
	r := &Stable{Matrix: x, Distance: s.distance}
	if x.N() == 0 {
		r.Converged = true
		return r, ctx.Err()
	}
	var proof []wide.Float
	if s.distance > 0 {
		proof = s.proof.Spread(x.N())
		r.DistanceVector.Frac, r.DistanceVector.Exp = wide.Split(proof)
	}
	if r.Result, err = s.describe(ctx, x, proof); err != nil {
		return nil, err
	}
	if s.distance == 0 && !s.onTarget && !s.straddles {
		solver := perron.New(s.machine)
		y, margin, converged := stabilityMargin(ctx, solver, s.a, s.parts, s.target, s.hurwitz)
		r.MarginVector.Frac, r.MarginVector.Exp = wide.Split(y)
		r.Margin, s.converged, s.products = margin, s.converged && converged, s.products+solver.Products(x.NNZ())
	}
	r.Converged = r.Converged && s.converged
	r.Steps, r.Products = s.steps+s.solver.Steps, r.Products+s.products+s.solver.Products()
	return r, ctx.Err()
}
