package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/graphio"
)

func (a *app) minrhoCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "minrho GRAPH",
		Short: "Lower the spectral radius as far as a budget at each vertex allows",
		Long: `Find the least spectral radius that the graph can have when each vertex may lose
a weight of R, given by --budget. An edge may be reduced in part, unless you give
--whole-edges. With --budgets alone, the other vertices lose nothing.`,
		Example: `  decycle minrho contacts.csv --budget 2
  decycle minrho contacts.csv --budget 1 --whole-edges --emit cut`,
	}
	opt := decycle.MinRhoOptions{Anytime: true}
	a.flags.addConstraints(c)
	section{c, constraintFlags}.toggle(&opt.WholeEdges, "whole-edges", "budgets count edges removed; weights still enter the radius")
	addTimeLimit(section{c, solvingFlags}, &opt.Time, "the best cut and the bounds so far")
	a.flags.addOutput(c, emitCut, emitKept, emitDOT)
	a.flags.addUnweighted(c)
	return a.define(c, 1, 1, func(ctx context.Context, files []string) error { return a.minrho(ctx, files[0], opt) })
}

func (a *app) minrho(ctx context.Context, path string, opt decycle.MinRhoOptions) error {
	if a.flags.budget == nil && a.flags.budgetFiles == nil {
		return usagef("minrho needs --budget R, what each vertex may lose, or --budgets FILE")
	}
	in, err := a.readConstrained(ctx, path)
	if err != nil {
		return err
	}
	g := in.Graph
	a.progress.Show("solving")
	opt.Constraints, opt.Engine = in.constraints, a.flags.engine
	res, err := decycle.MinRho(ctx, g, opt)
	if err != nil {
		return in.locate(err)
	}
	a.warnUnconverged(res.Radius)
	e := reduction(in.input, res)
	return a.deliverAnyway(ctx, &answer{
		headline: "rho = " + terminal.Number(res.Rho),
		document: documentOf(res.Document),
		edits:    []edit{e},
		plot:     plotOf(e, nil),
		details: func(r *report) error {
			if res.Interrupted {
				r.line("the solver was stopped; this is its best cut so far")
			}
			r.bracket("rho", res.Radius)
			claim := "lower"
			if !res.Converged {
				claim = "below " + terminal.Number(res.Lower)
			}
			r.line("cut or reduced %s of %s; no choice within the budgets goes %s", terminal.Count(len(res.Cut)), plural(g.Edges(), "edge", "edges"), claim)
			r.list("changed edges:", len(res.Cut), restOfCut, func(i int) string {
				before, after := namedEdge(g, res.Cut[i]), namedEdge(res.Reduced, res.Cut[i])
				if after.Weight == 0 {
					return arrow(before.From, before.To) + "  cut"
				}
				return arrow(before.From, before.To) + "  " + change(before.Weight, after.Weight)
			})
			r.footer(g.Vertices(), g.Edges(), res.Stats)
			return nil
		},
	})
}

// reduction is the edit that takes edges out wholly or in part.
func reduction(in *input, res *decycle.MinRhoResult) edit {
	marks := wholeEdges(res.Cut)
	for i := range marks {
		_, _, marks[i].Left = res.Reduced.Edge(marks[i].Edge)
	}
	return edit{
		input: in,
		removed: func() []decycle.Edge {
			edges := in.Graph.EdgeList(res.Cut)
			for i := range edges {
				edges[i].Weight -= marks[i].Left
			}
			return edges
		},
		marks:     func() []graphio.Cut { return marks },
		writeKept: func(w io.Writer) error { return in.WriteKept(w, marks) },
	}
}
