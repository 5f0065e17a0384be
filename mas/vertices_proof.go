package mas

import (
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/result"
)

// vertexSteps records the reductions of a vertex problem as the first steps of its proof. docs/verify.md gives their rules.
type vertexSteps []result.Step

func (s *vertexSteps) Take(v, twin int32)      { s.add("take", v, twin) }
func (s *vertexSteps) Bypass(v int32)          { s.add("bypass", v) }
func (s *vertexSteps) Fold(taken, other int32) { s.add("fold", taken, other) }
func (s *vertexSteps) Forget(v int32)          { s.add("forget", v) }
func (s *vertexSteps) Drop(from, to int32)     { s.add("drop", from, to) }

func (s *vertexSteps) add(rule string, vertices ...int32) {
	if len(*s) == 0 || (*s)[len(*s)-1].Rule != rule {
		*s = append(*s, result.Step{Rule: rule})
	}
	last := &(*s)[len(*s)-1]
	for _, v := range vertices {
		last.Numbers = append(last.Numbers, int64(v))
	}
}

// proof renames the vertices by their places in a list, and goes on with the proof for the split graph.
func (s vertexSteps) proof(listed []int32, halves []int64, found *Result) *result.Proof {
	places := digraph.Positions(listed)
	for _, step := range s {
		for k, v := range step.Numbers {
			step.Numbers[k] = int64(places[v])
		}
	}
	split := result.Step{Rule: "split", Numbers: make([]int64, len(halves))}
	for k, v := range found.Order {
		split.Numbers[k] = 2*int64(places[halves[v]/2]) + halves[v]%2
	}
	return &result.Proof{Unit: found.Proof.Unit, Steps: append(append(s, split), found.Proof.Steps...)}
}
