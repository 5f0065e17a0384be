package decycle_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/internal/testkit/brute"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

// tampering makes a right document wrong, or reports that it does not apply.
type tampering func(d *result.Document) bool

// nudge changes a number by a millionth, unless it is 0.
func nudge(sign float64, field func(*result.Document) *float64) tampering {
	return func(d *result.Document) bool {
		*field(d) *= 1 + sign*1e-6
		return *field(d) != 0
	}
}

// shiftBracket moves the radius and both its bounds together.
func shiftBracket(sign float64) tampering {
	return func(d *result.Document) bool {
		shift := sign * 1e-6 * max(math.Abs(d.Rho), 1)
		d.Rho, d.RhoLower, d.RhoUpper = d.Rho+shift, d.RhoLower+shift, d.RhoUpper+shift
		return d.Converged
	}
}

func dropFirst[S ~[]T, T any](list *S) bool {
	had := len(*list) > 0
	*list = (*list)[min(len(*list), 1):]
	return had
}

func firstCutWeight(d *result.Document) *float64 {
	if len(d.Cut) == 0 || d.Cut[0].Weight < 1e-3 {
		return new(0.0)
	}
	return &d.Cut[0].Weight
}

func tamperings() map[string]tampering {
	type doc = result.Document
	all := map[string]tampering{
		"vertex count": func(d *doc) bool { d.Vertices++; return true },
		"edge count":   func(d *doc) bool { d.Edges++; return true },
		"verdict":      func(d *doc) bool { d.Feasible = !d.Feasible; return true },
		"short order":  func(d *doc) bool { return dropFirst(&d.Order) },
		"reversed order": func(d *doc) bool {
			slices.Reverse(d.Order)
			return d.Order != nil && slices.ContainsFunc(d.Cut, func(c result.Cut) bool { return c.From != c.To })
		},
		"edge put back": func(d *doc) bool { return d.Order != nil && dropFirst(&d.Cut) },
		"no cut":        func(d *doc) bool { d.Cut = nil; return d.Distance > 0 },
		"cut repeated": func(d *doc) bool {
			d.Cut = slices.Repeat(d.Cut, d.Edges+2)
			return len(d.Cut) > 0
		},
		"cut edge pinned": func(d *doc) bool {
			for _, c := range d.Cut {
				d.Options.Pins = append(d.Options.Pins, result.Pin{From: c.From, To: c.To})
			}
			return len(d.Cut) > 0
		},
		"budgets of 0": func(d *doc) bool {
			d.Options.Budget, d.Options.Budgets = new(0.0), nil
			return *firstCutWeight(d) > 0
		},
		"constraints lifted": func(d *doc) bool {
			d.Options.Budget, d.Options.Budgets, d.Options.Pins, d.Options.Decay = nil, nil, nil, 1
			return !d.Feasible
		},
		"no core": func(d *doc) bool { d.Core = nil; return d.R > 0 || !d.Feasible },
		"optimal flipped": func(d *doc) bool {
			d.Optimal = !d.Optimal
			return d.Options.Method == result.MethodSearch && d.Feasible
		},
		"bound above cut": func(d *doc) bool { d.LowerBound = d.CutWeight + 1e-3; return d.Command == result.MAS && d.Feasible },
		"proof emptied": func(d *doc) bool {
			d.Proof = &result.Proof{Unit: 1}
			// Loops need no steps, and an edge that is light beside them is within the tolerance.
			return d.Command == result.MAS && d.Optimal && slices.ContainsFunc(d.Cut, func(c result.Cut) bool { return c.From != c.To && c.Weight > 1e-6*d.CutWeight })
		},
		"wide bracket":       func(d *doc) bool { d.RhoLower -= 1e-3; return d.Converged },
		"no vector":          func(d *doc) bool { d.Vector = nil; return d.Converged },
		"short vector":       func(d *doc) bool { return d.Command == result.Rho && dropFirst(&d.Vector) },
		"short basic set":    func(d *doc) bool { return dropFirst(&d.BasicSet) },
		"no upper vector":    func(d *doc) bool { d.UpperVector = nil; return len(d.BasicSet) > 1 },
		"no distance vector": func(d *doc) bool { d.DistanceVector = nil; return d.Distance > 0 },
		"no margin vector":   func(d *doc) bool { d.MarginVector = nil; return d.Margin > 0 },
	}
	for direction, sign := range map[string]float64{" up": 1, " down": -1} {
		all["r"+direction] = nudge(sign, func(d *doc) *float64 { return &d.R })
		all["cut_weight"+direction] = nudge(sign, func(d *doc) *float64 { return &d.CutWeight })
		all["gamma"+direction] = nudge(sign, func(d *doc) *float64 { return &d.Gamma })
		all["distance"+direction] = nudge(sign, func(d *doc) *float64 { return &d.Distance })
		all["margin"+direction] = nudge(sign, func(d *doc) *float64 { return &d.Margin })
		all["amount cut"+direction] = nudge(sign, firstCutWeight)
		all["bracket"+direction] = shiftBracket(sign)
		all["rho"+direction] = func(d *doc) bool { d.Rho += sign * 1e-3; return d.Converged }
	}
	return all
}

func TestPropertyTamperingFailsVerify(t *testing.T) {
	applied := map[string]int{}
	for _, command := range everyCommand() {
		forTrials(200, 10, func(rng *rand.Rand) {
			q := randomTrial(rng, command, 6, brute.RandomWeights(rng))
			right, graphs := q.solve(t), q.graphs(t)
			for name, tamper := range tamperings() {
				doc := *right
				doc.Order, doc.Cut, doc.Options.Pins = slices.Clone(doc.Order), slices.Clone(doc.Cut), slices.Clone(doc.Options.Pins)
				if !tamper(&doc) {
					continue
				}
				applied[name]++
				var refusal *verify.Error
				if _, err := verify.Check(t.Context(), &doc, graphs...); !errors.As(err, &refusal) {
					t.Fatalf("%v: after %q, verify gave %v for %+v", q, name, err, doc)
				}
			}
			if len(q.Edges) > 0 && q.N > 1 {
				q.Edges[0].To = (q.Edges[0].To + 1) % q.N
				q.Edges[0].Weight = math.Abs(q.Edges[0].Weight)
				if _, err := verify.Check(t.Context(), right, q.graphs(t)...); err == nil {
					t.Fatalf("%v: the result of another input passes", q)
				}
			}
		})
	}
	for name := range tamperings() {
		if applied[name] == 0 {
			t.Errorf("%q was never tried", name)
		}
	}
}
