package proof

import (
	"math"

	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/result"
)

// Writer lists the steps of a proof. docs/verify.md gives their rules.
type Writer struct {
	proof *result.Proof
	// exponent is that of the unit, if the graphs do not count their weights in it.
	exponent int
	// numbers are those of the step being written. Its spare capacity serves the next.
	numbers []int64
}

// NewWriter returns a writer for graphs that count in the given unit. If that is 0 they hold the input's
// own weights, and the proof counts in a power of two that leaves the bound just below the most that it can show.
func NewWriter(unit, bound float64) *Writer {
	w := &Writer{proof: &result.Proof{Unit: unit}}
	if unit == 0 {
		const boundBits, leastExponent = 59, -1074
		_, exponent := math.Frexp(bound)
		w.exponent = max(exponent-boundBits, leastExponent)
		w.proof.Unit = math.Ldexp(1, w.exponent)
	}
	return w
}

// Proof returns the steps so far.
func (w *Writer) Proof() *result.Proof { return w.proof }

func (w *Writer) put(x int64) {
	if len(w.numbers) == cap(w.numbers) {
		w.reserve(len(w.numbers) + 1)
	}
	w.numbers = append(w.numbers, x)
}

func (w *Writer) reserve(count int) {
	if cap(w.numbers)-len(w.numbers) < count {
		w.numbers = append(make([]int64, 0, len(w.numbers)+count+min(16*len(w.proof.Steps), 1<<16)), w.numbers...)
	}
}

// end makes a step of the numbers that were put.
func (w *Writer) end(rule string) {
	count := len(w.numbers)
	w.proof.Steps = append(w.proof.Steps, result.Step{Rule: rule, Numbers: w.numbers[:count:count]})
	w.numbers = w.numbers[count:]
}

// list writes a step of vertices. Names gives the number of each in the proof.
func (w *Writer) list(rule string, vertices, names []int32) {
	w.reserve(len(vertices))
	for _, v := range vertices {
		w.put(int64(names[v]))
	}
	w.end(rule)
}

// Component starts on some vertices of the input, given the place of each in the final order. They are then numbered from 0.
func (w *Writer) Component(vertices, places []int32) { w.list("component", vertices, places) }

// Cancel cancels opposite edges.
func (w *Writer) Cancel() { w.end("cancel") }

// Group marks vertices whose edges to one another the next contraction keeps.
func (w *Writer) Group(vertices, names []int32) { w.list("group", vertices, names) }

// Contract merges the ends of edges, which are listed source first. A merged vertex takes the name of the source.
func (w *Writer) Contract(ends, names []int32) { w.list("contract", ends, names) }

// Table shows the least cut of a small part by trying all its subsets.
func (w *Writer) Table(names []int32) {
	w.list("part", digraph.Identity(len(names)), names)
	w.end("table")
}

// Lightest shows that a strongly connected part loses at least its lightest edge.
func (w *Writer) Lightest(g *digraph.Graph, names []int32) {
	// Going back along any edges must come round.
	step, v := make([]int32, g.N()), int32(0)
	var walk []int32
	for step[v] == 0 {
		walk = append(walk, v)
		step[v], v = int32(len(walk)), digraph.Ends(&g.In, v)[0]
	}
	cycle := walk[step[v]-1:]
	w.list("part", cycle, names)
	for k := range cycle {
		w.put(int64(len(cycle) - 1 - k))
	}
	w.end("cycle")
	const digits = 53
	fraction, exponent := math.Frexp(g.Weights().Min)
	amount, shift := int64(math.Ldexp(fraction, digits)), digits-exponent
	// An amount times the length of its row must stay within the most that a proof can show.
	for amount&1 == 0 || amount >= 1<<60/int64(len(cycle)+1) {
		amount, shift = amount>>1, shift-1
	}
	w.put(int64(shift + w.exponent))
	w.put(1)
	w.put(amount)
	w.end("pack")
	w.end("close")
}
