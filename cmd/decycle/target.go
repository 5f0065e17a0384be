package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"time"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
)

// This file has what the commands that bring a radius to a target share.

func addTimeLimit(s section, limit *time.Duration, outcome string) {
	s.value("time", "stop by this `TIME`, such as 10s, with "+outcome, duration(limit))
}

// addDamage adds the flags of a search for the least total change.
func (f *flags) addDamage(s section, spend **float64, effort *decycle.Effort, seed *uint64) {
	s.value("spend", "in place of --target, find the lowest that a cost of `B` reaches",
		number(spend, "a finite number, 0 or more", func(x float64) bool { return x >= 0 }))
	s.toggle(&f.read.Undirected, "undirected", "each edge goes both ways, is cut both ways and costs once")
	s.choice((*string)(effort), "effort", "the amount of `WORK`: fast, default or high",
		string(decycle.FastEffort), string(decycle.DefaultEffort), string(decycle.HighEffort))
	s.value("seed", "seed `N` of the search (default 0)", whole(seed, math.MaxUint64))
}

// collectOften suits the heap to a search for the least total change, which makes and drops one copy of the
// weights after another. They hold no pointers, so collecting them early costs little.
func collectOften(g *decycle.Graph) {
	const worthwhile, percent = 1_000_000, 10
	if g.Edges() >= worthwhile && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
}

func checkSpend(target, spend *float64) error {
	if target != nil && spend != nil {
		return usagef("--spend finds the lowest target that it can pay for, so it takes no --target")
	}
	return nil
}

func quantity(hurwitz bool) string {
	if hurwitz {
		return "abscissa"
	}
	return "rho"
}

// leastCost says how far a search's answer is known to be least.
func (r *report) leastCost(cost, bound float64, optimal bool) {
	switch {
	case optimal:
		r.line("optimal: no solution costs less")
	case bound > 0:
		r.line("no solution costs less than %s, so this is within %s of the least", terminal.Number(bound), percentAbove(cost/bound-1))
	default:
		r.line("this is the best found, and is not proved least; --effort high may find less")
	}
}

// deliverAnyway writes the answer of a solver that an interrupt may have stopped, and then passes that
// interrupt on. Only a later one ends the writing.
func (a *app) deliverAnyway(ctx context.Context, ans *answer) error {
	writing := ctx
	if ctx.Err() != nil {
		writing = context.WithoutCancel(ctx)
	}
	return cmp.Or(a.deliver(writing, ans), ctx.Err())
}

// timeLeft returns what a solve has left of --time, or 0 if there is no limit.
func timeLeft(limit time.Duration, used decycle.Stats) time.Duration {
	if limit == 0 {
		return 0
	}
	return max(1, limit-used.Elapsed)
}

// radiusBefore returns the radius of the input if it was changed, and there is to be a report. Nothing else needs it.
func (a *app) radiusBefore(ctx context.Context, g *decycle.Graph, changed, hurwitz bool, limit time.Duration) (*decycle.Radius, error) {
	if !changed || a.flags.json || a.flags.emit != "" {
		return nil, nil
	}
	before, err := decycle.Rho(ctx, g, decycle.RhoOptions{Engine: a.flags.engine, Hurwitz: hurwitz, Undirected: a.flags.read.Undirected, Time: limit, Anytime: true})
	if err != nil {
		return nil, err
	}
	return &before.Radius, nil
}

// radiusChange gives the radius after a cut, and before it unless that is nil.
func (r *report) radiusChange(before *decycle.Radius, after decycle.Radius, target float64, hurwitz bool) {
	name, was := quantity(hurwitz), ""
	switch {
	case before != nil && before.Converged:
		was = ", down from " + terminal.Number(before.Rho)
	case before != nil:
		was = fmt.Sprintf(", down from between %s and %s", terminal.Number(before.Lower), terminal.Number(before.Upper))
	}
	r.line("%s = %s%s, for a target of %s", name, terminal.Number(after.Rho), was, terminal.Number(target))
	r.bracket(name, after)
}

// excess explains why pins or kept vertices leave no solution.
func (r *report) excess(e *decycle.InfeasibleError) {
	r.line("no solution: what must stay reaches %s by itself, which is above the target of %s",
		terminal.Number(e.Excess.Radius), terminal.Number(e.Excess.Target))
	core := e.Document().Core
	r.list("it does so among these vertices:", len(core), "--json names all", func(i int) string { return terminal.Name(core[i]) })
}

// largestFirst returns the places of the largest of some sizes, as many as a report shows.
func largestFirst(count int, size func(i int) float64) (places []int) {
	for i := range count {
		at := len(places)
		for own := size(i); at > 0 && size(places[at-1]) < own; {
			at--
		}
		if at < shown {
			places = slices.Insert(places, at, i)
			places = places[:min(len(places), shown)]
		}
	}
	return places
}

// percent gives three digits, without an exponent unless the share is minute.
func percent(share float64) string {
	const minute = 1e-10
	if share < minute {
		return fmt.Sprintf("%.3g%%", 100*share)
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(100*share, 'g', 3, 64), 64) // it was just written as a number
	return strconv.FormatFloat(rounded, 'f', -1, 64) + "%"
}

// percentAbove rounds up, to two digits, so that a gap is never understated.
func percentAbove(share float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(share))-1)
	return percent(math.Ceil(share/unit) * unit)
}
