package bench

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
)

// A limit is a resource that bounds a kernel, with a loop that does little but use it.
type limit struct {
	unit   string
	amount float64 // that one call of work uses
	work   func()
}

// instructionLimit is the rate of independent instructions, on vectors if the kernel has them.
func instructionLimit(m *kernel.Machine) limit {
	const turns = 10_000
	return limit{"G instructions/s", float64(m.Spin(turns)), func() { m.Spin(turns) }}
}

// loadLimit is the rate of floating-point loads from the first-level cache. It
// avoids AVX-512, whose loads can take two of the slots that narrower ones take.
func loadLimit() limit {
	x, y, lanes := probe(1536), probe(1536), 4
	m, err := kernel.Select("avx2", 1)
	if err != nil {
		m, _ = kernel.Select("generic", 1) // every CPU has it
		lanes = 1
	}
	return limit{"G loads/s", float64(2 * len(x) / lanes), func() { m.Dot(x, y) }}
}

// bandwidthLimit is the rate of reading that many bytes in order, from whichever cache or memory holds them.
func bandwidthLimit(best *kernel.Machine, bytes float64) limit {
	x, y := pages.Clone(probe(int(bytes/16))), pages.Clone(probe(int(bytes/16)))
	// The lighter loop wins in cache, but can outrun the prefetcher in memory.
	works := []func(){func() { best.Dot(x, y) }, func() { best.RatioRange(x, y) }}
	times := fastest(3, works...)
	return limit{"GB/s over " + megabytes(bytes), bytes, works[slices.Index(times, slices.Min(times))]}
}

// kernelTable measures each kernel beside its limit.
type kernelTable struct {
	report
	best *kernel.Machine
}

// add records a work that uses some amount of a limit's resource.
func (t *kernelTable) add(name, input string, m *kernel.Machine, work func(), amount float64, l limit) {
	times := fastest(20, work, l.work)
	rate, peak := amount/times[0], l.amount/times[1]
	t.row(name, input, m.Name(), duration(times[0]), fmt.Sprintf("%s of %s %s", figure(rate/1e9), figure(peak/1e9), l.unit), fmt.Sprintf("%.0f%%", 100*rate/peak))
}

// Kernels writes, for each kernel on one thread, the share that it reaches of the
// instruction rate, load rate or memory bandwidth measured beside it.
func Kernels(ctx context.Context, w io.Writer) error {
	var machines []*kernel.Machine
	for _, name := range slices.Backward(kernel.Available()) {
		m, err := kernel.Select(name, 1)
		if err != nil {
			return err
		}
		machines = append(machines, m)
	}
	t := &kernelTable{report{w: w}, machines[0]}
	t.header("Work", "Input", "Kernel", "Time", "Rate, of the measured peak", "Share")
	dense, err := newInput(table1(1500))
	if err != nil {
		return err
	}
	for _, m := range machines {
		t.addBitKernels(m, dense)
	}
	for _, s := range []source{table3(1000), random(1_000_000), weighted(table1(1500)), random(largest)} {
		if err := ctx.Err(); err != nil {
			return err
		}
		in, err := newInput(s)
		if err != nil {
			return err
		}
		t.addSparseKernels(in)
	}
	for _, n := range []int{2048, 16_000_000} {
		x, y := pages.Clone(probe(n)), pages.Clone(probe(n))
		bandwidth := bandwidthLimit(t.best, 16*float64(n))
		t.add("vector update", grouped(n)+" entries", t.best, func() { t.best.Combine(x, y, 0.5, 0.5) }, bandwidth.amount, bandwidth)
		if n < largest {
			t.add("range of ratios", grouped(n)+" entries", t.best, func() { t.best.RatioRange(y, x) }, bandwidth.amount, bandwidth)
		}
	}
	t.printf("\n%s.\n", hardware())
	return t.err
}

func (t *kernelTable) addBitKernels(m *kernel.Machine, in *input) {
	n := in.graph.N
	rows, columns, x, y := m.NewBits(n), m.NewBits(n), probe(n), make([]float64, n)
	rows.Load(kernel.Rows(in.matrix.Rows()))
	rows.Transpose(columns)
	words := float64(n * ((n + 63) / 64))
	if product := func() { rows.Mul(y, x) }; m.Name() == "avx512" {
		// Each four bits of eight words take a permute, an add and, three times in four, a shift.
		t.add("bit product", in.name, m, product, words/8*16*2.75, instructionLimit(m))
	} else {
		t.add("bit product", in.name, m, product, words*9, loadLimit()) // eight lookups and the sum so far
	}
	order, budget := make([]int32, n), slices.Repeat([]uint16{uint16(n / 6)}, n)
	for at, j := range rand.New(rand.NewPCG(seed, 0)).Perm(n) {
		order[at] = int32(j)
	}
	// The arithmetic and mask instructions for one word, in the sweep and in the transposition.
	each := map[string]float64{"avx512": 4 + 3.4, "avx2": 13 + 6, "generic": 20 + 18}[m.Name()]
	t.add("minimal rows", in.name, m, func() { rows.MinimalRows(columns, order, budget) }, words*each, instructionLimit(m))
}

func (t *kernelTable) addSparseKernels(in *input) {
	m, rows, x, y := t.best, kernel.Rows(in.matrix.Rows()), probe(in.graph.N), make([]float64, in.graph.N)
	const firstLevelCache, cacheLine = 32 << 10, 64
	amount, bound := in.edges(), loadLimit()
	if vector := 8 * in.graph.N; vector > firstLevelCache {
		amount, bound = cacheLine*in.edges(), bandwidthLimit(m, float64(vector)) // each entry fetches a line of x
	} else if rows.Val != nil {
		amount, bound = 12*in.edges(), bandwidthLimit(m, 12*in.edges())
	}
	t.add("product, changing rows", in.name, m, func() { m.MulRows(y, x, rows) }, amount, bound)
	if rows.Val == nil {
		operator := m.Prepare(rows)
		t.add("product, sorted slices", in.name, m, func() { operator.Mul(y, x) }, amount, bound)
	}
}
