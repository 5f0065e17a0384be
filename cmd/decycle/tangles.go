package main

import (
	"context"
	"io"

	"github.com/decycle-go/decycle"
)

// writeTangles draws the parts of an input that had a cycle before the cut.
func (a *app) writeTangles(ctx context.Context, w io.Writer, e edit) error {
	g := e.Graph
	if e.couplings != nil {
		var err error
		if g, err = e.couplings(); err != nil {
			return err
		}
	}
	res, err := decycle.Check(ctx, g, decycle.CheckOptions{Engine: a.flags.engine, SkipCycles: true})
	if err != nil {
		return err
	}
	if len(res.Tangles) == 0 {
		a.say("note: %s has no cycle, so the drawing is empty", e.name)
	}
	return e.WriteTangles(w, res.Tangles, e.marks())
}
