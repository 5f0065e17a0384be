package proof

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/result"
)

func ring(n int32) Input {
	g := tiny{budgets: slices.Repeat([]float64{math.Inf(1)}, int(n))}
	for v := range n {
		g.into = append(g.into, []Edge{{From: (v + n - 1) % n, Weight: 1}})
	}
	return g.input()
}

// These steps are short, and cost as much as the graph or a row is long.
func TestRepeatedStepsRunOutOfWork(t *testing.T) {
	const n = 1000
	all := make([]int64, n)
	for v := range all {
		all[v] = int64(v)
	}
	step := func(rule string, numbers ...int64) result.Step { return result.Step{Rule: rule, Numbers: numbers} }
	start := []result.Step{step("component", all...), step("part", all...), step("cycle", all...)}
	for _, c := range []struct {
		before   []result.Step
		repeated result.Step
	}{{start[:1], step("cancel")}, {start, step("pack", 0, 1, 1)}, {start, step("half", 1, 0)}} {
		checker := &checker{input: ring(n), scale: scale{unit: 1}, local: make([]int32, n), component: &component{}, workLeft: 50 * n}
		var err error
		for _, s := range slices.Concat(c.before, slices.Repeat([]result.Step{c.repeated}, 100)) {
			if err == nil {
				err = checker.apply(s)
			}
		}
		if err == nil || !strings.Contains(err.Error(), "more work") {
			t.Errorf("%s: got %v", c.repeated.Rule, err)
		}
	}
}

func TestCancellingStopsALongStep(t *testing.T) {
	const n = 2000
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	c := &checker{workLeft: 1 << 31, nextPoll: 1 << 31, stopped: ctx.Err}
	cover := newCover(nil, c.spend)
	cover.addRow(row{members: slices.Repeat([]int32{cover.addVariable(1)}, n), need: 1})
	step := append([]int64{n}, make([]int64, n)...)
	if err := cover.addHalf(step); err != nil {
		t.Fatal(err)
	}
	if cancel(); !errors.Is(cover.addHalf(step), context.Canceled) {
		t.Error("the step ran to its end")
	}
}

// The same steps pass from a large file, and are refused from a small one that unpacks to them.
func TestWorkFollowsTheSizeOfTheFile(t *testing.T) {
	pair := ring(2)
	const length = 5000
	p := &result.Proof{Unit: 1, Steps: slices.Concat(
		[]result.Step{{Rule: "component", Numbers: []int64{0, 1}}, {Rule: "part", Numbers: []int64{0, 1}}},
		[]result.Step{{Rule: "cycle", Numbers: slices.Repeat([]int64{0, 1}, length/2)}},
		slices.Repeat([]result.Step{{Rule: "pack", Numbers: []int64{0, 1, 1}}}, length),
		[]result.Step{{Rule: "close"}},
	)}
	if _, err := Check(t.Context(), pair, p); err != nil {
		t.Error(err)
	}
	p.PackedBytes = 500
	if _, err := Check(t.Context(), pair, p); err == nil || !strings.Contains(err.Error(), "more work") {
		t.Errorf("got %v", err)
	}
}
