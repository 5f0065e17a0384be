package main

import (
	"context"
	"fmt"
	"math"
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

// reached is what a solver made of the radius.
type reached struct {
	decycle.Radius
	decycle.Stats
	target           float64
	changed, hurwitz bool
	limit            time.Duration // of --time, or 0
}

// radiusChange gives the radius before and after. Only the report needs the first, so it is computed
// here, in what is left of the time.
func (a *app) radiusChange(ctx context.Context, r *report, g *decycle.Graph, after reached) error {
	name, target := quantity(after.hurwitz), terminal.Number(after.target)
	if !after.changed {
		r.line("%s = %s, which meets the target of %s", name, terminal.Number(after.Rho), target)
		r.bracket(name, after.Radius)
		return nil
	}
	opt := decycle.RhoOptions{Engine: a.flags.engine, Hurwitz: after.hurwitz, Undirected: a.flags.read.Undirected, Anytime: true}
	if after.limit > 0 {
		opt.Time = max(1, after.limit-after.Elapsed)
	}
	before, err := decycle.Rho(ctx, g, opt)
	if err != nil {
		return err
	}
	was := terminal.Number(before.Rho)
	if !before.Converged {
		was = fmt.Sprintf("between %s and %s", terminal.Number(before.Lower), terminal.Number(before.Upper))
	}
	r.line("%s = %s, down from %s, for a target of %s", name, terminal.Number(after.Rho), was, target)
	r.bracket(name, after.Radius)
	return nil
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

// percent gives three digits, without an exponent.
func percent(share float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(100*share, 'g', 3, 64), 64) // it was just written as a number
	return strconv.FormatFloat(rounded, 'f', -1, 64) + "%"
}

// percentAbove rounds up, to two digits, so that a gap is never understated.
func percentAbove(share float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(share))-1)
	return percent(math.Ceil(share/unit) * unit)
}
