package decycle_test

import (
	"context"
	"errors"
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle"
)

func near(t *testing.T, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*math.Max(1, math.Abs(want))) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBadOptions(t *testing.T) {
	ctx, g := t.Context(), graphOf(t, "a b; b c; c a")
	signed := mat.NewDense(1, 1, []float64{-1})
	signedGraph, err := decycle.FromMatrix(signed)
	must(t, err)
	under := func(c decycle.Constraints) error {
		return errorOf(decycle.MaxMAS(ctx, g, decycle.MaxMASOptions{Constraints: c}))
	}
	for part, err := range map[string]error{
		"the budget is -1":          under(decycle.Constraints{Budget: new(-1.0)}),
		`"a" is NaN`:                under(decycle.Constraints{Budgets: map[string]float64{"a": math.NaN()}}),
		`"b" is -1`:                 under(decycle.Constraints{Budgets: map[string]float64{"b": -1}}),
		`"z" names no vertex`:       under(decycle.Constraints{Budgets: map[string]float64{"z": 1}}),
		`no vertex "z"`:             under(decycle.Constraints{Pins: []decycle.Pin{{From: "a", To: "z"}}}),
		"the other way":             under(decycle.Constraints{Pins: []decycle.Pin{{From: "b", To: "a"}}, Side: decycle.Out}),
		"no edge between":           under(decycle.Constraints{Pins: []decycle.Pin{{From: "a", To: "a"}}}),
		"In or Out":                 under(decycle.Constraints{Side: 2}),
		"method of MaxMAS":          errorOf(decycle.MaxMAS(ctx, g, decycle.MaxMASOptions{Method: decycle.Search})),
		"method of MAS":             errorOf(decycle.MAS(ctx, g, decycle.MASOptions{Method: decycle.Peel})),
		`not "slow"`:                errorOf(decycle.MAS(ctx, g, decycle.MASOptions{Effort: "slow"})),
		"not both":                  errorOf(decycle.MAS(ctx, g, decycle.MASOptions{Effort: decycle.HighEffort, Time: time.Second})),
		"takes no effort":           errorOf(decycle.MAS(ctx, g, decycle.MASOptions{Method: decycle.Spectral, Seed: 1})),
		"needs a budget":            errorOf(decycle.MinRho(ctx, g, decycle.MinRhoOptions{})),
		"graph is nil":              errorOf(decycle.Rho(ctx, nil, decycle.RhoOptions{})),
		"unknown kernel":            errorOf(decycle.Rho(ctx, g, decycle.RhoOptions{Engine: decycle.Engine{Kernel: "x"}})),
		"weighs -1":                 errorOf(decycle.Rho(ctx, signedGraph, decycle.RhoOptions{})),
		"negative diagonal":         errorOf(decycle.Stabilize(ctx, signed, decycle.StabilizeOptions{})),
		"the target is -1":          errorOf(decycle.Stabilize(ctx, g, decycle.StabilizeOptions{Target: new(-1.0)})),
		"the target is NaN":         errorOf(decycle.Stabilize(ctx, g, decycle.StabilizeOptions{Target: new(math.NaN()), Hurwitz: true})),
		"Total or Frobenius":        errorOf(decycle.Stabilize(ctx, g, decycle.StabilizeOptions{Norm: 9})),
		"at least one mode":         errorOf(decycle.Switching(ctx, nil, decycle.SwitchingOptions{})),
		"the decay is -1":           errorOf(decycle.Switching(ctx, []mat.Matrix{signed}, decycle.SwitchingOptions{Decay: -1})),
		"mode 2: it is 3×3, but":    errorOf(decycle.Switching(ctx, []mat.Matrix{signed, g}, decycle.SwitchingOptions{})),
		`mode 2: its vertex "x" is`: errorOf(decycle.Switching(ctx, []mat.Matrix{signed, graphOf(t, "x x")}, decycle.SwitchingOptions{})),
	} {
		wantError(t, err, part)
	}
}

func TestInfeasibleIsExplained(t *testing.T) {
	g := graphOf(t, "x a; a b 3; b c 2; c a 1; c y; y z 0; z y 0")
	ab, bc, ca := decycle.Pin{From: "a", To: "b"}, decycle.Pin{From: "b", To: "c"}, decycle.Pin{From: "c", To: "a"}
	for _, c := range []struct {
		constraints decycle.Constraints
		parts       []string
	}{
		{decycle.Constraints{Pins: []decycle.Pin{ca, ab, bc}}, []string{`"a" -> "b" -> "c" -> "a"`}},
		{decycle.Constraints{Pins: []decycle.Pin{ca, ab, bc}, Side: decycle.Out}, []string{`"a" -> "b" -> "c" -> "a"`}},
		{decycle.Constraints{Budget: new(0.5)}, []string{`"a" would lose 1 but may lose 0.5`, `"b" would lose 3`}},
		{
			decycle.Constraints{Budget: new(1.5), Pins: []decycle.Pin{ca}, Budgets: map[string]float64{"a": 2.5}, Side: decycle.Out},
			[]string{`"a" would lose 3 but may lose 2.5`, `"b" would lose 2 but may lose 1.5`, `"c" would lose the pinned edge "c" -> "a"`},
		},
	} {
		for _, err := range []error{
			errorOf(decycle.MAS(t.Context(), g, decycle.MASOptions{Constraints: c.constraints})),
			errorOf(decycle.MAS(t.Context(), g, decycle.MASOptions{Constraints: c.constraints, Method: decycle.Spectral})),
			errorOf(decycle.MaxMAS(t.Context(), g, decycle.MaxMASOptions{Constraints: c.constraints})),
		} {
			proof, ok := errors.AsType[*decycle.InfeasibleError](err)
			if !ok || len(proof.Core) != 3 {
				t.Fatalf("%+v: got %v", c.constraints, err)
			}
			for _, part := range c.parts {
				wantError(t, err, part)
			}
			verified(t, proof, g)
		}
	}
}

func TestOrderingGivesTheRestAndTheCycles(t *testing.T) {
	g := graphOf(t, "a b 3; c a 1; b c 2; c c 0.5")
	res, err := decycle.MaxMAS(t.Context(), g, decycle.MaxMASOptions{})
	must(t, err)
	kept := res.Acyclic()
	wantPrinted(t, []any{kept.Edges(), kept.EdgeList([]int32{0, 1})}, "[2 [{a b 3} {b c 2}]]")
	near(t, res.Gamma, 5/6.5)
	cycles, err := res.Cycles(t.Context(), res.Cut)
	must(t, err)
	wantPrinted(t, cycles, "[[2 0 1] [2]]")
	wantError(t, errorOf(res.Cycles(t.Context(), []int32{0})), "not in the cut")
}

func TestMinRhoLeavesVerticesWithoutABudgetAlone(t *testing.T) {
	g := graphOf(t, "a b 9; b a 4")
	for side, want := range map[decycle.Side]float64{decycle.In: 3, decycle.Out: math.Sqrt(24)} {
		res, err := decycle.MinRho(t.Context(), g, decycle.MinRhoOptions{Constraints: decycle.Constraints{Budgets: map[string]float64{"a": 3}, Side: side}})
		must(t, err)
		near(t, res.Rho, want)
		verified(t, res, g)
	}
}

func TestStableMatrixIsTheInputWithItsChanges(t *testing.T) {
	g := graphOf(t, "a b 0.7; b c 3; a b 0.9; c a 2; b b 0.1; a c 1; b b 0.3; c d 5")
	for _, opt := range []decycle.StabilizeOptions{{}, {Norm: decycle.Columns}, {Hurwitz: true}, {Hurwitz: true, Norm: decycle.Columns, Target: new(-1.0)}} {
		res, err := decycle.Stabilize(t.Context(), g, opt)
		must(t, err)
		verified(t, res, g)
		want := mat.DenseCopyOf(g)
		for _, c := range res.Changes {
			want.Set(int(c.From), int(c.To), c.After)
		}
		if !mat.EqualApprox(res.Stable(), want, 1e-15) {
			t.Errorf("%+v: got\n%v\nwant\n%v", opt, mat.Formatted(res.Stable()), mat.Formatted(want))
		}
		var change mat.Dense
		change.Sub(g, res.Stable())
		near(t, mat.Norm(&change, map[decycle.Norm]float64{decycle.Rows: math.Inf(1), decycle.Columns: 1}[opt.Norm]), res.Distance)
	}
}

func TestSwitchingBoundsRowsOrColumns(t *testing.T) {
	// The hub's row holds 1 + 1, and its column 5 + 5. The second mode lists its vertices in another order.
	first, second := graphOf(t, "hub a; hub b"), graphOf(t, "b hub 5; a hub 5; a a 2")
	modes := []mat.Matrix{first, second}
	proof, ok := errors.AsType[*decycle.InfeasibleError](errorOf(decycle.Switching(t.Context(), modes, decycle.SwitchingOptions{})))
	if !ok || len(proof.Diagonals) != 6 {
		t.Fatalf("without a decay: %v", proof)
	}
	verified(t, proof, first, second)
	for norm, want := range map[decycle.Norm]float64{decycle.Rows: 2, decycle.Columns: 1} {
		res, err := decycle.Switching(t.Context(), modes, decycle.SwitchingOptions{Norm: norm, Decay: 0.5})
		must(t, err)
		near(t, res.R, want)
		verified(t, res, first, second)
		stable := res.Stable()
		wantPrinted(t, mat.DenseCopyOf(stable[0]).RawMatrix().Data, "[-0.5 0 0 0 -0.5 0 0 0 -0.5]")
		wantPrinted(t, mat.DenseCopyOf(stable[1]).RawMatrix().Data, "[-0.5 5 0 0 -0.5 0 0 5 -0.5]")
	}
}

func TestEmptyGraph(t *testing.T) {
	ctx, g := t.Context(), new(decycle.Graph)
	cut, err := decycle.MAS(ctx, g, decycle.MASOptions{})
	must(t, err)
	wantPrinted(t, []any{cut.Gamma, cut.Optimal}, "[1 true]")
	stable, err := decycle.Stabilize(ctx, g, decycle.StabilizeOptions{})
	must(t, err)
	switched, err := decycle.Switching(ctx, []mat.Matrix{g}, decycle.SwitchingOptions{})
	must(t, err)
	verified(t, cut, g)
	verified(t, stable, g)
	verified(t, switched, g)
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g := graphOf(t, "a b 3; b c; c a; b a; c b; a c")
	for name, err := range map[string]error{
		"peel":      errorOf(decycle.MaxMAS(ctx, g, decycle.MaxMASOptions{})),
		"spectral":  errorOf(decycle.MAS(ctx, g, decycle.MASOptions{Method: decycle.Spectral})),
		"minrho":    errorOf(decycle.MinRho(ctx, g, decycle.MinRhoOptions{Constraints: decycle.Constraints{Budget: new(1.0)}})),
		"rho":       errorOf(decycle.Rho(ctx, g, decycle.RhoOptions{})),
		"stabilize": errorOf(decycle.Stabilize(ctx, g, decycle.StabilizeOptions{})),
		"switching": errorOf(decycle.Switching(ctx, []mat.Matrix{g}, decycle.SwitchingOptions{Decay: 1})),
	} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	best, err := decycle.MAS(ctx, g, decycle.MASOptions{})
	must(t, err)
	verified(t, best, g)
}

func TestGammaKeepsASmallShare(t *testing.T) {
	res, err := decycle.MaxMAS(t.Context(), graphOf(t, "a a 1e20; a b 1"), decycle.MaxMASOptions{})
	must(t, err)
	near(t, res.Gamma*1e20, 1)
}

func TestWholeEdgeBudgetsAllowForRounding(t *testing.T) {
	var b decycle.Builder
	for _, from := range []string{"a", "b", "c"} {
		for _, to := range []string{"a", "b", "c"} {
			if from != to {
				b.AddEdge(from, to, 1)
			}
		}
	}
	g, err := b.Graph()
	if err != nil {
		t.Fatal(err)
	}
	for budget, want := range map[float64]float64{1.9999999999999998: 0, 1.99: 1} {
		r, err := decycle.MinRho(t.Context(), g, decycle.MinRhoOptions{Constraints: decycle.Constraints{Budget: &budget}, WholeEdges: true})
		if err != nil || math.Abs(r.Rho-want) > 1e-10 {
			t.Errorf("with a budget of %v the result is %+v, %v; want a radius of %v", budget, r, err, want)
		}
	}
}
