package decycle_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/internal/testkit/brute"
	"github.com/decycle-go/decycle/result"
)

// anyWeights adds, to the usual kinds, weights too far apart for an eigenvalue oracle.
func anyWeights(rng *rand.Rand) func() float64 {
	if rng.IntN(5) == 0 {
		return brute.MixedMagnitudes(rng)
	}
	return brute.RandomWeights(rng)
}

func TestPropertyMaxMASIsExactByBothMethods(t *testing.T) {
	forTrials(2000, 1, func(rng *rand.Rand) {
		q := randomTrial(rng, result.MaxMAS, 6, anyWeights(rng))
		want := q.oracle().Best()
		feasible := want.Feasible && (q.budget == nil || want.R <= *q.budget*(1+1e-12))
		for _, q.method = range []decycle.Method{decycle.Peel, decycle.Spectral} {
			if doc := q.solve(t); doc.Feasible != feasible {
				t.Fatalf("%v: feasible is %v", q, doc.Feasible)
			} else if feasible {
				q.expect(t, "r", doc.R, want.R, 2e-12)
			}
		}
	})
}

func TestPropertySpectralAgreesWithPeel(t *testing.T) {
	forTrials(150, 2, func(rng *rand.Rand) {
		q := randomTrial(rng, result.MaxMAS, 120, anyWeights(rng))
		q.method = decycle.Peel
		want := q.solve(t)
		q.method = decycle.Spectral
		got := q.solve(t)
		if got.Feasible != want.Feasible {
			t.Fatalf("%v: feasible is %v", q, got.Feasible)
		}
		q.expect(t, "r", got.R, want.R, 2e-12)
	})
}

func TestPropertyMASBracketsTheOptimum(t *testing.T) {
	forTrials(2000, 3, func(rng *rand.Rand) {
		q := randomTrial(rng, result.MAS, 6, anyWeights(rng))
		if q.method != decycle.Spectral && rng.IntN(2) == 0 {
			q.effort = decycle.FastEffort
		}
		doc, want := q.solve(t), q.oracle().Best()
		if doc.Feasible != want.Feasible {
			t.Fatalf("%v: feasible is %v", q, doc.Feasible)
		}
		const rounding = 1 + 1e-14
		if want.Feasible && (doc.LowerBound > want.Cut*rounding || want.Cut > doc.CutWeight*rounding) {
			t.Fatalf("%v: bound %v, optimum %v, cut %v", q, doc.LowerBound, want.Cut, doc.CutWeight)
		}
		if doc.Optimal {
			q.expect(t, "the optimal cut", doc.CutWeight, want.Cut, 1e-9)
		}
	})
}

func TestPropertySwitchingIsExact(t *testing.T) {
	forTrials(1000, 4, func(rng *rand.Rand) {
		q := randomTrial(rng, result.Switching, 6, anyWeights(rng))
		feasible := q.decay > 0 || !slices.ContainsFunc(q.Edges, func(e brute.Edge) bool { return e.From == e.To && e.Weight >= 0 })
		if doc := q.solve(t); doc.Feasible != feasible {
			t.Fatalf("%v: feasible is %v", q, doc.Feasible)
		} else if feasible {
			q.expect(t, "r", doc.R, q.oracle().Best().R, 1e-14)
		}
	})
}

func TestPropertyRhoMatchesDenseEigenvalues(t *testing.T) {
	forTrials(1500, 5, func(rng *rand.Rand) {
		q := randomTrial(rng, result.Rho, []int{6, 30}[rng.IntN(2)], brute.RandomWeights(rng))
		q.expect(t, "rho", q.solve(t).Rho, q.oracle().Abscissa(), 1e-9)
	})
}

// oracleSize is mostly 4 or 5, since each vertex more multiplies the eigenvalue problems to try.
func oracleSize(rng *rand.Rand) int { return []int{4, 4, 4, 4, 5, 5, 5, 6}[rng.IntN(8)] }

func TestPropertyMinRhoIsLeast(t *testing.T) {
	forTrials(1000, 6, func(rng *rand.Rand) {
		q := randomTrial(rng, result.MinRho, oracleSize(rng), brute.RandomWeights(rng))
		least := q.oracle().LeastRadius
		if q.wholeEdges {
			least = q.oracle().LeastRadiusByEdges
		}
		q.expect(t, "rho", q.solve(t).Rho, least(*q.budget), 1e-9)
	})
}

func TestPropertyStabilizeIsClosest(t *testing.T) {
	// The oracle must tell a change of this share from none, through eigenvalues good to about noise.
	const step, noise = 1e-6, 1e-11
	forTrials(600, 7, func(rng *rand.Rand) {
		q := randomTrial(rng, result.Stabilize, oracleSize(rng), brute.RandomWeights(rng))
		doc, p := q.solve(t), q.oracle()
		least := p.LeastRadius
		if q.hurwitz {
			least = p.LeastAbscissa
		}
		var below, above float64 // the oracle's values that must lie on either side of the target
		if doc.Distance > 0 {
			below, above = least(doc.Distance*(1+step)), least(doc.Distance*(1-step))
		} else {
			below, above = p.GreatestAbscissa(doc.Margin*(1-step)), p.GreatestAbscissa(doc.Margin*(1+step))
		}
		if !(below <= q.target+noise && above >= q.target-noise) || (doc.Distance > 0 && above == 0 && !q.hurwitz) {
			t.Fatalf("%v: distance %v and margin %v put the target between %v and %v", q, doc.Distance, doc.Margin, below, above)
		}
		for _, cut := range doc.Cut {
			if abscissa := blockOf(t, p, cut.To).Abscissa(); abscissa < q.target-noise {
				t.Fatalf("%v: %+v changes a block that was stable at %v", q, cut, abscissa)
			}
		}
	})
}

// blockOf returns the strongly connected component of the named vertex, renumbered from 0.
func blockOf(t *testing.T, p brute.Problem, name string) brute.Problem {
	t.Helper()
	v, err := strconv.Atoi(name)
	if err != nil {
		t.Fatal(err)
	}
	p.Edges = slices.DeleteFunc(slices.Clone(p.Edges), func(e brute.Edge) bool { return e.Weight == 0 })
	var members []int
	path := p.Paths()
	for u := range p.N {
		if u == v || (path[u][v] && path[v][u]) {
			members = append(members, u)
		}
	}
	block := brute.Problem{N: len(members)}
	for _, e := range p.Edges {
		if e.From, e.To = slices.Index(members, e.From), slices.Index(members, e.To); min(e.From, e.To) >= 0 {
			block.Edges = append(block.Edges, e)
		}
	}
	return block
}
