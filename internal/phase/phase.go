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

var names = [...]string{Eigenvector: "eigenvector", SCC: "scc", Rows: "rows", Search: "search", Reading: "reading"}

// labels are built once, since making a label set allocates and phases change in inner loops.
type labels [len(names)]context.Context

type labelsKey struct{}

// Labelled returns a context under which phases are labelled. Only a command may ask
// for that: a goroutine's labels cannot be read, so a library could not put its caller's back.
func Labelled(ctx context.Context) context.Context {
	l := new(labels)
	for p, name := range names {
		l[p] = pprof.WithLabels(ctx, pprof.Labels("phase", name))
	}
	return context.WithValue(ctx, labelsKey{}, l)
}

// Enter labels this goroutine, and those it starts, until the next Enter or [Leave].
// It does nothing unless ctx comes from [Labelled], and does not allocate.
func Enter(ctx context.Context, p Phase) {
	if l, ok := ctx.Value(labelsKey{}).(*labels); ok {
		pprof.SetGoroutineLabels(l[p])
	}
}

// Leave undoes [Enter].
func Leave(ctx context.Context) {
	if ctx.Value(labelsKey{}) != nil {
		pprof.SetGoroutineLabels(ctx)
	}
}
