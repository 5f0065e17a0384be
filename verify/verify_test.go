package verify_test

import (
	"context"
	"errors"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

func TestRightResultsPass(t *testing.T) {
	tenths := solved(result.MaxMAS, result.Options{Side: result.SideIn, Budget: new(0.3)}).on("a a 0.1, a a 0.2")
	tenths.Order, tenths.Core, tenths.R, tenths.CutWeight = names("a"), names("a"), 0.3, 0.3
	tenths.Cut = []result.Cut{{From: "a", To: "a", Weight: 0.2}, {From: "a", To: "a", Weight: 0.1}}
	decayed := undamped()
	decayed.Feasible, decayed.Options.Decay, decayed.Order, decayed.Core = true, 1, names("b a"), nil
	for name, s := range map[string]*sample{
		"maxmas": maxMAS(), "infeasible": infeasible(), "tenths": tenths,
		"switching": switching(), "undamped": undamped(), "decayed": decayed,
		"rho": rho(), "steep ring": steepRing(), "minrho": minRho(), "whole edges": wholeEdges(),
		"stabilize": stabilize(), "hurwitz": hurwitz(), "margin": margin(),
		"pinned ring": pinnedRing(), "pinned on target": pinnedOnTarget(), "overpinned": overpinned(), "generator": generator(),
		"on target": solved(result.Stabilize, result.Options{Norm: result.NormRows, Target: 1}).on("a a 1").radius(1, "a 1", ""),
		"empty":     solved(result.Rho, result.Options{}).on("").radius(0, "", ""),
	} {
		if report, err := verify.Check(t.Context(), &s.Document, s.inputs...); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if len(report.Checked) < 2 || len(report.Unchecked) > 0 {
			t.Errorf("%s: the report is %+v", name, report)
		}
	}
}

func TestReportSaysWhatWasNotChecked(t *testing.T) {
	rough := rho()
	rough.RhoLower, rough.Converged = 1, false
	eightDigits := generator().on("a a 1, z z -1e12").radius(1, "a 1", "")
	eightDigits.BasicSet, eightDigits.RhoLower, eightDigits.Rho = names("a"), 1-1e-8, 1-5e-9
	weakBound := stabilize()
	weakBound.Interrupted, weakBound.Converged, weakBound.DistanceLower = true, false, new(0.5)
	for want, s := range map[string]*sample{
		"lower bound was not checked": mas(), "did not converge": rough, "last digits": eightDigits,
		"was interrupted": interrupted(rho()), "only the bracket": interrupted(minRho()),
		"A smaller change": interrupted(stabilize()), "may meet the target": weakBound, "margin is not known": interrupted(margin()),
	} {
		report, err := verify.Check(t.Context(), &s.Document, s.inputs...)
		if err != nil || !strings.Contains(strings.Join(report.Unchecked, " "), want) {
			t.Errorf("got %+v and %v, want a note that says %q", report, err, want)
		}
	}
}

// forgery is a change to a right result, and a part of the reason for which it must be refused.
type forgery struct {
	sample func() *sample
	change func(*sample)
	reason string
}

func refuse(t *testing.T, forgeries []forgery) {
	t.Helper()
	for k, f := range forgeries {
		s := f.sample()
		f.change(s)
		_, err := verify.Check(t.Context(), &s.Document, s.inputs...)
		if refusal, ok := errors.AsType[*verify.Error](err); !ok || !strings.Contains(refusal.Error(), f.reason) {
			t.Errorf("forgery %d: got %v, want %q", k, err, f.reason)
		}
	}
}

func TestWrongInputsAndOptions(t *testing.T) {
	refuse(t, []forgery{
		{maxMAS, func(s *sample) { s.Vertices++ }, "vertices: the result is for 5"},
		{maxMAS, func(s *sample) { s.Edges-- }, "edges: the result is for 4"},
		{maxMAS, func(s *sample) { s.inputs[0].weights[4]++ }, "another input"},
		{maxMAS, func(s *sample) { s.inputs[0].names[1] = "a" }, `two vertices of the input are named "a"`},
		{maxMAS, func(s *sample) { s.inputs[0].to[0] = 9 }, "joins 0 to 9"},
		{maxMAS, func(s *sample) { s.inputs = nil }, "against 0 inputs"},
		{maxMAS, func(s *sample) { s.on(triangleWithTail, triangleWithTail) }, "against 2 inputs"},
		{maxMAS, func(s *sample) { s.Command = "solve" }, "not a command"},
		{maxMAS, func(s *sample) { s.Options.Side = "" }, "not a side"},
		{maxMAS, func(s *sample) { s.Options.Budget = new(math.NaN()) }, "the budget is NaN"},
		{maxMAS, func(s *sample) { s.Options.Pins = []result.Pin{{From: "b", To: "a"}} }, "no such edge"},
		{maxMAS, func(s *sample) { s.Options.Budgets = []result.Budget{{Vertex: "z"}} }, `no vertex "z"`},
		{maxMAS, func(s *sample) { s.Options.Budgets = []result.Budget{{Vertex: "a"}, {Vertex: "a"}} }, "needs one budget"},
		{rho, func(s *sample) { s.Options.Budget = new(1.0) }, "takes no budgets"},
		{rho, func(s *sample) { s.Feasible = false }, "always has a solution"},
		{stabilize, func(s *sample) { s.Options.Norm = "2" }, "not a norm"},
		{hurwitz, func(s *sample) { s.Options.Hurwitz = false }, "weighs -2 in the input"},
		{switching, func(s *sample) { s.on("a a -1, b b -1", "a a -1, c c -1") }, `no vertex "c"`},
	})
}

func TestWrongOrdersAndCuts(t *testing.T) {
	refuse(t, []forgery{
		{maxMAS, func(s *sample) { s.Order = names("a b c") }, `"d" is missing`},
		{maxMAS, func(s *sample) { s.Order = names("a b c c") }, `"c" is listed twice`},
		{maxMAS, func(s *sample) { s.Order = names("b a c d") }, `"a" -> "b" does not point forward`},
		{maxMAS, func(s *sample) { s.Cut = s.Cut[:1] }, "must lose all of its 0"},
		{maxMAS, func(s *sample) { s.Cut = s.Cut[1:] }, "it is not cut"},
		{maxMAS, func(s *sample) { s.Cut = append(s.Cut, s.Cut[0]) }, "cut more often"},
		{maxMAS, func(s *sample) { s.Cut[0].Weight = math.NaN() }, "cannot lose NaN"},
		{maxMAS, func(s *sample) { s.Cut[0].To = "b" }, "no such edge"},
		{maxMAS, func(s *sample) { s.Cut[0].To = "d" }, "points forward"},
		{maxMAS, func(s *sample) { s.Cut[0].Mode = 1 }, "in mode 1"},
		{maxMAS, func(s *sample) {
			s.Order, s.Cut = names("a b d c"), append(s.Cut, result.Cut{From: "c", To: "d", Weight: 4})
		}, "lies on no cycle"},
		{maxMAS, func(s *sample) { s.Options.Pins = []result.Pin{{From: "c", To: "a"}} }, "is pinned, but it is cut"},
		{maxMAS, func(s *sample) { s.Options.Budget = new(1 - 1e-11) }, `"a" loses 1, but its budget`},
		{mas, func(s *sample) { s.Options.Side, s.Options.Budgets = result.SideOut, []result.Budget{{Vertex: "c"}} }, `"c" loses 1`},
		{mas, func(s *sample) { s.CutWeight += 1e-12 }, "cut_weight"},
		{mas, func(s *sample) { s.Gamma += 1e-12 }, "gamma"},
		{mas, func(s *sample) { s.LowerBound = 1.1 }, "lower_bound"},
		{mas, func(s *sample) { s.LowerBound = 0.9 }, "does not meet"},
		{mas, func(s *sample) { s.Optimal = false }, "not called optimal"},
		{mas, func(s *sample) { s.Cycles = s.Cycles[:1] }, "1 cycles for 2"},
		{mas, func(s *sample) { s.Cycles[1] = names("a b c") }, "does not start with"},
		{mas, func(s *sample) { s.Cycles[1] = names("c a") }, `uses "a" -> "c"`},
		{mas, func(s *sample) { s.Cycles[1] = names("c a b c a b") }, "twice"},
		{switching, func(s *sample) { s.Cut[0].Mode = 1 }, "no such edge"},
		{switching, func(s *sample) { s.Cut = nil }, "in mode 2 does not point forward"},
		{switching, func(s *sample) { s.Cut = append(s.Cut, result.Cut{From: "a", To: "a", Mode: 1}) }, "cut more often"},
		{switching, func(s *sample) { s.Options.Decay = -1 }, "the decay is -1"},
		{undamped, func(s *sample) { s.Feasible = true }, `"b" in mode 2 is not negative`},
	})
}

func TestCoresThatProveNothing(t *testing.T) {
	refuse(t, []forgery{
		{maxMAS, func(s *sample) { s.R = 0.5 }, "more than 0.5"},
		{maxMAS, func(s *sample) { s.R = 1.5 }, "is 1, not 1.5"},
		{maxMAS, func(s *sample) { s.Core = nil }, "it is empty"},
		{maxMAS, func(s *sample) { s.Core = names("a b") }, `"a" has only 0`},
		{maxMAS, func(s *sample) { // a valid order that is not the best
			s.Order, s.Cut = names("b c a d"), []result.Cut{{From: "a", To: "b", Weight: 2}}
			s.R, s.CutWeight, s.Gamma = 2, 2, 0.8
		}, "does not prove r = 2 least"},
		{maxMAS, func(s *sample) { s.Options.Budgets = []result.Budget{{Vertex: "b", Amount: 2}} }, `"b" has no pinned edge`},
		{infeasible, func(s *sample) { s.Options.Pins = nil }, `"a" has no pinned edge`},
		{infeasible, func(s *sample) { s.Options.Budget = nil }, `"c" has no pinned edge`},
		{infeasible, func(s *sample) { s.Options.Budget = new(0.3); s.on("a b 2, b c 0.1, b c 0.2, c a 1") }, `"c" has no pinned edge`},
		{switching, func(s *sample) { s.Core = names("a") }, `"a" has only 0`},
		{undamped, func(s *sample) { s.Core = nil }, "it is empty"},
		{undamped, func(s *sample) { s.Core = names("a") }, "negative in every mode"},
		{undamped, func(s *sample) { s.Options.Decay = 1 }, "by the decay"},
	})
}

func TestWrongRadii(t *testing.T) {
	refuse(t, []forgery{
		{rho, func(s *sample) { s.Rho = math.NaN() }, "not within its bracket"},
		{rho, func(s *sample) { s.RhoUpper += 1e-9 }, "wider than"},
		{rho, func(s *sample) { s.radius(2+1e-11, "a 1 b 0.5 t 0.25", "a 1 b 0.5") }, "rho_lower"},
		{rho, func(s *sample) { s.radius(1, "s 1", "s 1 a 1 b 0.5") }, "rho_upper"},
		{rho, func(s *sample) { s.radius(1, "s 1", "s 1") }, "no positive entry"},
		{rho, func(s *sample) { s.Vector = nil }, "0 everywhere"},
		{rho, func(s *sample) { s.Vector = vector("a 1 b -1") }, "needs one entry"},
		{rho, func(s *sample) { s.Vector = vector("a 1 b 0.5") }, `it is 0 at "t"`},
		{rho, func(s *sample) { s.Vector = vector("a 1 b 0.5 t 0.2") }, "not by rho = 2"},
		{rho, func(s *sample) { s.BasicSet = nil }, "it is empty"},
		{rho, func(s *sample) { s.BasicSet = names("a") }, `"b" is missing`},
		{rho, func(s *sample) { s.BasicSet = names("a b t") }, "do not reach each other"},
		{rho, func(s *sample) { s.BasicSet = names("t") }, "not along a path"},
		{rho, func(s *sample) { s.Cut = minRho().Cut }, "cuts nothing"},
		{rho, func(s *sample) { s.on("").radius(1, "", "") }, "no vertices"},
		{steepRing, func(s *sample) { s.Vector[3].Exp-- }, `only 0.5 at "e"`},
		{steepRing, func(s *sample) { s.UpperVector[3].Exp = math.MinInt32 }, `+Inf at "d"`},

		{minRho, func(s *sample) { s.Cut[0].Kept = 0.5 }, "weighs their sum"},
		{minRho, func(s *sample) { s.Cut = append(s.Cut, s.Cut[0]) }, "weighs their sum"},
		{minRho, func(s *sample) { s.Cut = append(s.Cut, result.Cut{From: "b", To: "t", Weight: 1}) }, "lies on no cycle"},
		{minRho, func(s *sample) { s.Cut = s.Cut[1:] }, "rho_upper"},
		{minRho, func(s *sample) { s.Options.Budget = new(0.9) }, "its budget is 0.9"},
		{minRho, func(s *sample) { s.Options.Budget = new(1.1) }, "rho_lower"},
		{minRho, func(s *sample) { s.Options.WholeEdges = true }, "only whole edges"},
		{minRho, func(s *sample) { // a steep vector must not make the rounding of an edge that fits look like weight
			s.on("a b 1, b a 2").radius(1e-9, "a 1 b 1e-9", "a 1 b 1")
			s.Cut, s.RhoUpper, s.Converged = nil, 2, false
		}, `only 0 at "b"`},
		{wholeEdges, func(s *sample) { s.radius(3, "a 1", "a 1").Cut[0].Weight = 2 }, "only 2"},
		{wholeEdges, func(s *sample) { s.Options.Budget = new(0.5) }, "its budget is 0.5"},
	})
}

func TestWrongStability(t *testing.T) {
	refuse(t, []forgery{
		{stabilize, func(s *sample) { s.Options.Target = 2 - 1e-11 }, "misses the target"},
		{stabilize, func(s *sample) { s.Options.Target = -1 }, "the target is -1"},
		{stabilize, func(s *sample) { s.Options.Target = 2.1 }, "does not prove 1 least"},
		{stabilize, func(s *sample) { s.Distance = 1 - 1e-10 }, "change by 1"},
		{stabilize, func(s *sample) { s.Distance = 1 + 1e-8 }, "least"},
		{stabilize, func(s *sample) { s.Distance = 0 }, "the matrix is changed"},
		{stabilize, func(s *sample) { s.Distance = math.Inf(1) }, "it is +Inf"},
		{stabilize, func(s *sample) { s.DistanceVector = nil }, "0 everywhere"},
		{stabilize, func(s *sample) { s.Margin = 1 }, "has none"},
		{stabilize, func(s *sample) { // cutting both edges reaches 0, but so does cutting the lighter
			s.radius(0, "a 1", "").Options.Target = 0
			s.Cut, s.Distance = []result.Cut{{From: "a", To: "b", Weight: 2}, {From: "b", To: "a", Weight: 5}}, 5
		}, "does not prove 5 least"},
		{hurwitz, func(s *sample) { s.Distance = 1 + 1e-8 }, "least"},
		{hurwitz, func(s *sample) { s.Cut = s.Cut[1:] }, "rho_upper"},
		{margin, func(s *sample) { s.Margin *= 1 + 1e-8 }, "margin_vector gives"},
		{margin, func(s *sample) { s.Margin *= 1 - 1e-8 }, "margin_vector gives"},
		{margin, func(s *sample) { s.Margin = -1 }, "cannot be -1"},
		{margin, func(s *sample) { s.Margin = 0 }, "margin_vector gives"},
		{margin, func(s *sample) { s.Margin, s.MarginVector = 0, nil }, "short of the target"},
		{margin, func(s *sample) { s.MarginVector = s.MarginVector[:1] }, "no positive entry"},
		{margin, func(s *sample) { s.Distance = 1 }, "not changed"},
		{margin, func(s *sample) { s.DistanceVector = s.Vector }, "has none"},
		{margin, func(s *sample) { s.Options.Target = 0.4 }, "misses the target"},
	})
}

func TestWrongPinsAndInterruptions(t *testing.T) {
	refuse(t, []forgery{
		{pinnedRing, func(s *sample) { s.Options.Pins = nil }, "does not prove 3 least"},
		{pinnedRing, func(s *sample) { s.Options.Pins[0] = result.Pin{From: "b", To: "a"} }, "is pinned, but it is cut"},
		{pinnedRing, func(s *sample) { s.Options.Budget = new(1.0) }, "takes no budgets"},
		{pinnedOnTarget, func(s *sample) { s.Distance, s.DistanceVector = 50, vector("a 1") }, `"a" has nothing left to cut`},
		{rho, func(s *sample) { s.Options.Pins = pinnedRing().Options.Pins }, "takes no pins"},
		{overpinned, func(s *sample) { s.Options.Target = 2 }, "which meets the target"},
		{overpinned, func(s *sample) { s.Options.Pins = s.Options.Pins[:1] }, `only 0 at "b"`},
		{overpinned, func(s *sample) { s.Options.Hurwitz = true }, "may fall without bound"},
		{overpinned, func(s *sample) { s.Core = names("a b c") }, `"c" must be listed exactly if`},
		{overpinned, func(s *sample) { s.Vector = nil }, "0 everywhere"},
		{rho, func(s *sample) { interrupted(s).RhoLower = 1 }, "0 everywhere"},
		{rho, func(s *sample) { interrupted(s).UpperVector = nil }, "no positive entry"},
		{stabilize, func(s *sample) { interrupted(s).DistanceLower = new(0.5) }, "0 everywhere"},
		{stabilize, func(s *sample) { interrupted(s).Options.Target = 1.9 }, "misses the target"},
		{generator, func(s *sample) { s.Rho, s.RhoUpper = 1e-6, 1e-6 }, "may be less than"},
		{generator, func(s *sample) { s.Rho, s.RhoLower = -1e-6, -1e-6 }, "may be more than"},
		{generator, func(s *sample) { s.RhoLower = -1e-6 }, "of the rows that set it"},
	})
}

func TestLongRingNeedsNoDeepStack(t *testing.T) {
	const n = 300_000
	g := new(graph)
	for v := range n {
		g.names, g.weights = append(g.names, strconv.Itoa(v)), append(g.weights, 1)
		g.from, g.to = append(g.from, v), append(g.to, (v+1)%n)
	}
	doc := maxMAS().Document
	doc.Vertices, doc.Edges, doc.Fingerprint, doc.Gamma = n, n, result.Fingerprint(false, g), 1-1.0/n
	doc.Order, doc.Core, doc.Cut = g.names, g.names, []result.Cut{{From: g.names[n-1], To: "0", Weight: 1}}
	if _, err := verify.Check(t.Context(), &doc, g); err != nil {
		t.Fatal(err)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := rho()
	if _, err := verify.Check(ctx, &s.Document, s.inputs...); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
}
