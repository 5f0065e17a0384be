package bench

import (
	"context"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/decycle-go/decycle/internal/kernel"
)

const mulVecTo = "`MulVecTo`"

// product returns a call of decycle's product, once it has matched the baseline's,
// and the checksum that the other peers report.
func (in *input) product(kernelName string, threads int) (work func(), checksum float64, err error) {
	machine, err := kernel.Select(kernelName, threads)
	if err != nil {
		return nil, 0, err
	}
	operator := machine.Prepare(kernel.Rows(in.matrix.Rows()))
	x, y, want := probe(in.graph.N), make([]float64, in.graph.N), make([]float64, in.graph.N)
	operator.Mul(y, x)
	in.baseline.MulVecTo(want, false, x)
	for i := range y {
		if !agree(y[i], want[i], 1e-12) {
			return nil, 0, disagreement("an entry of the product", y[i], mulVecTo, want[i])
		}
	}
	return func() { operator.Mul(y, x) }, floats.Dot(x, y), nil
}

func (l *lab) products(context.Context) error {
	best := kernel.Available()[len(kernel.Available())-1]
	for _, c := range []struct {
		source source
		kernel string
		least  float64
	}{
		{table1(1500), "avx512", 8},
		{table1(1500), "avx2", 3},
		{table1(1500), "generic", 2.5},
		{table3(1000), best, 2},
		{random(1_000_000), best, 1.5},
	} {
		err := l.each([]source{c.source}, func(in *input) error {
			if !slices.Contains(kernel.Available(), c.kernel) {
				return &missingError{"the " + c.kernel + " kernel", "this CPU or build does not have it"}
			}
			ours, _, err := in.product(c.kernel, 1)
			if err != nil {
				return err
			}
			times := fastest(4*l.Runs, ours, in.baselineProduct())
			l.race("product, "+c.kernel, in, times[0], mulVecTo, times[1], atLeast(c.least))
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *lab) productPeers(ctx context.Context) error {
	for _, peer := range []string{eigenCpp, sciPy} {
		sources := []source{table1(1500), weighted(table1(1500)), table3(1000), random(1_000_000), random(largest)}
		err := l.each(sources, func(in *input) error {
			theirs, err := l.askPeer(ctx, peer, "product", in)
			if err != nil {
				return err
			}
			ours, checksum, err := in.product("", 1)
			if err != nil {
				return err
			}
			if !agree(checksum, theirs.Answer, 1e-9) {
				return disagreement("the product's checksum", checksum, peer, theirs.Answer)
			}
			l.race("product", in, fastest(4*l.Runs, ours)[0], peer, theirs.Seconds, target{})
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func needTwoCores() error {
	if runtime.GOMAXPROCS(0) < 2 {
		return &missingError{"a second core", "two threads cannot run at once"}
	}
	return nil
}

func (l *lab) threadedProduct(context.Context) error {
	if err := needTwoCores(); err != nil {
		return err
	}
	return l.each([]source{random(largest)}, func(in *input) error {
		var works [2]func()
		for t := range works {
			var err error
			if works[t], _, err = in.product("", t+1); err != nil {
				return err
			}
		}
		times := fastest(10*l.Runs, works[:]...)
		l.race("product, two threads", in, times[1], "one thread", times[0], atLeast(1.6))
		return nil
	})
}
