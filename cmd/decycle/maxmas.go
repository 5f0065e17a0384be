package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/result"
)

func (a *app) maxmasCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "maxmas GRAPH",
		Short: "Leave no cycle, cutting as little as possible at any one vertex",
		Long: `Find the least r such that cutting at most r at each vertex leaves no cycle. The
answer is exact, and comes with a core of vertices that proves it. This spreads
the cut evenly; for the smallest total, use mas, if need be with --budget r.`,
		Example: `  decycle maxmas deps.txt
  decycle maxmas deps.txt --method spectral
  decycle maxmas deps.txt --side out --budgets limits.txt --emit order`,
	}
	section{c, solvingFlags}.choice(&a.flags.method, "method", "use `METHOD` peel (default, in linear time) or spectral; both are exact", result.MethodPeel, result.MethodSpectral)
	a.flags.addConstraints(c)
	a.flags.addOrderOutput(c)
	a.flags.addUnweighted(c)
	return a.define(c, 1, 1, a.maxmas)
}

func (a *app) maxmas(ctx context.Context, files []string) error {
	in, err := a.readConstrained(ctx, files[0])
	if err != nil {
		return err
	}
	a.progress.Show("solving")
	res, err := decycle.MaxMAS(ctx, in.Graph, decycle.MaxMASOptions{
		Constraints: in.constraints, Engine: a.flags.engine, Method: decycle.Method(a.flags.method), Progress: a.showBounds("r"),
	})
	if err != nil {
		return a.refuse(ctx, in.locate(err))
	}
	g, loss := in.Graph, terminal.Number(res.R)
	vertex := "vertex"
	if len(in.constraints.Budgets) > 0 {
		vertex = "vertex without a budget of its own"
	}
	ans := a.orderingAnswer(in.input, &res.Ordering)
	ans.headline = "r = " + loss
	ans.document = documentOf(res.Document)
	ans.details = func(r *report) error {
		weighted := isWeighted(g)
		if len(res.Cut) == 0 {
			r.line(alreadyAcyclic)
		} else {
			r.line("r is the most that any %s loses of its %s %s", vertex, a.flags.direction(), measure(weighted))
			r.line("%s", cutSize(g, &res.Ordering, weighted))
		}
		r.core(g, res.Core)
		err := a.reportCut(ctx, r, in.input, &res.Ordering, weighted)
		r.footer(g.Vertices(), g.Edges(), res.Stats)
		return err
	}
	return a.deliver(ctx, ans)
}

func measure(weighted bool) string {
	if weighted {
		return "weight"
	}
	return "edges"
}

// core names the vertices that prove r least.
func (r *report) core(g *decycle.Graph, core []int32) {
	if len(core) > 0 {
		r.line("no smaller r is possible, as a core of %s proves: %s", plural(len(core), "vertex", "vertices"), someNames(g, core))
	}
}

func (a *app) showBounds(name string) func(lower, upper float64) {
	return func(lower, upper float64) {
		a.progress.Show("%s is between %s and %s", name, terminal.Number(lower), terminal.Number(upper))
	}
}
