package bench

import (
	"context"
	"errors"
	"fmt"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/peel"
)

// The works, as the decycle command spells them.
const (
	spectralWork  = "maxmas --method spectral"
	peelWork      = "maxmas"
	fastWork      = "mas --effort fast"
	rhoWork       = "rho"
	stabilizeWork = "stabilize"
)

func code(work string) string { return "`" + work + "`" }

var errNotConverged = errors.New("decycle did not converge")

// inProducts records the time of a solve in calls of MulVecTo on the same matrix.
// A solve within so many seconds is allowed any number of them.
func (l *lab) inProducts(work string, in *input, seconds, most, quick float64) (products float64) {
	product := fastest(2*l.Runs, in.baselineProduct())[0]
	most = max(most, quick/product)
	l.record(code(work), in.name, duration(seconds), mulVecTo+" "+duration(product), seconds/product, "products", atMost(most))
	return seconds / product
}

func (l *lab) spectral(ctx context.Context) error {
	for _, c := range []struct {
		source source
		most   float64
	}{{table1(1500), 100}, {table2(1500), 100}, {table3(1000), 2000}, {smallWorld(20_000), 5000}, {random(largest), 2000}} {
		err := l.each([]source{c.source}, func(in *input) error {
			ours, err := l.bestAnswer(ctx, spectralWork, in)
			if err != nil {
				return err
			}
			peeled, err := peel.Solve(ctx, in.matrix, constraint.Set{}, 0)
			if err != nil {
				return err
			}
			if ours.R != peeled.R {
				return disagreement("r", ours.R, "peeling", peeled.R)
			}
			l.inProducts(spectralWork, in, ours.Seconds, c.most, 0)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *lab) stabilize(ctx context.Context) error {
	return l.each([]source{weighted(table1(1500))}, func(in *input) error {
		ours, err := l.provedAnswer(ctx, stabilizeWork, in)
		if err == nil {
			l.inProducts(stabilizeWork, in, ours.Seconds, 300, 0)
		}
		return err
	})
}

// provedAnswer is bestAnswer for a work that must converge and verify.
func (l *lab) provedAnswer(ctx context.Context, work string, in *input) (answer, error) {
	ours, err := l.bestAnswer(ctx, work, in)
	switch {
	case err != nil:
		return ours, err
	case !ours.Converged && work != spectralWork:
		return ours, errNotConverged
	}
	return ours, l.verify(ctx, work, in)
}

func (l *lab) radius(ctx context.Context) error {
	votes, err := l.published(ctx, "networks/Wiki-Vote.txt.gz")
	if err != nil {
		return err
	}
	return l.raceRadius(ctx, append(append([]source{table1(1500), table3(1000)}, votes...), random(largest)), 2)
}

func (l *lab) circuitRadius(ctx context.Context) error {
	circuit, err := l.published(ctx, "circuits/s38584.txt.gz")
	if err != nil {
		return err
	}
	return l.raceRadius(ctx, circuit, 100)
}

func (l *lab) raceRadius(ctx context.Context, sources []source, least float64) error {
	return l.each(sources, func(in *input) error {
		ours, err := l.bestAnswer(ctx, rhoWork, in)
		if err != nil {
			return err
		}
		if !ours.Converged {
			return errNotConverged
		}
		theirs, err := l.askPeer(ctx, sciPy, "radius", in)
		if err != nil {
			return err
		}
		return l.raceEigs(rhoWork, in, ours, theirs, least)
	})
}

func (l *lab) raceEigs(work string, in *input, ours answer, theirs reply, least float64) error {
	// ARPACK bounds the residual, and the error of an ill-conditioned eigenvalue is larger.
	if !agree(ours.Rho, theirs.Answer, 1e-7) {
		return disagreement("the radius", ours.Rho, sciPy, theirs.Answer)
	}
	l.race(code(work), in, ours.Seconds, fmt.Sprintf("SciPy `eigs` (%s)", theirs.Detail), theirs.Seconds, atLeast(least))
	return nil
}

// fastEffort stops at a million edges, since igraph's time grows with the square of the vertices.
func (l *lab) fastEffort(ctx context.Context) error {
	votes, err := l.published(ctx, "networks/Wiki-Vote.txt.gz")
	if err != nil {
		return err
	}
	return l.each(append(votes, smallWorld(20_000), random(100_000), table1(1500), random(1_000_000)), func(in *input) error {
		ours, err := l.bestAnswer(ctx, fastWork, in)
		if err != nil {
			return err
		}
		if err := l.verify(ctx, fastWork, in); err != nil {
			return err
		}
		theirs, err := l.askPeer(ctx, igraph, "eades", in)
		if err != nil {
			return err
		}
		l.race(code(fastWork), in, ours.Seconds, "igraph's Eades", theirs.Seconds, atLeast(1))
		l.record("its cut", in.name, grouped(int(ours.CutWeight)), "igraph's Eades "+grouped(int(theirs.Answer)),
			ours.CutWeight/theirs.Answer, "times the cut", atMost(1))
		return nil
	})
}

func (l *lab) threadedSolves(ctx context.Context) error {
	if err := needTwoCores(); err != nil {
		return err
	}
	for _, c := range []struct {
		work    string
		sources []source
	}{
		{spectralWork, []source{table1(50), table1(1500), table3(1000), smallWorld(20_000), random(1_000_000), random(largest)}},
		{rhoWork, []source{table1(1500), random(1_000_000)}},
		{stabilizeWork, []source{weighted(table1(1500))}},
		{peelWork, []source{random(1_000_000)}},
		{fastWork, []source{smallWorld(20_000), random(1_000_000)}},
	} {
		err := l.each(c.sources, func(in *input) error {
			answers, err := l.compare(ctx, [2]string{c.work + " --threads 1", c.work + " --threads 2"}, [2]*input{in, in})
			if err != nil {
				return err
			}
			one, two := answers[0].Seconds, answers[1].Seconds
			if answers[1].Seconds = one; answers[0] != answers[1] {
				return fmt.Errorf("%s gives %+v on one thread and %+v on two", c.work, answers[0], answers[1])
			}
			l.record(code(c.work)+", two threads", in.name, duration(two), "one thread "+duration(one), two/one, "times the time", atMost(1.05))
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
