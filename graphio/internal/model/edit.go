package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Action is what becomes of an edge when its file is written back.
type Action uint8

// The actions.
const (
	Keep Action = iota
	Drop
	Reverse
	Reweigh
)

// Loop is a diagonal entry that the file does not have yet.
type Loop struct {
	Vertex int32
	Weight float64
}

// Edit says how to change the file that a graph came from.
type Edit struct {
	*Graph
	Actions []Action  // for each edge
	Left    []float64 // for each edge, its weight after Reweigh; nil if none has that action
	Loops   []Loop
	removed []bool // for each vertex, or nil
}

// Rewriter patches the text that a reader has read, so that it holds the edited graph.
type Rewriter func(p *text.Patch, e *Edit) error

// Rereader returns a builder with which a rewriter reads the text a second time.
// It refuses neither weights nor undirected edges, which the first reading has judged.
func Rereader(p *text.Patch) *Builder {
	return &Builder{Source: text.FromBytes("", p.Text), Options: Options{Unweighted: true, Undirected: true}}
}

// NewEdit returns the edit that changes nothing.
func NewEdit(g *Graph) *Edit { return &Edit{Graph: g, Actions: make([]Action, len(g.From))} }

// SetLeft gives edge k a new weight, and drops it if that is 0.
func (e *Edit) SetLeft(k int, weight float64) {
	switch weight {
	case 0:
		e.Actions[k] = Drop
	case e.Weight(k):
		e.Actions[k] = Keep
	default:
		if e.Left == nil {
			e.Left = make([]float64, len(e.Actions))
		}
		e.Actions[k], e.Left[k] = Reweigh, weight
	}
}

// Remove marks some vertices as gone. Their edges are the caller's to drop.
func (e *Edit) Remove(vertices []int32) {
	e.removed = make([]bool, len(e.Names))
	for _, v := range vertices {
		e.removed[v] = true
	}
}

// Removes reports whether vertex v goes.
func (e *Edit) Removes(v int32) bool { return e.removed != nil && e.removed[v] }

// After returns the weight of edge k after the edit, whichever way it then points.
func (e *Edit) After(k int) float64 {
	switch e.Actions[k] {
	case Drop:
		return 0
	case Reweigh:
		return e.Left[k]
	default:
		return e.Weight(k)
	}
}

// Reweighs reports whether the edit writes any weight.
func (e *Edit) Reweighs() bool { return e.Left != nil || len(e.Loops) > 0 }

// Fractional reports whether the edit writes a weight that is not an integer.
func (e *Edit) Fractional() bool {
	return slices.ContainsFunc(e.Left, func(weight float64) bool { return !text.IsWhole(weight) }) ||
		slices.ContainsFunc(e.Loops, func(loop Loop) bool { return !text.IsWhole(loop.Weight) })
}

// Touched reports for each vertex whether it needs no mention of its own: an edge still names it after the edit, or it goes.
func (e *Edit) Touched() []bool {
	touched := make([]bool, len(e.Names))
	copy(touched, e.removed)
	for k, action := range e.Actions {
		if action != Drop {
			touched[e.From[k]], touched[e.To[k]] = true, true
		}
	}
	for _, loop := range e.Loops {
		touched[loop.Vertex] = true
	}
	return touched
}

// Cells returns the edited graph as a dense matrix, by rows, and marks the cells
// that changed. A reversed edge adds to the opposite cell.
func (e *Edit) Cells() (values []float64, changed []bool) {
	n := len(e.Names)
	values, changed = make([]float64, n*n), make([]bool, n*n)
	for k, action := range e.Actions {
		at := int(e.From[k])*n + int(e.To[k])
		if changed[at] = action != Keep; action != Reverse {
			values[at] = e.After(k)
		}
	}
	for k, action := range e.Actions {
		if at := int(e.To[k])*n + int(e.From[k]); action == Reverse {
			values[at], changed[at] = Join(values[at], e.Weight(k)), true
		}
	}
	for _, loop := range e.Loops {
		at := int(loop.Vertex) * (n + 1)
		values[at] += loop.Weight
		changed[at] = true
	}
	return values, changed
}

// Join returns the weight of an edge once a reversed one is added to it.
// Sizes add, so that opposite signs do not cancel, and the edge keeps its sign.
func Join(kept, reversed float64) float64 {
	return math.Copysign(math.Abs(kept)+math.Abs(reversed), cmp.Or(kept, reversed))
}

// MergeReversed drops each reversed edge that would double its opposite, for a format that holds
// one edge a pair. With addWeights, the opposite gains its weight.
func (e *Edit) MergeReversed(addWeights bool) {
	reversed := make(map[[2]int32]int)
	for k, action := range e.Actions {
		if action == Reverse {
			reversed[[2]int32{e.To[k], e.From[k]}] = k
		}
	}
	for k := 0; k < len(e.Actions) && len(reversed) > 0; k++ {
		ends := [2]int32{e.From[k], e.To[k]}
		if twin, ok := reversed[ends]; ok && e.Actions[k] == Keep {
			delete(reversed, ends)
			if e.Actions[twin] = Drop; addWeights && e.Weight(twin) != 0 {
				e.SetLeft(k, Join(e.Weight(k), e.Weight(twin)))
			}
		}
	}
}

// ErrCannotHold is the cause of every refusal to write an edit into the file that it is for.
var ErrCannotHold = errors.New("the file cannot hold the cut")

// ErrNoWeights refuses an edit that Reweighs, for a format that has no place for them.
var ErrNoWeights = fmt.Errorf("%w: some edges are cut in part, and this format holds no weights", ErrCannotHold)
