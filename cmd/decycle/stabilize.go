package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/graphio"
)

func (a *app) stabilizeCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "stabilize MATRIX",
		Short: "Find the closest stable matrix",
		Long: `Find the non-negative matrix with a spectral radius of at most the target that is
closest to this one, in the largest total change to a row. The optimum is global.
For a matrix that is stable already, give the margin: the least change that would
bring it up to the target.`,
		Example: `  decycle stabilize leslie.mtx
  decycle stabilize leslie.mtx --target 0.95 --emit kept -o stable.mtx
  decycle stabilize rates.mtx --hurwitz --norm 1`,
	}
	var opt decycle.StabilizeOptions
	s := section{c, solvingFlags}
	s.value("target", "reach the bound `X` (default 1, or 0 with --hurwitz)", number(&opt.Target, "a finite number", func(float64) bool { return true }))
	a.flags.addNorm(s)
	s.toggle(&opt.Hurwitz, "hurwitz", "continuous time: bound the spectral abscissa; the diagonal may be negative")
	a.flags.addOutput(c, emitCut, emitKept, emitDOT)
	return a.define(c, 1, 1, func(ctx context.Context, files []string) error { return a.stabilize(ctx, files[0], opt) })
}

func (a *app) stabilize(ctx context.Context, path string, opt decycle.StabilizeOptions) error {
	if opt.Target != nil && *opt.Target < 0 && !opt.Hurwitz {
		return usagef("--target %v: a spectral radius cannot be negative; for continuous time, add --hurwitz", *opt.Target)
	}
	a.flags.read.PreferMatrix, a.flags.read.SignedDiagonal = true, opt.Hurwitz
	in, err := a.readGraph(ctx, path)
	if err != nil {
		return err
	}
	g := in.Graph
	opt.Engine, opt.Norm, opt.Progress = a.flags.engine, a.flags.matrixNorm(), a.showBounds("the distance")
	a.progress.Show("solving")
	res, err := decycle.Stabilize(ctx, g, opt)
	if err != nil {
		return fmt.Errorf("%s: %w", in.name, err)
	}
	if !res.Converged && res.Distance > 0 {
		a.say("warning: the iteration did not converge; the matrix meets the target, but the least distance is only known to lie between %v and %v", res.DistanceLower, res.Distance)
	} else {
		a.warnUnconverged(res.Radius)
	}
	e := rewrite(in, res.Stable, func() []decycle.Edge {
		edges := make([]decycle.Edge, len(res.Changes))
		for i, c := range res.Changes {
			edges[i] = decycle.Edge{From: g.Name(int(c.From)), To: g.Name(int(c.To)), Weight: c.Before - c.After}
		}
		return edges
	})
	headline := "distance = " + terminal.Number(res.Distance)
	if res.Distance == 0 {
		headline = "already stable: distance = 0, margin = " + terminal.Number(res.Margin)
	}
	return a.deliver(ctx, &answer{
		headline: headline,
		document: documentOf(res.Document),
		edits:    []edit{e},
		plot:     plotOf(e, nil),
		details:  func(r *report) error { r.stabilized(g, res, opt); return nil },
	})
}

func (r *report) stabilized(g *decycle.Graph, res *decycle.StabilizeResult, opt decycle.StabilizeOptions) {
	value, part := "rho", lineOf(opt.Norm)
	if opt.Hurwitz {
		value = "abscissa"
	}
	switch {
	case res.Distance > 0 && !res.Converged:
		r.line("lowered %s; no %s changes by more than the distance", plural(len(res.Changes), "entry", "entries"), part)
		r.line("%v <= the least distance <= %v", res.DistanceLower, res.Distance)
	case res.Distance > 0:
		r.line("lowered %s; no %s changes by more than the distance, and no stable matrix is closer", plural(len(res.Changes), "entry", "entries"), part)
	case res.Margin > 0:
		r.line("it stays below the target unless some %s changes by the margin or more", part)
	case g.Vertices() > 0:
		r.line("it is at the target, so any increase may take it beyond")
	}
	r.line("%s = %s", value, terminal.Number(res.Rho))
	r.bracket(value, res.Radius)
	r.list("lowered entries (--emit kept writes the matrix):", len(res.Changes), restOfCut, func(i int) string {
		c := res.Changes[i]
		return entry(g.Name(int(c.From)), g.Name(int(c.To))) + "  " + change(c.Before, c.After)
	})
	r.footer(g.Vertices(), g.Edges(), res.Stats)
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
