package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/graphio"
	"github.com/decycle-go/decycle/result"
)

func (a *app) immunizeCommand() *cobra.Command {
	c := &cobra.Command{
		Use:        "immunize GRAPH",
		Short:      "Find the vertices, or shares of them, that bring the radius to a target",
		SuggestFor: []string{"immunise", "vaccinate"},
		Long: `Scale the edges out of each vertex, its row of the matrix, by 1 - share, so that the
spectral radius meets the target at the least total of share × cost. For a matrix of
infections between groups, that is whom to vaccinate. The problem is NP-hard, so the
answer is the best found. Ctrl-C writes the best shares so far, which meet the target.`,
		Example: `  decycle immunize ages.mtx --costs sizes.txt
  decycle immunize ages.mtx --costs sizes.txt --spend 5000
  decycle immunize contacts.csv --undirected --whole --target 4 --emit cut`,
	}
	var opt decycle.ImmunizeOptions
	s := section{c, solvingFlags}
	s.value("target", "reach the radius `X` (default 1)", number(&opt.Target, "a finite number, 0 or more", func(x float64) bool { return x >= 0 }))
	s.toggle(&opt.Whole, "whole", "each share is 0 or 1")
	a.flags.addDamage(s, &opt.Spend, &opt.Effort, &opt.Seed)
	addTimeLimit(s, &opt.Time, "the best shares so far")
	s = section{c, constraintFlags}
	s.file("costs", "", "read `FILE` with lines of \"vertex cost\"; any other vertex costs 1", collect(&a.flags.costFiles))
	s.file("keep", "", "leave the vertices in `FILE` as they are, one a line", collect(&a.flags.keepFiles))
	a.flags.addOutput(c, emitCut, emitKept, emitDOT)
	return a.define(c, 1, 1, func(ctx context.Context, files []string) error {
		if err := checkSpend(opt.Target, opt.Spend); err != nil {
			return err
		}
		return a.immunize(ctx, files[0], opt)
	})
}

func (a *app) immunize(ctx context.Context, path string, opt decycle.ImmunizeOptions) error {
	a.flags.read.PreferMatrix = true
	in, err := a.readCosted(ctx, path)
	if err != nil {
		return err
	}
	g := in.Graph
	opt.Engine, opt.Costs, opt.Keep, opt.Undirected = a.flags.engine, in.costs, in.keep, a.flags.read.Undirected
	if terminal.Is(os.Stderr) { // a search takes a little longer to report its progress
		opt.Progress = func(cost float64) { a.progress.Show("the best cost so far is %s", terminal.Number(cost)) }
	}
	collectOften(g)
	a.progress.Show("solving")
	res, err := decycle.Immunize(ctx, g, opt)
	if _, isVertex := errors.AsType[*decycle.VertexError](err); isVertex {
		return in.locate(err)
	}
	if err != nil {
		return a.refuse(ctx, fmt.Errorf("%s: %w", in.name, err))
	}
	a.warnUnconverged(res.Radius)
	shares := namedShares(g, res.Shares)
	before, err := a.radiusBefore(ctx, g, len(shares) > 0, false, timeLeft(opt.Time, res.Stats))
	if err != nil {
		return err
	}
	e := rewrite(in.input, res.Immunized, nil)
	e.writeCut = func(w io.Writer, format graphio.Format) error { return graphio.WriteShares(w, shares, format) }
	return a.deliverAnyway(ctx, &answer{
		headline: immunizeHeadline(g, res, opt, len(shares)),
		document: documentOf(res.Document),
		edits:    []edit{e},
		plot:     plotOf(e, nil),
		details: func(r *report) error {
			if res.Interrupted {
				r.line("the search was stopped; this is the best that it had")
			}
			if len(shares) > 0 {
				r.leastCost(res.RemovedWeight, res.LowerBound, res.Optimal)
			}
			r.radiusChange(before, res.Radius, res.Target, false)
			r.shares(in, shares, res.RemovedWeight)
			r.footer(g.Vertices(), g.Edges(), res.Stats)
			return nil
		},
	})
}

// namedShares lists the shares that are not 0.
func namedShares(g *decycle.Graph, shares []float64) (named []result.Share) {
	for v, share := range shares {
		if share > 0 {
			named = append(named, result.Share{Vertex: g.Name(v), Amount: share})
		}
	}
	return named
}

func immunizeHeadline(g *decycle.Graph, res *decycle.ImmunizeResult, opt decycle.ImmunizeOptions, count int) string {
	which := fmt.Sprintf("%s of %s", terminal.Count(count), plural(g.Vertices(), "vertex", "vertices"))
	if !opt.Whole {
		which = "shares of " + which
	}
	headline := fmt.Sprintf("immunize %s, costing %s", which, terminal.Number(res.RemovedWeight))
	switch {
	case opt.Spend != nil:
		return fmt.Sprintf("rho = %s: %s", terminal.Number(res.Rho), headline)
	case count == 0:
		return "already stable: no vertex needs immunizing"
	}
	return headline
}

// shares gives the part of all costs that was spent, and lists the dearest shares.
func (r *report) shares(in *costed, shares []result.Share, spent float64) {
	costOf := func(name string) float64 {
		if cost, given := in.costs[name]; given {
			return cost
		}
		return 1
	}
	total := 0.0
	for v := range in.Graph.Vertices() {
		total += costOf(in.Graph.Name(v))
	}
	if spent > 0 {
		r.line("the cost is %s of that of all vertices", percent(spent/total))
	}
	largest := largestFirst(len(shares), func(i int) float64 { return shares[i].Amount * costOf(shares[i].Vertex) })
	r.list("shares to immunize, largest cost first:", len(shares), restOfCut, func(i int) string {
		s := shares[largest[i]]
		return fmt.Sprintf("%s  %.6g%%, costing %.6g", terminal.Name(s.Vertex), 100*s.Amount, s.Amount*costOf(s.Vertex))
	})
}
