package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/result"
)

func (a *app) masCommand() *cobra.Command {
	c := &cobra.Command{
		Use:        "mas GRAPH",
		Short:      "Cut the fewest or lightest edges that leave no cycle",
		SuggestFor: []string{"fas", "acyclic", "solve", "cut"},
		Long: `Find the edges, as few or as light as possible, that must go to leave no cycle:
a minimum feedback arc set. The problem is NP-hard, so the answer comes with a
lower bound, and says when it is optimal. With --json it holds a proof of that
bound, which verify checks. Ctrl-C writes the best cut so far.`,
		Example: `  decycle mas deps.txt
  decycle mas imports.json --group 2 --skip kind=dev
  decycle mas deps.txt --pin must-stay.txt --emit cut
  decycle mas flow.dot --emit kept --reverse -o layered.dot
  decycle mas votes.csv --time 10s --json -o result.json`,
	}
	var (
		opt                decycle.MASOptions
		allCycles, noProof bool
	)
	s := section{c, solvingFlags}
	s.choice(&a.flags.method, "method", "use `METHOD` search (default), or spectral, which cuts more and has no bound", result.MethodSearch, result.MethodSpectral)
	addSearch(s, &opt.Effort, &opt.Time, &opt.Seed)
	a.flags.addConstraints(c)
	output := a.flags.addOrderOutput(c)
	output.toggle(&allCycles, "cycles", "with --json, give each cut edge a short cycle that it breaks")
	output.toggle(&noProof, "no-proof", "with --json, leave out the proof of the lower bound")
	a.flags.addUnweighted(c)
	return a.define(c, 1, 1, func(ctx context.Context, files []string) error {
		opt.Proof = a.flags.json && !noProof
		return a.mas(ctx, files[0], opt, allCycles)
	})
}

func (a *app) mas(ctx context.Context, path string, opt decycle.MASOptions, allCycles bool) error {
	in, err := a.readConstrained(ctx, path)
	if err != nil {
		return err
	}
	opt.Constraints, opt.Engine, opt.Method = in.constraints, a.flags.engine, decycle.Method(a.flags.method)
	opt.Progress = func(cut, bound float64) {
		a.progress.Show("cut %s, bound %s (Ctrl-C stops and keeps this cut)", terminal.Number(cut), terminal.Number(bound))
	}
	a.progress.Show("solving")
	res, err := decycle.MAS(ctx, in.Graph, opt)
	if err != nil {
		return a.refuse(ctx, in.locate(err))
	}

	// The result is written even after an interrupt. A second one still ends the program.
	finishing := context.WithoutCancel(ctx)
	g := in.Graph
	weighted := isWeighted(g)
	ans := a.orderingAnswer(in.input, &res.Ordering)
	ans.headline = masHeadline(g, res, opt.Method, weighted)
	ans.details = func(r *report) error {
		if res.Interrupted {
			r.line("the search was interrupted; this is its best cut so far")
		} else if !res.Optimal && opt.Method != decycle.Spectral {
			r.line(gapAdvice)
		}
		err := a.reportCut(finishing, r, in.input, &res.Ordering, weighted)
		r.footer(g.Vertices(), g.Edges(), res.Stats)
		return err
	}
	ans.document = func() (*result.Document, error) {
		d := res.Document()
		if !allCycles {
			return d, nil
		}
		a.progress.Show("finding a cycle for each of %s", plural(len(res.Cut), "cut edge", "cut edges"))
		cycles, err := res.Cycles(ctx, res.Cut)
		return d, a.nameCycles(d, g, cycles, err)
	}
	if err := a.deliver(finishing, ans); err != nil {
		return err
	}
	return ctx.Err()
}

func masHeadline(g *decycle.Graph, res *decycle.MASResult, method decycle.Method, weighted bool) string {
	size, less := cutSize(g, &res.Ordering, weighted), "cuts fewer"
	if weighted {
		less = "weighs less"
	}
	switch {
	case len(res.Cut) == 0:
		return alreadyAcyclic
	case method == decycle.Spectral:
		return fmt.Sprintf("%s; the share of weight kept is gamma = %.4f", size, res.Gamma)
	case res.Optimal:
		return fmt.Sprintf("%s; optimal: no solution %s", size, less)
	}
	return fmt.Sprintf("%s; no solution %s than %s", size, less, terminal.Number(res.LowerBound))
}
