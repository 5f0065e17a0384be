package decycle

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
)

// Elasticity says how the radius ρ follows one entry w of the matrix: the sum of the edges from one vertex to another.
type Elasticity struct {
	From, To int32
	// Sensitivity is ∂ρ/∂w. It is 0 outside the basic set.
	Sensitivity float64
	// Elasticity is Sensitivity × w/ρ: the share by which ρ follows a share of w. They add up to 1, unless ρ is 0.
	Elasticity float64
}

// addElasticities finds the other eigenvector u of the basic set, and with it ∂ρ/∂wᵢⱼ = uᵢvⱼ/uᵀv.
func (r *RhoResult) addElasticities(ctx context.Context, p *problem, opt RhoOptions) error {
	a, v := p.matrix.Rows(), r.Vector
	place := slices.Repeat([]int32{-1}, a.N()) // in the basic set
	for at, i := range r.BasicSet {
		place[i] = int32(at)
	}
	block, err := transposedBlock(a, r.BasicSet, place)
	if err != nil {
		return err
	}
	other, err := opt.solve(ctx, block)
	if err != nil {
		return err
	}
	if !other.Converged {
		r.Interrupted = other.Interrupted
		return nil
	}
	// The two vectors can peak far apart, so even their overlap may be below the range of a float64.
	top := math.MinInt
	for at, i := range r.BasicSet {
		_, exp := timesEntry(other.Vector, int32(at), v, i)
		top = max(top, exp)
	}
	product := func(i, j int32) float64 {
		frac, exp := timesEntry(other.Vector, place[i], v, j)
		return math.Ldexp(frac, exp-top)
	}
	overlap := 0.0
	for _, i := range r.BasicSet {
		overlap += product(i, i)
	}
	listed := func(_, _ int32) bool { return true }
	if opt.Undirected {
		listed = p.graph().listedDirection()
	}
	r.Elasticities = make([]Elasticity, 0, len(a.Col))
	for i := range int32(a.N()) {
		for k := a.Start[i]; k < a.End[i]; k++ {
			j := a.Col[k]
			e := Elasticity{From: i, To: j}
			if p.side == In {
				e.From, e.To = j, i
			}
			if place[i] >= 0 && place[j] >= 0 {
				e.Sensitivity = min(product(i, j)/overlap, math.MaxFloat64)
			}
			if opt.Undirected && i != j {
				e.Sensitivity *= 2
			}
			if r.Rho != 0 && e.Sensitivity != 0 {
				e.Elasticity = e.Sensitivity * a.Value(k) / r.Rho
			}
			if listed(e.From, e.To) {
				r.Elasticities = append(r.Elasticities, e)
			}
		}
	}
	slices.SortFunc(r.Elasticities, func(e, f Elasticity) int {
		return cmp.Or(cmp.Compare(f.Elasticity, e.Elasticity), cmp.Compare(f.Sensitivity, e.Sensitivity), cmp.Compare(e.From, f.From), cmp.Compare(e.To, f.To))
	})
	return nil
}

// transposedBlock returns the transpose of the block of a on some vertices, whose places are given.
func transposedBlock(a csr.Rows, vertices, place []int32) (*csr.Matrix, error) {
	var (
		row, col []int32
		val      []float64
	)
	for _, i := range vertices {
		for k := a.Start[i]; k < a.End[i]; k++ {
			if j := a.Col[k]; place[j] >= 0 {
				row, col, val = append(row, place[j]), append(col, place[i]), append(val, a.Value(k))
			}
		}
	}
	return csr.FromEntries(len(vertices), row, col, val)
}

// timesEntry returns uᵢvⱼ as a fraction and a power of two.
func timesEntry(u eigen.Vector, i int32, v eigen.Vector, j int32) (frac float64, exp int) {
	uFrac, uExp := math.Frexp(u.Frac[i])
	vFrac, vExp := math.Frexp(v.Frac[j])
	if u.Exp != nil {
		uExp += int(u.Exp[i])
	}
	if v.Exp != nil {
		vExp += int(v.Exp[j])
	}
	return uFrac * vFrac, uExp + vExp
}
