package wide

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func toBig(a Float) *big.Float {
	frac, exp := a.Frexp()
	f := new(big.Float).SetPrec(200).SetFloat64(frac)
	return f.SetMantExp(f, int(exp))
}

func random(rng *rand.Rand) Float {
	a := From(rng.Float64())
	if rng.IntN(10) == 0 {
		return Float{}
	}
	for range rng.IntN(4) {
		a = a.Scale(math.Ldexp(1, rng.IntN(2000)-1000))
	}
	return a
}

func check(t *testing.T, what string, got Float, want *big.Float, tolerance float64) {
	t.Helper()
	gap := new(big.Float).Sub(toBig(got), want)
	if gap.Abs(gap).Cmp(new(big.Float).Mul(want, big.NewFloat(tolerance))) > 0 {
		t.Fatalf("%s = %g, want %g", what, toBig(got), want)
	}
}

func TestArithmeticAgreesWithBigFloats(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		a, b := random(rng), random(rng)
		x, y := toBig(a), toBig(b)
		check(t, "sum", a.Add(b), new(big.Float).Add(x, y), 0x1p-53)
		check(t, "product", a.Mul(b), new(big.Float).Mul(x, y), 0x1p-53)
		if a.Compare(b) != x.Cmp(y) || a.Less(b) != (x.Cmp(y) < 0) {
			t.Fatalf("%g and %g compare wrongly", x, y)
		}
		if want, _ := x.Float64(); a.Float64() != want {
			t.Fatalf("%g converts to %g", x, a.Float64())
		}
		if !b.IsZero() {
			check(t, "quotient", a.Div(b), new(big.Float).Quo(x, y), 0x1p-53)
		}
	}
}

func TestSumsStayWithinTheRoundingBound(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, n := range []int{0, 1, 2, 7, Chunk, Chunk + 1, 3*Chunk + 5} {
		for range 20 {
			x, col, val := make([]Float, n), make([]int32, n), make([]float64, n)
			for k := range n {
				x[k], col[k], val[k] = random(rng), rng.Int32N(int32(n)), math.Ldexp(rng.Float64(), rng.IntN(1800)-900)
			}
			want := new(big.Float).SetPrec(200)
			for k, j := range col {
				want.Add(want, new(big.Float).Mul(toBig(x[j]), big.NewFloat(val[k])))
			}
			check(t, "Dot", Dot(col, val, x), want, Rounding(n))
		}
	}
}

func TestSplitKeepsTinyEntries(t *testing.T) {
	if frac, exp := Split([]Float{One(), {}, From(1e-200)}); exp != nil || frac[0] != 1 || frac[1] != 0 || frac[2] != 1e-200 {
		t.Errorf("ordinary entries split into %v and %v", frac, exp)
	}
	if frac, exp := Split([]Float{One(), From(0x3p-1000).Scale(0x1p-1000)}); frac[1] != 0.75 || exp[1] != -1998 || exp[0] != 0 {
		t.Errorf("3·2^-2000 splits into %v and %v", frac, exp)
	}
}
