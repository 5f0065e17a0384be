// Package phase labels CPU profile samples with the part of a solve they fall in.
// See them with "go tool pprof -tags".
package phase

import (
	"context"
	"runtime/pprof"
)

// Phase is a part of a solve.
type Phase uint8

// The phases, labelled by their names in lower case.
const (
	Eigenvector Phase = iota
	SCC
	Rows
	Search
	Reading
)

// labelled is built once, since making a label set allocates and phases change in inner loops.
var labelled = [...]context.Context{
	Eigenvector: label("eigenvector"),
	SCC:         label("scc"),
	Rows:        label("rows"),
	Search:      label("search"),
	Reading:     label("reading"),
}

func label(name string) context.Context {
	return pprof.WithLabels(context.Background(), pprof.Labels("phase", name))
}

// Enter labels this goroutine, and those it starts, until the next Enter or [Leave].
// The label stands in for the context's own meanwhile. It does not allocate.
func Enter(_ context.Context, p Phase) { pprof.SetGoroutineLabels(labelled[p]) }

// Leave gives this goroutine the labels of ctx again.
func Leave(ctx context.Context) { pprof.SetGoroutineLabels(ctx) }
