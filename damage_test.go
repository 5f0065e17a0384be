package decycle_test

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

// lapackAbscissa is the largest real part of an eigenvalue, which for a non-negative matrix is the radius.
func lapackAbscissa(a mat.Matrix) float64 {
	var eig mat.Eigen
	eig.Factorize(mat.DenseCopyOf(a), mat.EigenNone)
	largest := math.Inf(-1)
	for _, value := range eig.Values(nil) {
		largest = max(largest, real(value))
	}
	return largest
}

// A damageCase is a random graph with the matrix that it stands for.
type damageCase struct {
	g     *decycle.Graph
	dense *mat.Dense
	edges []decycle.Edge
}

func matrixOfEdges(n int, g *decycle.Graph, undirected bool) *mat.Dense {
	dense := mat.NewDense(n, n, nil)
	for k := range g.Edges() {
		from, to, weight := g.Edge(k)
		dense.Set(from, to, dense.At(from, to)+weight)
	}
	for k := 0; undirected && k < g.Edges(); k++ {
		from, to, _ := g.Edge(k)
		dense.Set(to, from, dense.At(from, to))
	}
	return dense
}

// randomDamageCase has loops, parallel edges and edges of weight 0. An undirected one lists some edges both ways.
func randomDamageCase(t *testing.T, rng *rand.Rand, undirected, hurwitz bool) damageCase {
	t.Helper()
	n, unit, density := 1+rng.IntN(8), rng.IntN(3) == 0, 0.2+0.5*rng.Float64()
	var (
		c        damageCase
		names    []string
		from, to []int32
		weights  []float64
	)
	for v := range n {
		names = append(names, strconv.Itoa(v))
	}
	add := func(i, j int, weight float64) {
		c.edges = append(c.edges, decycle.Edge{From: names[i], To: names[j], Weight: weight})
		from, to, weights = append(from, int32(i)), append(to, int32(j)), append(weights, weight)
	}
	for k := range n * n {
		i, j, weight := k/n, k%n, math.Exp(rng.NormFloat64())
		if unit {
			weight = float64(min(1, rng.IntN(12)))
		}
		switch kind := rng.IntN(6); {
		case rng.Float64() > density || undirected && j > i:
		case i == j && hurwitz && kind > 1:
			add(i, j, -2*weight)
		case kind == 0:
			add(i, j, weight/2)
			add(i, j, weight/2)
		case undirected && i != j && kind == 1:
			add(i, j, weight)
			add(j, i, weight)
		default:
			add(j, i, weight)
		}
	}
	var err error
	if c.g, err = decycle.FromMetzler(names, from, to, weights); err != nil {
		t.Fatal(err)
	}
	c.dense = matrixOfEdges(n, c.g, undirected)
	return c
}

// savedAndVerified returns the document as it comes back from JSON, once it verifies.
func savedAndVerified(t *testing.T, d *result.Document, g *decycle.Graph) []byte {
	t.Helper()
	var saved bytes.Buffer
	if err := d.Write(&saved); err != nil {
		t.Fatal(err)
	}
	read, err := result.Read(bytes.NewReader(saved.Bytes()))
	if err == nil {
		_, err = verify.Check(t.Context(), read, g)
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, saved.String())
	}
	return saved.Bytes()
}

// damageTamperings make a right document wrong, or report that they do not apply.
func damageTamperings() map[string]func(d *result.Document) bool {
	type doc = result.Document
	costly := func(d *doc) bool { return d.Distance+d.RemovedWeight > 0 }
	return map[string]func(d *doc) bool{
		"lower cost": func(d *doc) bool {
			d.Distance, d.RemovedWeight = d.Distance*(1-1e-9), d.RemovedWeight*(1-1e-9)
			return costly(d)
		},
		"lower target": func(d *doc) bool {
			d.Options.Target = d.RhoLower - 1e-6*(1+math.Abs(d.RhoLower))
			return d.Feasible && d.Command != result.Rho
		},
		"target met by the pins": func(d *doc) bool { d.Options.Target = 1e6; return !d.Feasible },
		"pins lifted": func(d *doc) bool {
			d.Options.Pins, d.Options.Keep = nil, nil
			return !d.Feasible && !d.Options.Hurwitz
		},
		"less to spend": func(d *doc) bool { d.Options.Spend = new(0.999 * (d.Distance + d.RemovedWeight)); return costly(d) },
		"bound above the optimum": func(d *doc) bool {
			gap := d.DistanceLower != nil && *d.DistanceLower < 0.999*d.Distance || d.LowerBound < 0.999*d.RemovedWeight
			d.DistanceLower, d.LowerBound = new(d.Distance), d.RemovedWeight
			return gap
		},
		"called optimal": func(d *doc) bool {
			d.Optimal = true
			return d.DistanceLower != nil && *d.DistanceLower < 0.999*d.Distance && len(d.Options.Norm) > 3 || d.LowerBound < 0.999*d.RemovedWeight
		},
		"dual vector dropped": func(d *doc) bool {
			had := len(d.DistanceVector) > 0
			d.DistanceVector = nil
			return had && d.Options.Undirected
		},
		"proof dropped": func(d *doc) bool { had := d.Proof != nil; d.Proof = nil; return had && costly(d) },
		"edge cut both ways": func(d *doc) bool {
			for _, c := range slices.Clone(d.Cut) {
				d.Cut = append(d.Cut, result.Cut{From: c.To, To: c.From, Weight: c.Weight, Kept: c.Kept})
			}
			return d.Options.Undirected && len(d.Cut) > 0
		},
		"part called whole": func(d *doc) bool {
			d.Options.Whole = true
			return slices.ContainsFunc(d.Shares, func(s result.Share) bool { return s.Amount < 1 })
		},
		"share of a kept vertex": func(d *doc) bool {
			for _, s := range d.Shares {
				d.Options.Keep = append(d.Options.Keep, s.Vertex)
			}
			return len(d.Shares) > 0
		},
		"elasticities scaled": func(d *doc) bool {
			for k, e := range d.Elasticities {
				d.Elasticities[k].Sensitivity, d.Elasticities[k].Elasticity = 1.001*e.Sensitivity, 1.001*e.Elasticity
			}
			return d.Rho != 0 && len(d.Elasticities) > 0
		},
		"elasticity dropped": func(d *doc) bool {
			had := len(d.Elasticities) > 0
			d.Elasticities = d.Elasticities[min(1, len(d.Elasticities)):]
			return had
		},
	}
}

func refuseTampering(t *testing.T, saved []byte, g *decycle.Graph) {
	t.Helper()
	all := damageTamperings()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		d, err := result.Read(bytes.NewReader(saved))
		if err != nil {
			t.Fatal(err)
		}
		if !all[name](d) {
			continue
		}
		if _, err := verify.Check(t.Context(), d, g); err == nil {
			t.Fatalf("%s: verify accepts it\n%s", name, saved)
		}
	}
}

// checkInfeasible reports whether the error is a proof that no solution exists, which must then verify.
func checkInfeasible(t *testing.T, err error, g *decycle.Graph) bool {
	t.Helper()
	proof, infeasible := errors.AsType[*decycle.InfeasibleError](err)
	if infeasible {
		refuseTampering(t, savedAndVerified(t, proof.Document(), g), g)
	} else if err != nil {
		t.Fatal(err)
	}
	return infeasible
}

// eachTrial runs seeded trials side by side.
func eachTrial(t *testing.T, trials int, run func(t *testing.T, rng *rand.Rand)) {
	t.Helper()
	t.Parallel()
	for trial := range trials {
		t.Run(strconv.Itoa(trial), func(t *testing.T) {
			t.Parallel()
			run(t, rand.New(rand.NewPCG(uint64(trial), 15)))
		})
	}
}

// randomTarget is mostly below the radius, and sometimes 0 or 1, where ties are common.
func randomTarget(rng *rand.Rand, radius float64, hurwitz bool) float64 {
	switch kind := rng.IntN(8); {
	case kind < 2:
		return float64(kind)
	case hurwitz:
		return radius - 2*rng.Float64() + 0.1
	}
	return max(0, radius) * (0.1 + rng.Float64())
}

// closeEnough allows for LAPACK, which finds a repeated eigenvalue to only a few digits.
const closeEnough = 1e-3

func TestLeastTotalChangesAreStableAndVerify(t *testing.T) {
	eachTrial(t, 300, func(t *testing.T, rng *rand.Rand) {
		opt := decycle.StabilizeOptions{Norm: decycle.Norm(rng.IntN(6)), Hurwitz: rng.IntN(3) == 0}
		if opt.Norm > decycle.Frobenius {
			opt.Norm = decycle.Total
		}
		if opt.Norm >= decycle.Total {
			opt.Undirected, opt.Relative, opt.Effort = rng.IntN(3) == 0, rng.IntN(4) == 0, decycle.FastEffort
			opt.WholeEdges = opt.Norm == decycle.Total && !opt.Relative && rng.IntN(3) == 0
		}
		c := randomDamageCase(t, rng, opt.Undirected, opt.Hurwitz)
		opt.Target = new(randomTarget(rng, lapackAbscissa(c.dense), opt.Hurwitz))
		if opt.Norm >= decycle.Total && rng.IntN(12) == 0 {
			opt.Target, opt.Spend = nil, new(float64(rng.IntN(4)))
		}
		// Pins that sit exactly on the target of an abscissa can ask for an endless fall of the diagonal.
		pinned := rng.IntN(2) == 0 && !(opt.Hurwitz && opt.Target != nil && *opt.Target == math.Round(*opt.Target))
		for _, e := range c.edges {
			if pinned && rng.IntN(3) == 0 {
				opt.Pins = append(opt.Pins, decycle.Pin{From: e.From, To: e.To})
			}
		}
		res, err := decycle.Stabilize(t.Context(), c.g, opt)
		if checkInfeasible(t, err, c.g) {
			return
		}
		refuseTampering(t, savedAndVerified(t, res.Document(), c.g), c.g)
		after := lapackAbscissa(matrixOfEdges(c.g.Vertices(), res.Stable(), opt.Undirected))
		if after > res.Target+closeEnough || math.Abs(after-res.Rho) > closeEnough {
			t.Errorf("LAPACK finds %v, but rho is %v for a target of %v", after, res.Rho, res.Target)
		}
		if opt.Undirected && !opt.WholeEdges && !pinned && res.Distance > 1.002*res.DistanceLower {
			t.Errorf("the distance %v is far above its bound of %v: %+v %v", res.Distance, res.DistanceLower, opt, c.edges)
		}
	})
}

func TestImmunizedMatricesAreStableAndVerify(t *testing.T) {
	eachTrial(t, 100, func(t *testing.T, rng *rand.Rand) {
		opt := decycle.ImmunizeOptions{Undirected: rng.IntN(3) == 0, Whole: rng.IntN(2) == 0, Effort: decycle.FastEffort, Costs: map[string]float64{}}
		c := randomDamageCase(t, rng, opt.Undirected, false)
		opt.Target = new(randomTarget(rng, lapackAbscissa(c.dense), false))
		if rng.IntN(12) == 0 {
			opt.Target, opt.Spend = nil, new(float64(rng.IntN(4)))
		}
		for v := range c.g.Vertices() {
			if kind := rng.IntN(8); kind == 0 {
				opt.Keep = append(opt.Keep, c.g.Name(v))
			} else if kind < 4 {
				opt.Costs[c.g.Name(v)] = float64(rng.IntN(6))
			}
		}
		res, err := decycle.Immunize(t.Context(), c.g, opt)
		if checkInfeasible(t, err, c.g) {
			return
		}
		refuseTampering(t, savedAndVerified(t, res.Document(), c.g), c.g)
		after := lapackAbscissa(matrixOfEdges(c.g.Vertices(), res.Immunized(), opt.Undirected))
		if after > res.Target+closeEnough || math.Abs(after-res.Rho) > closeEnough {
			t.Errorf("LAPACK finds %v, but rho is %v for a target of %v", after, res.Rho, res.Target)
		}
	})
}

func TestElasticitiesAgainstDifferences(t *testing.T) {
	eachTrial(t, 100, func(t *testing.T, rng *rand.Rand) {
		opt := decycle.RhoOptions{Elasticities: true, Undirected: rng.IntN(3) == 0, Hurwitz: rng.IntN(3) == 0, Side: decycle.Side(rng.IntN(2))}
		c := randomDamageCase(t, rng, opt.Undirected, opt.Hurwitz)
		res, err := decycle.Rho(t.Context(), c.g, opt)
		if err != nil {
			t.Fatal(err)
		}
		refuseTampering(t, savedAndVerified(t, res.Document(), c.g), c.g)
		const step = 1e-6
		for _, e := range res.Elasticities {
			if !slices.Contains(res.BasicSet, e.From) || !slices.Contains(res.BasicSet, e.To) {
				continue
			}
			radiusAt := func(change float64) float64 {
				n := len(res.BasicSet)
				block := mat.NewDense(n, n, nil)
				block.Apply(func(i, j int, _ float64) float64 {
					from, to := res.BasicSet[i], res.BasicSet[j]
					if from == e.From && to == e.To || opt.Undirected && from == e.To && to == e.From {
						return c.dense.At(int(from), int(to)) + change
					}
					return c.dense.At(int(from), int(to))
				}, block)
				return lapackAbscissa(block)
			}
			if want := (radiusAt(step) - radiusAt(-step)) / (2 * step); math.Abs(e.Sensitivity-want) > 1e-5*(1+want) {
				t.Errorf("%+v: differences give a sensitivity of %v", e, want)
			}
		}
	})
}

// A strong pair of vertices sets the distance, and a chain of weak links hangs from it.
func TestRowsThatTheDistanceDoesNotDependOnStayWhole(t *testing.T) {
	t.Parallel()
	chain := mat.NewSymDense(40, nil)
	for v := range 39 {
		chain.SetSym(v, v+1, 20)
	}
	chain.SetSym(0, 1, 1000)
	g, err := decycle.FromMatrix(chain)
	if err != nil {
		t.Fatal(err)
	}
	for _, opt := range []decycle.StabilizeOptions{{}, {Norm: decycle.Columns}, {Hurwitz: true}} {
		opt.Target = new(995.0)
		res, err := decycle.Stabilize(t.Context(), g, opt)
		if err != nil {
			t.Fatal(err)
		}
		savedAndVerified(t, res.Document(), g)
		// The vectors fall by a factor of about 60 at each link, so the tenth vertex is far past mattering.
		far := slices.ContainsFunc(res.Changes, func(c decycle.Change) bool { return c.From >= 10 })
		if far || !res.Converged {
			t.Errorf("%+v: converged is %v, and the changes are %v", opt, res.Converged, res.Changes)
		}
	}
}

func TestStoppedSolvesStillVerify(t *testing.T) {
	eachTrial(t, 40, func(t *testing.T, rng *rand.Rand) {
		stopped, cancel := context.WithCancel(t.Context())
		cancel()
		opt := decycle.StabilizeOptions{Norm: decycle.Norm(rng.IntN(4)), Hurwitz: rng.IntN(3) == 0}
		opt.Undirected = opt.Norm >= decycle.Total && rng.IntN(2) == 0
		c := randomDamageCase(t, rng, opt.Undirected, opt.Hurwitz)
		if _, err := decycle.Stabilize(stopped, c.g, opt); !errors.Is(err, context.Canceled) {
			t.Errorf("without Anytime the error is %v", err)
		}
		ctx := t.Context()
		if opt.Anytime = rng.IntN(2) == 0; opt.Anytime {
			ctx = stopped
		} else {
			opt.Time = time.Nanosecond
		}
		res, err := decycle.Stabilize(ctx, c.g, opt)
		if err != nil {
			t.Fatal(err)
		}
		savedAndVerified(t, res.Document(), c.g)
		radius, err := decycle.Rho(ctx, c.g, decycle.RhoOptions{Hurwitz: opt.Hurwitz, Anytime: opt.Anytime, Time: opt.Time, Elasticities: true})
		if err != nil {
			t.Fatal(err)
		}
		savedAndVerified(t, radius.Document(), c.g)
		if !opt.Hurwitz {
			shares, err := decycle.Immunize(ctx, c.g, decycle.ImmunizeOptions{Time: opt.Time, Whole: rng.IntN(2) == 0, Spend: []*float64{nil, new(1.0)}[rng.IntN(2)]})
			if err != nil {
				t.Fatal(err)
			}
			savedAndVerified(t, shares.Document(), c.g)
		}
	})
}

func TestOptionsThatDoNotFitAreRefused(t *testing.T) {
	t.Parallel()
	a := mat.NewDense(2, 2, []float64{0, 2, 3, 0})
	for want, opt := range map[string]decycle.StabilizeOptions{
		"need the norm Total or Frobenius": {Relative: true},
		"needs the norm Total":             {Norm: decycle.Frobenius, WholeEdges: true},
		"not symmetric":                    {Norm: decycle.Total, Undirected: true},
		"finite and not negative":          {Norm: decycle.Total, Spend: new(-1.0)},
		"not both":                         {Norm: decycle.Total, Spend: new(1.0), Target: new(1.0)},
		"the effort is":                    {Norm: decycle.Total, Effort: "great"},
		"must not be negative":             {Time: -1},
		"names no edge":                    {Pins: []decycle.Pin{{From: "1", To: "1"}}},
	} {
		if _, err := decycle.Stabilize(t.Context(), a, opt); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", opt, err, want)
		}
	}
}
