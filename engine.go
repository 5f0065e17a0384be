package decycle

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/result"
)

var errNilGraph = errors.New("the graph is nil")

// Engine says what to compute with. The zero value takes all cores and the best kernel.
type Engine struct {
	Threads int
	Kernel  string // "generic", "avx2" or "avx512"
}

func (e Engine) options() eigen.Options { return eigen.Options{Threads: e.Threads, Kernel: e.Kernel} }

// Method is the algorithm of [MAS] or [MaxMAS]. The zero value is their default.
type Method string

// The methods.
const (
	Search   Method = result.MethodSearch   // the default of MAS
	Peel     Method = result.MethodPeel     // the default of MaxMAS
	Spectral Method = result.MethodSpectral // by leading eigenvectors, after Cvetković and Protasov
)

// Stats says how a result was computed.
type Stats struct {
	Kernel  string
	Elapsed time.Duration // from the graph to the answer
	Steps   int           // leading eigenvectors computed
}

// A run is one question in progress, and later what its document needs to know of it.
type run struct {
	command result.Command
	inputs  []*Graph
	options result.Options
	machine *kernel.Machine
	started time.Time
	stats   Stats
}

func begin(command result.Command, e Engine, inputs ...*Graph) (*run, error) {
	started := time.Now()
	for _, g := range inputs {
		if g == nil {
			return nil, errNilGraph
		}
	}
	machine, err := kernel.Select(e.Kernel, e.Threads)
	if err != nil {
		return nil, err
	}
	return &run{command: command, inputs: inputs, machine: machine, started: started, stats: Stats{Kernel: machine.Name()}}, nil
}

func (r *run) graph() *Graph { return r.inputs[0] }

// within returns a context that ends when the run has taken so long, unless the limit is 0.
func (r *run) within(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc, error) {
	if limit < 0 {
		return nil, nil, fmt.Errorf("the time is %v; it must not be negative", limit)
	}
	r.options.TimeSeconds = limit.Seconds()
	if limit == 0 {
		return ctx, func() {}, nil
	}
	limited, cancel := context.WithDeadline(ctx, r.started.Add(limit))
	return limited, cancel, nil
}

// finish stops the clock.
func (r *run) finish(steps int) Stats {
	r.stats.Steps, r.stats.Elapsed = steps, time.Since(r.started)
	return r.stats
}

// document returns the part of a document that all answers share.
func (r *run) document() *result.Document {
	d := &result.Document{
		Command:  r.command,
		Vertices: r.graph().Vertices(),
		Feasible: true,
		Kernel:   r.stats.Kernel,
		Seconds:  r.stats.Elapsed.Seconds(),
		Steps:    r.stats.Steps,
		Options:  r.options,
	}
	inputs := make([]result.Graph, len(r.inputs))
	for i, g := range r.inputs {
		inputs[i] = g
		d.Edges += g.Edges()
	}
	d.Fingerprint = result.Fingerprint(r.options.Unweighted, inputs...)
	return d
}
