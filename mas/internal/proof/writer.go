package proof

import (
	"math"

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

// list writes a step of vertices, as the proof numbers them.
func (w *Writer) list(rule string, vertices []int32) {
	w.reserve(len(vertices))
	for _, v := range vertices {
		w.put(int64(v))
	}
	w.end(rule)
}

// Component starts on some vertices of the input, given by their places in the final order. They are then numbered from 0.
func (w *Writer) Component(places []int32) { w.list("component", places) }

// Cancel cancels opposite edges.
func (w *Writer) Cancel() { w.end("cancel") }

// Group marks vertices whose edges to one another the next contraction keeps.
func (w *Writer) Group(vertices []int32) { w.list("group", vertices) }

// Contract merges the ends of edges, which are listed source first. A merged vertex takes the name of the source.
func (w *Writer) Contract(ends []int32) { w.list("contract", ends) }

// Table shows the least cut of a small part by trying all its subsets.
func (w *Writer) Table(vertices []int32) {
	w.list("part", vertices)
	w.end("table")
}

// Cycle shows that a cycle, which is listed against its edges, loses a weight that none of them is below.
func (w *Writer) Cycle(cycle []int32, weight float64) {
	w.list("part", cycle)
	for k := range cycle {
		w.put(int64(len(cycle) - 1 - k))
	}
	w.end("cycle")
	const digits = 53
	fraction, exponent := math.Frexp(weight)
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
