package main

import (
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/result"
)

func (a *app) rhoCommand() *cobra.Command {
	c := &cobra.Command{
		Use:        "rho GRAPH",
		Short:      "Compute the spectral radius and a leading eigenvector",
		SuggestFor: []string{"eig", "eigs", "eigen", "radius"},
		Long: `Compute the spectral radius of the adjacency matrix within a rigorous bracket, a
minimal leading eigenvector, and its basic set: the strongly connected component
that attains the radius. The radius is 0 exactly when there is no cycle.

By default the vector is the left one of a matrix: a vertex scores by the edges that
come in. For x → Ax, as with a Leslie matrix, --side out gives the long-run shape of x.`,
		Example: `  decycle rho contacts.csv
  decycle rho leslie.mtx --side out --elasticities
  decycle rho rates.mtx --hurwitz --json`,
	}
	opt := decycle.RhoOptions{Anytime: true}
	s := section{c, solvingFlags}
	s.choice(&a.flags.side, "side", "sum each entry of the vector over this `SIDE`: in (the left eigenvector, default) or out (the right)", result.SideIn, result.SideOut)
	s.toggle(&opt.Hurwitz, "hurwitz", "continuous time: give the spectral abscissa; the diagonal may be negative")
	s.toggle(&opt.Elasticities, "elasticities", "also say how the radius follows each edge")
	s.toggle(&a.flags.read.Undirected, "undirected", "each edge goes both ways")
	addTimeLimit(s, &opt.Time, "the bracket so far")
	a.flags.addOutput(c)
	a.flags.addUnweighted(c)
	return a.define(c, 1, 1, func(ctx context.Context, files []string) error { return a.rho(ctx, files[0], opt) })
}

func (a *app) rho(ctx context.Context, path string, opt decycle.RhoOptions) error {
	opt.Engine, opt.Unweighted, opt.Undirected = a.flags.engine, a.flags.read.Unweighted, a.flags.read.Undirected
	value, equation := quantity(opt.Hurwitz), "left eigenvector, %s·v(b) = Σ w(a→b)·v(a); --side out gives the right one"
	if a.flags.side == result.SideOut {
		opt.Side, equation = decycle.Out, "right eigenvector, %s·v(a) = Σ w(a→b)·v(b)"
	}
	if opt.Hurwitz {
		a.flags.read.PreferMatrix, a.flags.read.SignedDiagonal = true, true
	}
	in, err := a.readGraph(ctx, path)
	if err != nil {
		return err
	}
	g := in.Graph
	a.progress.Show("solving")
	res, err := decycle.Rho(ctx, g, opt)
	if err != nil {
		return fmt.Errorf("%s: %w", in.name, err)
	}
	a.warnUnconverged(res.Radius)
	if opt.Elasticities && res.Elasticities == nil {
		a.say("warning: the elasticities are left out, since an eigenvector did not converge")
	}
	return a.deliverAnyway(ctx, &answer{
		headline: value + " = " + terminal.Number(res.Rho),
		document: documentOf(res.Document),
		details: func(r *report) error {
			r.bracket(value, res.Radius)
			if res.Upper == 0 && !opt.Hurwitz {
				r.line("the graph has no cycle of positive weight")
			} else if g.Vertices() > 0 {
				r.growth(res.Radius, opt.Hurwitz)
				r.line("basic set of %s: %s", plural(len(res.BasicSet), "vertex", "vertices"), someNames(g, res.BasicSet))
				r.line("v is the "+equation, value)
				r.largestEntries(g, res.Vector)
			}
			r.elasticities(g, res.Elasticities)
			r.footer(g.Vertices(), g.Edges(), res.Stats)
			return nil
		},
	})
}

// growth says what the bracket proves about the system that the matrix drives.
func (r *report) growth(radius decycle.Radius, hurwitz bool) {
	system, threshold := "x → Ax", 1.0
	if hurwitz {
		system, threshold = "dx/dt = Ax", 0
	}
	switch name := quantity(hurwitz); {
	case radius.Lower > threshold:
		r.line("%s > %v, so the system %s grows; stabilize finds a change that stops it", name, threshold, system)
	case radius.Upper < threshold:
		r.line("%s < %v, so the system %s decays", name, threshold, system)
	case radius.Converged:
		r.line("%s = %v as far as can be told, so the system %s is on the edge between growth and decay", name, threshold, system)
	default:
		r.line("the bracket holds %v, so it is not known whether the system %s grows or decays", threshold, system)
	}
}

func (r *report) elasticities(g *decycle.Graph, all []decycle.Elasticity) {
	const heading = "edges of largest elasticity, the percent by which the basic set's radius follows 1% of a weight:"
	r.list(heading, len(all), "--json lists all", func(i int) string {
		e := all[i]
		return fmt.Sprintf("%-12.6g %s  (sensitivity %.6g)", e.Elasticity, arrow(g.Name(int(e.From)), g.Name(int(e.To))), e.Sensitivity)
	})
}

func (a *app) warnUnconverged(radius decycle.Radius) {
	if !radius.Converged {
		a.say("warning: the iteration did not converge; the value is only known to lie between %v and %v", radius.Lower, radius.Upper)
	}
}

func (r *report) largestEntries(g *decycle.Graph, v eigen.Vector) {
	// Logarithms, since entries can be too small for a float64.
	log10 := func(i int) float64 {
		frac, exp := math.Frexp(v.Frac[i])
		if v.Exp != nil {
			exp += int(v.Exp[i])
		}
		return (math.Log2(frac) + float64(exp)) * math.Log10(2)
	}
	largest, support := largestFirst(len(v.Frac), log10), 0
	for _, frac := range v.Frac {
		if frac != 0 {
			support++
		}
	}
	r.list("largest entries of the eigenvector:", support, "--json lists all", func(i int) string {
		return fmt.Sprintf("%-12s %s", powerOfTen(log10(largest[i])), terminal.Name(g.Name(largest[i])))
	})
}

// powerOfTen writes 10^x to six digits, however small it is.
func powerOfTen(x float64) string {
	const ordinary = -300
	if x > ordinary {
		return fmt.Sprintf("%.6g", math.Pow(10, x))
	}
	exponent := math.Floor(x + 2e-7) // so that 9.999999 does not round to 10
	return fmt.Sprintf("%.6ge%.0f", math.Pow(10, x-exponent), exponent)
}
