package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/graphio"
	"github.com/decycle-go/decycle/result"
)

func (a *app) stabilizeCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "stabilize MATRIX",
		Short: "Find the closest stable matrix",
		Long: `Find a non-negative matrix close to this one with a spectral radius of at most the
target. By default it has the least change to any one row, which is a global optimum,
and for a matrix that is stable already the answer is the margin: the least change
that would bring it up to the target.

--norm total looks for the least change in all, which often removes far less. That is
NP-hard, so the answer is the best found; with --undirected it comes with a bound.
Ctrl-C writes a stable matrix and the bounds so far.`,
		Example: `  decycle stabilize leslie.mtx
  decycle stabilize leslie.mtx --norm total --relative --target 0.95 --emit kept -o stable.mtx
  decycle stabilize contacts.csv --norm total --undirected --whole-edges --spend 20
  decycle stabilize rates.mtx --hurwitz --norm 1`,
	}
	opt := decycle.StabilizeOptions{Anytime: true}
	s := section{c, solvingFlags}
	s.value("target", "reach the bound `X` (default 1, or 0 with --hurwitz)", number(&opt.Target, "a finite number", func(float64) bool { return true }))
	s.choice(&a.flags.norm, "norm", "the `NORM` of the change: inf bounds each row (default), 1 each column, total adds up all changes, frobenius their squares",
		result.NormRows, result.NormColumns, result.NormTotal, result.NormFrobenius)
	s.toggle(&opt.Hurwitz, "hurwitz", "continuous time: bound the spectral abscissa; the diagonal may be negative")
	addTimeLimit(s, &opt.Time, "a stable matrix and the bounds so far")
	section{c, constraintFlags}.file("pin", "", "keep the entries in `FILE`, with lines of \"from to\"", collect(&a.flags.pinFiles))
	s = section{c, totalFlags}
	s.toggle(&opt.Relative, "relative", "a change counts as a share of its entry")
	s.toggle(&opt.WholeEdges, "whole-edges", "an edge stays or goes, and the distance counts edges; for --norm total")
	a.flags.addDamage(s, &opt.Spend, &opt.Effort, &opt.Seed)
	a.flags.addOutput(c, emitCut, emitKept, emitDOT)
	return a.define(c, 1, 1, func(ctx context.Context, files []string) error {
		if err := a.flags.checkStabilize(c, opt); err != nil {
			return err
		}
		return a.stabilize(ctx, files[0], opt)
	})
}

// totalFlags heads the flags of help that only two norms take.
const totalFlags = "With --norm total or frobenius"

func (f *flags) checkStabilize(c *cobra.Command, opt decycle.StabilizeOptions) error {
	if opt.WholeEdges && f.norm != result.NormTotal {
		return usagef("--whole-edges counts the edges that go, so it needs --norm total")
	}
	for _, name := range []string{"relative", "spend", "undirected", "effort", "seed"} {
		if c.Flags().Changed(name) && !addsUp(f.matrixNorm()) {
			return usagef("--%s needs --norm total or --norm frobenius", name)
		}
	}
	switch {
	case opt.WholeEdges && opt.Relative:
		return usagef("--whole-edges counts each edge as 1 already, so it takes no --relative")
	case opt.Target != nil && *opt.Target < 0 && !opt.Hurwitz:
		return usagef("--target %v: a spectral radius cannot be negative; for continuous time, add --hurwitz", *opt.Target)
	}
	return checkSpend(opt.Target, opt.Spend)
}

func (a *app) stabilize(ctx context.Context, path string, opt decycle.StabilizeOptions) error {
	a.flags.read.PreferMatrix, a.flags.read.SignedDiagonal = true, opt.Hurwitz
	in, err := a.readConstrained(ctx, path)
	if err != nil {
		return err
	}
	g := in.Graph
	opt.Engine, opt.Pins, opt.Undirected = a.flags.engine, in.constraints.Pins, a.flags.read.Undirected
	opt.Norm = a.flags.matrixNorm()
	if addsUp(opt.Norm) {
		collectOften(g)
	}
	if terminal.Is(os.Stderr) { // a search takes a little longer to report its progress
		opt.Progress = a.showBounds("the distance")
	}
	a.progress.Show("solving")
	res, err := decycle.Stabilize(ctx, g, opt)
	if _, isPin := errors.AsType[*decycle.PinError](err); isPin {
		return in.locate(err)
	}
	if err != nil {
		return a.refuse(ctx, fmt.Errorf("%s: %w", in.name, err))
	}
	if !res.Converged && res.Distance > 0 && !addsUp(opt.Norm) {
		a.say("warning: the iteration did not converge; the matrix meets the target, but the least distance is only known to lie between %v and %v", res.DistanceLower, res.Distance)
	} else {
		a.warnUnconverged(res.Radius)
	}
	before, err := a.radiusBefore(ctx, g, res.Distance > 0, opt.Hurwitz, timeLeft(opt.Time, res.Stats))
	if err != nil {
		return err
	}
	e := rewrite(in.input, res.Stable, func() []decycle.Edge {
		edges := make([]decycle.Edge, len(res.Changes))
		for i, c := range res.Changes {
			edges[i] = decycle.Edge{From: g.Name(int(c.From)), To: g.Name(int(c.To)), Weight: c.Before - c.After}
		}
		return edges
	})
	return a.deliverAnyway(ctx, &answer{
		headline: stabilizeHeadline(res, opt),
		document: documentOf(res.Document),
		edits:    []edit{e},
		plot:     plotOf(e, nil),
		details: func(r *report) error {
			r.whatIsProved(g, res, opt)
			r.radiusChange(before, res.Radius, res.Target, opt.Hurwitz)
			r.changes(g, res, opt)
			r.footer(g.Vertices(), g.Edges(), res.Stats)
			return nil
		},
	})
}

func addsUp(norm decycle.Norm) bool { return norm == decycle.Total || norm == decycle.Frobenius }

func stabilizeHeadline(res *decycle.StabilizeResult, opt decycle.StabilizeOptions) string {
	headline := "distance = " + terminal.Number(res.Distance)
	switch {
	case opt.Spend != nil:
		return fmt.Sprintf("%s = %s at a %s", quantity(opt.Hurwitz), terminal.Number(res.Rho), headline)
	case res.Distance > 0:
		return headline
	case addsUp(opt.Norm) || res.Interrupted:
		return "already stable: " + headline
	}
	return "already stable: " + headline + ", margin = " + terminal.Number(res.Margin)
}

// whatIsProved says what the distance measures, and how far it is known to be least.
func (r *report) whatIsProved(g *decycle.Graph, res *decycle.StabilizeResult, opt decycle.StabilizeOptions) {
	lowered, part := plural(len(res.Changes), "entry", "entries"), lineOf(opt.Norm)
	if res.Interrupted {
		r.line("the solver was stopped; this is the best that it had")
	}
	switch {
	case addsUp(opt.Norm) && res.Distance > 0:
		r.line("the distance %s", meaningOfDistance(opt))
		r.leastCost(res.Distance, res.DistanceLower, res.Optimal)
	case addsUp(opt.Norm), res.Interrupted && res.Distance == 0:
	case res.Distance > 0 && !res.Converged:
		r.line("lowered %s; no %s changes by more than the distance", lowered, part)
		r.line("%v <= the least distance <= %v", res.DistanceLower, res.Distance)
	case res.Distance > 0:
		r.line("lowered %s; no %s changes by more than the distance, and no stable matrix is closer", lowered, part)
	case res.Margin > 0:
		r.line("it stays below the target unless some %s changes by the margin or more", part)
	case g.Vertices() > 0:
		r.line("it is at the target, so any increase may take it beyond")
	}
}

func meaningOfDistance(opt decycle.StabilizeOptions) string {
	changes := "all changes"
	if opt.Relative {
		changes += ", each as a share of its entry"
	}
	switch {
	case opt.WholeEdges:
		return "counts the edges that go"
	case opt.Norm == decycle.Frobenius:
		return "is the root of the sum of the squares of " + changes
	}
	return "is the sum of " + changes
}

// changes gives the total that was removed, and lists the largest changes.
func (r *report) changes(g *decycle.Graph, res *decycle.StabilizeResult, opt decycle.StabilizeOptions) {
	if len(res.Changes) == 0 {
		return
	}
	removed := 0.0
	for _, c := range res.Changes {
		removed += c.Before - c.After
	}
	items := plural(len(res.Changes), "entry", "entries")
	if opt.Undirected {
		items = plural(len(res.Changes), "edge", "edges")
	}
	r.line("removed %s in all from %s, which is %s of the weight", terminal.Number(removed), items, percent(removed/totalWeight(g, opt.Undirected)))
	if !addsUp(opt.Norm) {
		r.line("this norm spares the worst-hit %s; --norm total looks for the least removed in all", lineOf(opt.Norm))
	}
	largest := largestFirst(len(res.Changes), func(i int) float64 {
		c := res.Changes[i]
		size := c.Before - c.After
		if opt.Relative {
			size /= math.Abs(c.Before)
		}
		// Changes that differ only in their last bits keep the order of the rows.
		const digits = 1 << 30
		fraction, exponent := math.Frexp(size)
		return math.Ldexp(math.Round(fraction*digits)/digits, exponent)
	})
	r.list("lowered entries, largest change first (--emit kept writes the matrix):", len(res.Changes), restOfCut, func(i int) string {
		c := res.Changes[largest[i]]
		return entry(g.Name(int(c.From)), g.Name(int(c.To))) + "  " + change(c.Before, c.After)
	})
}

// totalWeight adds up the sizes of the weights. An undirected edge counts once, even if it is listed both ways.
func totalWeight(g *decycle.Graph, undirected bool) (total float64) {
	rising := map[[2]int]bool{}
	for k := 0; undirected && k < g.Edges(); k++ {
		if from, to, _ := g.Edge(k); from < to {
			rising[[2]int{from, to}] = true
		}
	}
	for k := range g.Edges() {
		if from, to, weight := g.Edge(k); !rising[[2]int{to, from}] {
			total += math.Abs(weight)
		}
	}
	return total
}

// lineOf words what a norm bounds.
func lineOf(norm decycle.Norm) string {
	if norm == decycle.Columns {
		return "column"
	}
	return "row"
}

// rewrite is the edit that gives a matrix new entries. The graph after it has the input's edges and then new loops.
func rewrite(in *input, after func() *decycle.Graph, removed func() []decycle.Edge) edit {
	split := func() (kept []float64, loops []graphio.Loop) {
		g := after()
		kept = make([]float64, in.Graph.Edges())
		for k := range g.Edges() {
			if v, _, weight := g.Edge(k); k < len(kept) {
				kept[k] = weight
			} else {
				loops = append(loops, graphio.Loop{Vertex: v, Weight: weight})
			}
		}
		return kept, loops
	}
	return edit{
		input:   in,
		removed: removed,
		marks: func() []graphio.Cut {
			kept, _ := split()
			return in.CutFor(kept)
		},
		writeKept: func(w io.Writer) error {
			kept, loops := split()
			return in.WriteWeights(w, kept, loops)
		},
	}
}
