package bisect

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/ball"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/metzler"
	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/spare"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/peel"
	"github.com/decycle-go/decycle/scc"
)

// ErrPinned means that the entries which must stay exceed the target by themselves.
var ErrPinned = ball.ErrPinned

// Stable is a closest stable matrix with its proofs.
type Stable struct {
	// Result describes the spectral radius of Matrix, or with hurwitz its abscissa.
	// Upper exceeds the target only if the input is on it, to within rounding. Basic is not set.
	// Converged also needs DistanceLower to meet Distance.
	eigen.Result
	// Matrix is the input with repeated entries summed, rows sorted, and values
	// lowered. Entries that fell to 0 are still stored, and with hurwitz so is the whole diagonal.
	Matrix *csr.Matrix
	// Distance is the most that a row lost, and 0 if the input was stable.
	Distance float64
	// DistanceLower is a change below which no matrix meets the target.
	DistanceLower float64
	// DistanceVector is a v that proves DistanceLower: every row i with v[i] > 0
	// must lose that much, less rounding, for its product with v to fall to target·v[i].
	DistanceVector eigen.Vector
	// Margin is, for a stable input A, the least change to each row that would reach the target.
	Margin float64
	// MarginVector is a y with largest entry 1 and (target·I - A)y = Margin in every entry, if Margin > 0.
	MarginVector eigen.Vector
	// Steps counts the times that a vector was improved.
	Steps int
}

// Stabilize returns a matrix whose spectral radius is at most the target, and
// whose largest change to a row of the non-negative matrix a is least. With
// hurwitz, the diagonal may be negative and the target is for the spectral
// abscissa. Each unstable component loses only what it must, and the rest is untouched.
//
// The pinned entries alone must meet the target, or the error is [ErrPinned]. With Anytime, a
// context that ends early leaves a matrix that meets the target, and the DistanceLower proved so far.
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
	if err := (constraint.Set{Pinned: opt.Pinned}).Check(a); err != nil {
		return nil, err
	}
	given := a.Rows()
	if a, err = canonical(a, hurwitz); err != nil {
		return nil, err
	}
	if hurwitz {
		if err := metzler.CheckSpan(a.Rows(), target); err != nil {
			return nil, err
		}
	}
	opt.Pinned = pinsOf(given, opt.Pinned, a.Rows())
	s := newStabilizer(machine, a.Rows(), target, hurwitz, opt)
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
	a       csr.Rows
	parts   *scc.Partition
	target  float64
	hurwitz bool
	opt     Options
	solver  *ball.Solver

	upper           float64 // of the radius, as the solver's witness proves
	distance, least float64
	proof           ball.Proof // of least
	steps           int        // outside the solver
}

func newStabilizer(machine *kernel.Machine, a csr.Rows, target float64, hurwitz bool, opt Options) *stabilizer {
	s := &stabilizer{machine: machine, a: a, parts: scc.Find(submatrix.WithoutZeros(a)), target: target, hurwitz: hurwitz, opt: opt}
	rule := rows.Schur
	if hurwitz {
		rule, s.upper = rows.Hurwitz, math.Inf(-1)
	}
	s.solver = ball.New(machine, a, constraint.Set{Pinned: opt.Pinned}, rule)
	return s
}

func (s *stabilizer) lowerComponents(ctx context.Context) error {
	for i := int32(0); s.opt.Pinned != nil && int(i) < s.a.N(); i++ {
		if k, stored := diagonalEntry(s.a, i); stored && s.opt.Pinned[k] && s.a.Val[k] > s.target {
			return ErrPinned
		}
	}
	s.proof.SetUnit(0)
	for _, c := range s.unsettledComponents() {
		members := s.parts.Members(c)
		own, err := s.solver.Stabilize(ctx, members, s.target, s.least, s.opt.report)
		if err := cmp.Or(s.abandoned(ctx), err); err != nil {
			return err
		}
		before := s.distance
		for _, v := range members {
			s.distance = max(s.distance, s.loss(v))
		}
		// A distance within rounding of 0 has no bound above that, but still needs its vector.
		if s.upper = max(s.upper, own.Upper); own.Least > s.least || (s.least == 0 && s.distance > before) {
			s.least, s.proof, s.solver.Proof = own.Least, s.solver.Proof, s.proof
		}
	}
	return nil
}

// unsettledComponents lists those that are not plainly stable, and bounds the others. The large ones come last, when the others may have proved the distance.
func (s *stabilizer) unsettledComponents() (list []int32) {
	for c := range int32(s.parts.Count()) {
		members := s.parts.Members(c)
		k, stored := diagonalEntry(s.a, members[0])
		switch {
		case len(members) > 1 || stored && s.a.Val[k] > s.target:
			list = append(list, c)
		case stored:
			s.upper = max(s.upper, s.a.Val[k])
		}
	}
	slices.SortStableFunc(list, func(c, d int32) int { return len(s.parts.Members(c)) - len(s.parts.Members(d)) })
	return list
}

// abandoned returns why the context ended, unless the caller wants an answer all the same.
func (s *stabilizer) abandoned(ctx context.Context) error {
	if s.opt.Anytime {
		return nil
	}
	return ctx.Err()
}

func (s *stabilizer) loss(v int32) (sum float64) {
	kept := s.solver.Kept[s.a.Start[v]:s.a.End[v]]
	for k, weight := range s.a.Val[s.a.Start[v]:s.a.End[v]] {
		sum += weight - kept[k]
	}
	return sum
}

// makeNilpotent reaches radius 0, which is max-MAS. The core is then the proof.
func (s *stabilizer) makeNilpotent(ctx context.Context) error {
	positive := submatrix.WithoutZeros(s.a)
	matrix, err := submatrix.WithValues(positive, positive.Val)
	if err != nil {
		return err
	}
	if s.opt.Anytime { // peeling is as quick as any partial answer
		ctx = context.WithoutCancel(ctx)
	}
	ordering, err := peel.Solve(ctx, matrix, constraint.Set{Pinned: pinsOf(s.a, s.opt.Pinned, positive)}, s.opt.Threads)
	if err != nil {
		return err
	}
	if !ordering.Feasible {
		return ErrPinned
	}
	placed := make([]bool, s.a.N())
	for _, v := range ordering.Order {
		for k := s.a.Start[v]; k < s.a.End[v]; k++ {
			if !placed[s.a.Col[k]] {
				s.solver.Kept[k] = 0
			}
		}
		placed[v] = true
	}
	s.proof.SetUnit(ordering.Core...)
	s.distance, s.least = ordering.R, ordering.R
	return nil
}

func (s *stabilizer) result(ctx context.Context) (*Stable, error) {
	x, err := submatrix.WithValues(s.a, s.solver.Kept)
	if err != nil {
		return nil, err
	}
	r := &Stable{Matrix: x, Distance: s.distance, DistanceLower: min(s.least, s.distance)}
	if x.N() == 0 {
		r.Converged = true
		return r, s.abandoned(ctx)
	}
	var proof []wide.Float
	if s.distance > 0 {
		proof = s.proof.Spread(x.N())
		r.DistanceVector.Frac, r.DistanceVector.Exp = wide.Split(proof)
	}
	if r.Result, err = s.describe(ctx, x, proof); err != nil {
		return nil, err
	}
	r.Converged = r.Converged && s.distanceIsProved(proof)
	if s.opt.Spare && s.distance > 0 && (s.target != 0 || s.hurwitz) {
		spare.Rows(ctx, s.machine, x.Rows(), s.a.Val, s.parts, r.Upper, r.UpperVector)
	}
	if s.distance == 0 && r.Upper < s.target {
		s.findMargin(ctx, r)
	}
	steps, products := s.solver.Steps()
	r.Steps, r.Products = s.steps+steps, r.Products+products
	r.Interrupted = !r.Converged && ctx.Err() != nil
	if err := s.abandoned(ctx); err != nil {
		return nil, err
	}
	return r, nil
}
