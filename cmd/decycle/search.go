package main

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/result"
)

// addSearch adds the flags that steer a search.
func addSearch(s section, effort *decycle.Effort, limit *time.Duration, seed *uint64) {
	s.choice((*string)(effort), "effort", "a fixed amount of `WORK`, so that results repeat: fast, default or high",
		string(decycle.FastEffort), string(decycle.DefaultEffort), string(decycle.HighEffort))
	s.value("time", "search for this `TIME`, such as 10s, or until the answer is proven optimal", duration(limit))
	s.value("seed", "seed `N` of the search (default 0)", whole(seed, math.MaxUint64))
}

// nameCycles gives a document the cycles that were found, unless an interrupt left no time for them.
func (a *app) nameCycles(d *result.Document, g *decycle.Graph, cycles [][]int32, err error) error {
	switch {
	case err == nil:
		d.Cycles = make([][]string, len(cycles))
		for i, cycle := range cycles {
			d.Cycles[i] = g.Names(cycle)
		}
	case errors.Is(err, context.Canceled):
		a.say("note: the cycles are left out")
	default:
		return err
	}
	return nil
}
