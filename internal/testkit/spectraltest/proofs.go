package spectraltest

import (
	"context"
	"math"
	"math/big"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/scc"
)

func exact(f float64) *big.Float { return new(big.Float).SetPrec(192).SetFloat64(f) }

// Vector is a vector in arbitrary precision.
type Vector []*big.Float

// NewVector returns the vector with entries frac[i]·2^exp[i].
func NewVector(frac []float64, exp []int32) Vector {
	v := make(Vector, len(frac))
	for i, f := range frac {
		if v[i] = exact(f); exp != nil {
			v[i].SetMantExp(v[i], int(exp[i]))
		}
	}
	return v
}

// Ratio returns the sum of weight(k)·v[column of k] over the entries k of row i, divided by v[i].
func (v Vector) Ratio(a csr.Rows, i int32, weight func(k int32) float64) *big.Float {
	sum := exact(0)
	for k := a.Start[i]; k < a.End[i]; k++ {
		term := exact(weight(k))
		sum.Add(sum, term.Mul(term, v[a.Col[k]]))
	}
	return sum.Quo(sum, v[i])
}

// CheckLower fails unless v is not zero and av ≥ lower·v, with no allowance for rounding.
func (v Vector) CheckLower(t testing.TB, a csr.Rows, lower float64) {
	t.Helper()
	if !slices.ContainsFunc(v, func(f *big.Float) bool { return f.Sign() > 0 }) {
		t.Fatal("the vector is zero")
	}
	for i := range int32(a.N()) {
		if v[i].Sign() == 0 {
			continue
		}
		if ratio := v.Ratio(a, i, a.Value); ratio.Cmp(exact(lower)) < 0 {
			t.Fatalf("row %d proves %.20g, under the lower bound %.20g", i, ratio, lower)
		}
	}
}

// CheckUpper fails unless v is positive and bv ≤ upper·v on each diagonal block b of a, with no allowance for rounding.
func (v Vector) CheckUpper(t testing.TB, a csr.Rows, upper float64) {
	t.Helper()
	edges := csr.Rows{Start: make([]int32, a.N()), End: make([]int32, a.N())}
	for i := range int32(a.N()) {
		edges.Start[i] = int32(len(edges.Col))
		for k := a.Start[i]; k < a.End[i]; k++ {
			if a.Value(k) != 0 {
				edges.Col = append(edges.Col, a.Col[k])
			}
		}
		edges.End[i] = int32(len(edges.Col))
	}
	blocks := scc.Find(edges)
	for i := range int32(a.N()) {
		if v[i].Sign() <= 0 {
			t.Fatalf("entry %d of the upper vector is %g", i, v[i])
		}
		ratio := v.Ratio(a, i, func(k int32) float64 {
			if blocks.Of(a.Col[k]) != blocks.Of(i) {
				return 0
			}
			return a.Value(k)
		})
		if ratio.Cmp(exact(upper)) > 0 {
			t.Fatalf("row %d proves only %.20g, over the upper bound %.20g", i, ratio, upper)
		}
	}
}

// Near reports whether got is within a relative tolerance of want.
func Near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

// Below reports, in exact arithmetic, whether the abscissa of a Metzler matrix is under t once each entry has risen by
// a share of its size. That is so when elimination on tI - A meets only positive pivots.
func Below(a *csr.Matrix, share, t float64) bool {
	rational := func(f float64) *big.Rat { return new(big.Rat).SetFloat64(f) }
	m := make([][]*big.Rat, a.N())
	for i := range m {
		for j := range m {
			rise := new(big.Rat).Mul(rational(math.Abs(a.At(i, j))), rational(share))
			m[i] = append(m[i], rise.Sub(rational(-a.At(i, j)), rise))
		}
		m[i][i].Add(m[i][i], rational(t))
	}
	for p := range m {
		if m[p][p].Sign() <= 0 {
			return false
		}
		for i := p + 1; i < len(m); i++ {
			factor := new(big.Rat).Quo(m[i][p], m[p][p])
			for j := p + 1; j < len(m); j++ {
				m[i][j].Sub(m[i][j], new(big.Rat).Mul(factor, m[p][j]))
			}
		}
	}
	return true
}

// EveryStop runs a solve under a context that ends at its first poll, then at its second, and so on until one finishes.
func EveryStop(t testing.TB, solve func(ctx context.Context)) {
	t.Helper()
	for polls := int64(1); ; polls += 1 + polls/32 {
		ctx := new(countdown)
		ctx.Context, ctx.cancel = context.WithCancel(t.Context())
		ctx.left.Store(polls)
		solve(ctx)
		ctx.cancel()
		if ctx.left.Load() > 0 {
			return
		}
	}
}

type countdown struct {
	context.Context //nolint:containedctx // it is one
	cancel          func()
	left            atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) <= 0 {
		c.cancel()
	}
	return c.Context.Err()
}
