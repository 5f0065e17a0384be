package verify_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

// bowtie removes the hub of two cycles and a vertex with a loop. Its proof numbers a, b, c, e, hub and d from 0.
func bowtie() *sample {
	s := solved(result.FVS, result.Options{Method: result.MethodSearch}).on("hub a 1, a hub 1, hub b 1, b c 1, c hub 0, d d 1, d e 1")
	s.Order, s.Removed, s.RemovedWeight, s.LowerBound, s.Optimal = names("a b c e"), names("hub d"), 2, 2, true
	s.Cycles = [][]string{names("hub b c"), names("d")}
	s.Proof = &result.Proof{Unit: 1, Steps: steps("take 5 5; forget 3; bypass 0; take 4 4; split 8 10")}
	return s
}

func keptCycle() *sample {
	s := bowtie()
	s.Feasible, s.Options.Keep, s.Core = false, names("hub b c d"), names("b c hub")
	return s
}

func TestVertexSetsWorkedOnPaper(t *testing.T) {
	unreduced, twins := bowtie(), bowtie()
	unreduced.Proof.Steps = steps("split 0 1 8 9 10 11; component 0 1 2 3 4 5; part 0 1 2 3 4 5; table")
	twins.Proof.Steps = steps("drop 5 3; take 4 0 5 5; split 8 10")
	for _, s := range []*sample{bowtie(), unreduced, twins, keptCycle()} {
		report, err := verify.Check(t.Context(), &s.Document, s.inputs...)
		if err != nil || len(report.Unchecked) > 0 || (s.Feasible && *report.LowerBound != 2) {
			t.Errorf("%v: got %+v and %v", s.Proof, report, err)
		}
	}
}

func TestFalseVertexSets(t *testing.T) {
	proof := func(text string) func(*sample) { return func(s *sample) { s.Proof.Steps = steps(text) } }
	cost := func(name string, amount float64) func(*sample) {
		return func(s *sample) { s.Options.Costs = []result.Cost{{Vertex: name, Amount: amount}} }
	}
	core := func(list string) func(*sample) { return func(s *sample) { *s = *keptCycle(); s.Core = names(list) } }
	for want, spoil := range map[string]func(*sample){
		`order: "b" -> "c" joins`:        func(s *sample) { s.Order = names("a c b e") },
		`order: "d" -> "d" joins`:        func(s *sample) { s.Order, s.Removed = names("a b c d e"), names("hub") },
		`order: "e" must be either`:      func(s *sample) { s.Order = names("a b c") },
		`order: "a" must be either`:      func(s *sample) { s.Removed = names("hub d a") },
		`removed: "d" is listed twice`:   func(s *sample) { s.Removed = names("hub d d") },
		`removed: "e" lies on no cycle`:  func(s *sample) { s.Order, s.Removed = names("a b c"), names("hub d e") },
		`removed: "hub" must stay`:       func(s *sample) { s.Options.Keep = names("hub") },
		`removed_weight: `:               cost("hub", 2),
		`options: "a" needs one cost`:    cost("a", -1),
		`options: the input has no`:      cost("x", 1),
		`no side of vertex 0`:            cost("a", 0),
		`cycles: there are 1`:            func(s *sample) { s.Cycles = s.Cycles[:1] },
		`cycles: cycle 1 does not start`: func(s *sample) { s.Cycles[0] = names("a hub") },
		`cycles: a cycle passes`:         func(s *sample) { s.Cycles[1] = names("d d") },
		`lower_bound: 3`:                 func(s *sample) { s.LowerBound = 3 },
		`optimal: the set of 2 does not`: func(s *sample) { s.LowerBound = 1 },
		`optimal: the set of 2 meets`:    func(s *sample) { s.Optimal = false },
		`core: "a" need not stay`:        core("a hub"),
		`core: a cycle uses`:             core("c b hub"),
		`core: a cycle needs`:            core(""),
		`shows only that no set weighs`:  proof("take 5 5; split 10"),
		`no step "split"`:                proof("take 5 5"),
		`has it no longer`:               proof("take 5 5 5 5; split 10"),
		`vertex 1 has no loop`:           proof("take 1 2; split"),
		`vertex 4 cannot stay in place`:  proof("take 0 4; split"),
		`vertex 5 has a loop`:            proof("bypass 5; split"),
		`no side of vertex 4`:            proof("bypass 4; split"),
		`with only two-way edges`:        proof("fold 4 0; split"),
		`listed twice`:                   proof("take 5 5; split 10 10"),
		`takes pairs`:                    proof("take 5; split"),
		`no such rule before`:            proof("cancel; split"),
	} {
		s := bowtie()
		spoil(s)
		_, err := verify.Check(t.Context(), &s.Document, s.inputs...)
		if _, isVerdict := errors.AsType[*verify.Error](err); !isVerdict || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
