package verify_test

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/result"
)

// graph is an input written as "a b 2, b c 1".
type graph struct {
	names    []string
	from, to []int
	weights  []float64
}

func (g *graph) Vertices() int                  { return len(g.names) }
func (g *graph) Edges() int                     { return len(g.from) }
func (g *graph) Name(v int) string              { return g.names[v] }
func (g *graph) Edge(k int) (int, int, float64) { return g.from[k], g.to[k], g.weights[k] }

func (g *graph) vertex(name string) int {
	if !slices.Contains(g.names, name) {
		g.names = append(g.names, name)
	}
	return slices.Index(g.names, name)
}

func number(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		panic(err)
	}
	return x
}

func parse(edges string) *graph {
	g := new(graph)
	for words := range slices.Chunk(strings.Fields(strings.ReplaceAll(edges, ",", " ")), 3) {
		g.from, g.to = append(g.from, g.vertex(words[0])), append(g.to, g.vertex(words[1]))
		g.weights = append(g.weights, number(words[2]))
	}
	return g
}

// vector reads "a 1 b 0.5".
func vector(entries string) (v result.Vector) {
	for words := range slices.Chunk(strings.Fields(entries), 2) {
		v = append(v, result.Entry{Name: words[0], Value: number(words[1])})
	}
	return v
}

func names(list string) []string { return strings.Fields(list) }

// sample is a result small enough to work out on paper, with its input.
type sample struct {
	result.Document
	inputs []*graph
}

// on makes the document claim to be for the given inputs.
func (s *sample) on(inputs ...string) *sample {
	s.inputs, s.Edges = nil, 0
	var views []result.Graph
	for _, text := range inputs {
		g := parse(text)
		s.inputs, views = append(s.inputs, g), append(views, g)
		s.Vertices, s.Edges = g.Vertices(), s.Edges+g.Edges()
	}
	s.Fingerprint = result.Fingerprint(s.Options.Unweighted, views...)
	return s
}

func (s *sample) radius(rho float64, lower, upper string) *sample {
	s.Rho, s.RhoLower, s.RhoUpper, s.Converged = rho, rho, rho, true
	s.Vector, s.UpperVector = vector(lower), vector(upper)
	return s
}

func solved(command result.Command, options result.Options) *sample {
	return &sample{Document: result.Document{Command: command, Feasible: true, Options: options}}
}

const triangleWithTail = "a b 2, b c 3, c a 1, c a 0, c d 4"

func maxMAS() *sample {
	s := solved(result.MaxMAS, result.Options{Side: result.SideIn, Method: result.MethodPeel}).on(triangleWithTail)
	s.Order, s.Cut = names("a b c d"), []result.Cut{{From: "c", To: "a", Weight: 1}, {From: "c", To: "a"}}
	s.CutWeight, s.Gamma, s.R, s.Core = 1, 0.9, 1, names("a b c")
	return s
}

func mas() *sample {
	s := maxMAS()
	s.Command, s.Options.Method, s.R, s.Core = result.MAS, result.MethodSearch, 0, nil
	s.LowerBound, s.Optimal, s.Cycles = 1, true, [][]string{names("c a b"), names("c a b")}
	return s
}

// infeasible has a blocked by a pin, b by its own budget and c by the common one.
func infeasible() *sample {
	s := solved(result.MaxMAS, result.Options{
		Side: result.SideIn, Budget: new(2.5),
		Budgets: []result.Budget{{Vertex: "b", Amount: 1}}, Pins: []result.Pin{{From: "c", To: "a"}},
	}).on(triangleWithTail)
	s.Feasible, s.Core = false, names("a b c")
	return s
}

func switching() *sample {
	s := solved(result.Switching, result.Options{Norm: result.NormRows}).on("a a -1, b b -1, a b 5", "b b -2, a a -2, b a 3")
	s.Order, s.Cut, s.R, s.Core = names("a b"), []result.Cut{{From: "b", To: "a", Weight: 3, Mode: 2}}, 3, names("a b")
	return s
}

func undamped() *sample {
	s := solved(result.Switching, result.Options{Norm: result.NormRows}).on("a a -1, b b -1", "a a -1, b a 3")
	s.Feasible, s.Core = false, names("b")
	return s
}

// rho has a weak block upstream of the basic set and a tail below it.
func rho() *sample {
	s := solved(result.Rho, result.Options{}).on("s s 1, s a 1, a b 1, b a 4, b t 1").radius(2, "a 1 b 0.5 t 0.25", "s 1 a 1 b 0.5")
	s.BasicSet = names("a b")
	return s
}

func minRho() *sample {
	s := solved(result.MinRho, result.Options{Side: result.SideIn, Budget: new(1.0)}).on("a b 2, b a 5, b t 1").radius(2, "a 1 b 0.5", "a 1 b 0.5")
	s.Cut = []result.Cut{{From: "a", To: "b", Weight: 1, Kept: 1}, {From: "b", To: "a", Weight: 1, Kept: 4}}
	return s
}

func wholeEdges() *sample {
	s := solved(result.MinRho, result.Options{Side: result.SideOut, Budget: new(1.5), WholeEdges: true}).on("a a 3, a a 2").radius(2, "a 1", "a 1")
	s.Cut = []result.Cut{{From: "a", To: "a", Weight: 3}}
	return s
}

func stabilize() *sample {
	s := solved(result.Stabilize, result.Options{Norm: result.NormRows, Target: 2}).on("a b 2, b a 3, b a 2").radius(2, "a 0.5 b 1", "a 0.5 b 1")
	s.Cut, s.Distance, s.DistanceVector = minRho().Cut, 1, s.Vector
	return s
}

// hurwitz lowers a diagonal entry that the input leaves at 0. It leaves [-1 2; 1 -2], whose null vector is (2, 1).
func hurwitz() *sample {
	s := solved(result.Stabilize, result.Options{Norm: result.NormRows, Hurwitz: true}).on("a b 2, b a 2, b b -2").radius(0, "a 1 b 0.5", "a 1 b 0.5")
	s.Cut = []result.Cut{{From: "a", To: "a", Weight: 1, Kept: -1}, {From: "b", To: "a", Weight: 1, Kept: 1}}
	s.Distance, s.DistanceVector = 1, s.Vector
	return s
}

func margin() *sample {
	s := solved(result.Stabilize, result.Options{Norm: result.NormRows, Target: 1}).on("a b 3, b b 0.5").radius(0.5, "b 1", "b 1")
	s.Margin, s.MarginVector = 1.0/7, result.Vector{{Name: "a", Value: 1}, {Name: "b", Value: 2.0 / 7}}
	return s
}

// steepRing has radius 1 and an eigenvector that falls to 2⁻³⁰⁰⁰.
func steepRing() *sample {
	down, up := strconv.FormatFloat(math.Ldexp(1, -1000), 'g', -1, 64), strconv.FormatFloat(math.Ldexp(1, 1000), 'g', -1, 64)
	text := strings.NewReplacer("down", down, "up", up).Replace("a b down, b c down, c d down, d e up, e f up, f a up")
	s := solved(result.Rho, result.Options{}).on(text).radius(1, "a 1 b 1 c 1 d 1 e 1 f 1", "")
	for k, exp := range []int32{0, -1000, -2000, -3000, -2000, -1000} {
		s.Vector[k].Exp = exp
	}
	s.UpperVector, s.BasicSet = slices.Clone(s.Vector), names("a b c d e f")
	return s
}

// pinnedRing must take all of its change from b -> a, whose row is the only one that can pay.
func pinnedRing() *sample {
	options := result.Options{Norm: result.NormRows, Target: 2, Pins: []result.Pin{{From: "a", To: "b"}}}
	s := solved(result.Stabilize, options).on("a b 2, b a 5").radius(2, "a 1 b 1", "a 1 b 1")
	s.Cut, s.Distance, s.DistanceVector = []result.Cut{{From: "b", To: "a", Weight: 3, Kept: 2}}, 3, s.Vector
	return s
}

// pinnedOnTarget has a pinned loop that sits on the target, so the lighter edge of the ring must go.
func pinnedOnTarget() *sample {
	options := result.Options{Norm: result.NormRows, Target: 1, Pins: []result.Pin{{From: "a", To: "a"}}}
	s := solved(result.Stabilize, options).on("a a 1, a b 2, b a 3").radius(1, "a 1", "")
	s.Cut, s.Distance, s.DistanceVector = []result.Cut{{From: "a", To: "b", Weight: 2}}, 2, vector("a 1 b 1")
	return s
}

// overpinned has a pinned ring of radius 2.
func overpinned() *sample {
	options := result.Options{Norm: result.NormRows, Target: 1.9, Pins: []result.Pin{{From: "a", To: "b"}, {From: "b", To: "a"}}}
	s := solved(result.Stabilize, options).on("a b 1, b a 4, a c 9, c a 9")
	s.Feasible, s.Core, s.Vector = false, names("a b"), vector("a 1 b 2")
	return s
}

// interrupted takes from a result all that a solver stopped at once would not know.
func interrupted(s *sample) *sample {
	s.Interrupted, s.Converged, s.RhoLower = true, false, 0
	s.Vector, s.BasicSet, s.DistanceVector, s.Margin, s.MarginVector = nil, nil, nil, 0, nil
	return s
}

// generator has an abscissa of 0 that its rows give only by cancelling, beside a fast state.
func generator() *sample {
	s := solved(result.Rho, result.Options{Hurwitz: true}).on("a a -0.3, b a 0.3, b b -0.7, a b 0.7, z z -1e12").radius(0, "a 1 b 1", "a 1 b 1")
	s.RhoLower, s.RhoUpper, s.BasicSet = -1e-15, 1e-15, names("a b")
	return s
}
