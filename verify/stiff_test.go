package verify_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

// stiff is a Metzler matrix whose rows have sizes from 1e-15 to 1e15. It is built around
// a vector of powers of two, for which each row's growth is the abscissa but for rounding.
type stiff struct {
	a        [][]float64
	x        []float64
	abscissa float64
}

func randomStiff(rng *rand.Rand) stiff {
	n := 2 + rng.IntN(3)
	size := func() float64 { return math.Pow(10, 30*rng.Float64()-15) }
	m := stiff{abscissa: float64(rng.IntN(3)-1) * size()}
	for i := range n {
		m.x = append(m.x, math.Ldexp(1, -i))
	}
	for i := range n {
		row, rate := make([]float64, n), size()
		row[i] = m.abscissa
		for j := range n {
			if j != i && (j == (i+1)%n || rng.IntN(2) == 0) {
				row[j] = rate * (0.5 + rng.Float64())
				row[i] -= row[j] * m.x[j] / m.x[i]
			}
		}
		m.a = append(m.a, row)
	}
	return m
}

// inOtherUnits measures each vertex in a unit of its own, which changes no eigenvalue, and then time.
func (m stiff) inOtherUnits(rng *rand.Rand, time float64) stiff {
	other := stiff{abscissa: m.abscissa * time}
	for _, x := range m.x {
		other.x = append(other.x, math.Ldexp(x, rng.IntN(120)-60))
	}
	for i, row := range m.a {
		other.a = append(other.a, slices.Clone(row))
		for j := range row {
			other.a[i][j] *= time * (other.x[i] / m.x[i]) / (other.x[j] / m.x[j])
		}
	}
	return other
}

// bracket returns the least and the greatest growth of the vector, in exact arithmetic and rounded outward.
func (m stiff) bracket() (lower, upper float64) {
	lower, upper = m.abscissa, m.abscissa
	for i, row := range m.a {
		growth := new(big.Rat)
		for j, w := range row {
			growth.Add(growth, exact(w*m.x[j]/m.x[i]))
		}
		g, _ := growth.Float64()
		lower, upper = min(lower, g-math.Abs(g)*0x1p-52), max(upper, g+math.Abs(g)*0x1p-52)
	}
	return lower, upper
}

func exact(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// abscissaIsBelow decides exactly whether the abscissa is below t, once each entry has moved by a share of its size.
// It is when Gaussian elimination on tI − A meets only positive pivots.
func abscissaIsBelow(a [][]float64, share, t float64) bool {
	m := make([][]*big.Rat, len(a))
	for i, row := range a {
		for _, w := range row {
			m[i] = append(m[i], exact(-(w + share*math.Abs(w))))
		}
		m[i][i].Add(m[i][i], exact(t))
	}
	for k, pivotRow := range m {
		if pivotRow[k].Sign() <= 0 {
			return false
		}
		for _, row := range m[k+1:] {
			factor := new(big.Rat).Quo(row[k], pivotRow[k])
			for j := k; j < len(m); j++ {
				row[j].Sub(row[j], new(big.Rat).Mul(factor, pivotRow[j]))
			}
		}
	}
	return true
}

// claim returns a converged result for the input a, which leaves the matrix m. The input also has the given other edges.
func (m stiff) claim(command result.Command, a [][]float64, others string) *sample {
	s := solved(command, result.Options{Hurwitz: true, Side: result.SideOut, Norm: result.NormRows, Target: m.abscissa})
	var edges strings.Builder
	for i, row := range a {
		for j, w := range row {
			fmt.Fprintln(&edges, i, j, w)
			if kept := m.a[i][j]; kept != w {
				s.Cut = append(s.Cut, result.Cut{From: strconv.Itoa(i), To: strconv.Itoa(j), Weight: w - kept, Kept: kept})
			}
		}
		s.Vector = append(s.Vector, result.Entry{Name: strconv.Itoa(i), Value: m.x[i]})
		s.BasicSet = append(s.BasicSet, strconv.Itoa(i))
	}
	s.Rho, s.UpperVector, s.Converged = m.abscissa, s.Vector, true
	s.RhoLower, s.RhoUpper = m.bracket()
	return s.on(edges.String() + others)
}

// passes reports whether a result verifies with nothing left unchecked, and whether it verifies at all.
func (s *sample) passes(t *testing.T) (strictly, atAll bool) {
	report, err := verify.Check(t.Context(), &s.Document, s.inputs...)
	return err == nil && len(report.Unchecked) == 0, err == nil
}

const fastState = "z z -1e60"

// Each claim misses the truth by some error, from none to far more than the matrix holds.
func forStiffClaims(t *testing.T, check func(rng *rand.Rand, m stiff, miss float64) (passed bool)) {
	const trials = 1500
	passed := 0
	for seed := range uint64(trials) {
		rng := rand.New(rand.NewPCG(seed, 16))
		m := randomStiff(rng)
		if !check(rng, m, 0) {
			t.Fatalf("the right result for %v is refused", m)
		}
		if check(rng, m, float64(2*rng.IntN(2)-1)*math.Pow(10, 50*rng.Float64()-32)) {
			passed++
		}
	}
	if passed < trials/10 || passed > trials*9/10 {
		t.Errorf("%d of %d claims passed, so they do not probe the tolerance", passed, trials)
	}
}

func TestPropertyAbscissaIsJudgedByItsOwnRows(t *testing.T) {
	forStiffClaims(t, func(rng *rand.Rand, m stiff, miss float64) bool {
		verdict := func(m stiff, miss float64, others string) [2]bool {
			s := m.claim(result.Rho, m.a, others)
			s.Rho += miss
			s.RhoLower, s.RhoUpper = min(s.RhoLower, s.Rho), max(s.RhoUpper, s.Rho)
			strictly, atAll := s.passes(t)
			return [2]bool{strictly, atAll}
		}
		time, plain := math.Ldexp(1, rng.IntN(80)-40), verdict(m, miss, "")
		if plain != verdict(m, miss, fastState) || plain != verdict(m.inOtherUnits(rng, time), miss*time, "") {
			t.Fatalf("a fast state or other units change the verdict on a miss of %v in %v", miss, m)
		}
		const share = 3e-10
		if rho := m.abscissa + miss; plain[0] && (abscissaIsBelow(m.a, share, rho) || !abscissaIsBelow(m.a, -share, rho)) {
			t.Fatalf("a miss of %v passes in %v", miss, m)
		}
		return plain[0]
	})
}

// The claim is that the matrix sits on a target, and so is stable and has no margin.
func TestPropertyTargetIsJudgedByItsOwnRows(t *testing.T) {
	forStiffClaims(t, func(rng *rand.Rand, m stiff, miss float64) bool {
		verdict := func(m stiff, miss float64, others string) bool {
			s := m.claim(result.Stabilize, m.a, others)
			s.Options.Target += miss
			_, passed := s.passes(t)
			return passed
		}
		time, passed := math.Ldexp(1, rng.IntN(80)-40), verdict(m, miss, "")
		if passed != verdict(m, miss, fastState) || passed != verdict(m.inOtherUnits(rng, time), miss*time, "") {
			t.Fatalf("a fast state or other units change the verdict on a miss of %v in %v", miss, m)
		}
		if target := m.abscissa + miss; passed && (abscissaIsBelow(m.a, 3e-10, target) || !abscissaIsBelow(m.a, -5e-12, target)) {
			t.Fatalf("a miss of %v passes in %v", miss, m)
		}
		return passed
	})
}

// Adding one amount to each row, in the column of the vector's largest entry, gives a matrix at that distance.
func TestPropertyDistanceIsJudgedByItsOwnRows(t *testing.T) {
	forStiffClaims(t, func(_ *rand.Rand, m stiff, miss float64) bool {
		raised := func(amount float64) (a [][]float64) {
			for i, row := range m.a {
				a = append(a, slices.Clone(row))
				if a[i][0] += amount; i > 0 {
					a[i][0] = max(a[i][0], 0)
				}
			}
			return a
		}
		// The distance is as large as an entry that it raises, and no larger, so that the sum keeps that entry's digits.
		distance := math.Inf(1)
		for _, row := range m.a {
			if row[0] != 0 {
				distance = min(distance, math.Abs(row[0]))
			}
		}
		verdict := func(others string) bool {
			s := m.claim(result.Stabilize, raised(distance), others)
			s.Distance, s.DistanceVector = distance+miss, s.Vector
			_, passed := s.passes(t)
			return passed
		}
		passed := verdict("")
		if passed != verdict(fastState) {
			t.Fatalf("a fast state changes the verdict on a miss of %v in %v", miss, m)
		}
		if passed && miss > 2e-9*distance && abscissaIsBelow(raised(2e-9*distance-miss), 1e-10, m.abscissa) {
			t.Fatalf("a distance of %v passes as %v more in %v", distance, miss, m)
		}
		return passed
	})
}

func TestPropertyHeavyEdgePaysForNoOther(t *testing.T) {
	for exponent := -15; exponent <= 30; exponent++ {
		heavy := math.Pow(10, float64(exponent))
		for budget, fits := range map[float64]bool{0: false, 1 - 1e-9: false, 1: true} {
			s := solved(result.MinRho, result.Options{Side: result.SideIn, Budget: &budget})
			s.on(fmt.Sprintf("a b %v, b a %v, c b 1, b c 1", heavy, 1/heavy)).radius(1, "", fmt.Sprintf("a 1 b %v", heavy))
			s.Cut = []result.Cut{{From: "a", To: "b", Kept: heavy}, {From: "c", To: "b", Weight: 1}}
			if _, passed := interrupted(s).passes(t); passed != fits {
				t.Errorf("beside an edge of %v, a cut of 1 on a budget of %v gives %v", heavy, budget, passed)
			}
		}
	}
}
