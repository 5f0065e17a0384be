package bench

import (
	"context"
	"slices"
)

const readingWork = "reading"

func megabytes(bytes float64) string { return figure(bytes/1e6) + " MB" }

// fromFile measures a whole process that reads an input's text and does a work.
func (l *lab) fromFile(ctx context.Context, work string, in *input) (seconds, peak float64, err error) {
	var command []string
	switch work {
	case readingWork:
		if len(l.Reader) == 0 {
			return 0, 0, &missingError{"a command that only reads", "set Reader"}
		}
		var path string
		path, err = l.textFile(in)
		command = append(slices.Clone(l.Reader), path)
	case rhoWork:
		command, err = l.commandLine(work, in)
	default:
		command, err = l.commandLine(work, in, "--emit", "order")
	}
	if err != nil {
		return 0, 0, err
	}
	return l.wholeProcess(ctx, command)
}

func (l *lab) recordPeak(work string, in *input, peak float64, t target) {
	l.record(code(work)+", peak memory", in.name, megabytes(peak), "", peak/in.edges(), "bytes an edge", t)
}

// fileToOrder counts decycle's start-up and printing, but not Python's.
func (l *lab) fileToOrder(ctx context.Context) error {
	return l.each([]source{random(largest)}, func(in *input) error {
		seconds, peak, err := l.fromFile(ctx, peelWork, in)
		if err != nil {
			return err
		}
		l.recordPeak(peelWork, in, peak, atMost(24))
		theirs, err := l.askPeer(ctx, igraph, "coreness", in)
		if err != nil {
			return err
		}
		var ours answer
		if _, err := l.trial(ctx, peelWork, in, &ours)(); err != nil {
			return err
		}
		if ours.R != theirs.Answer {
			return disagreement("r", ours.R, igraph, theirs.Answer)
		}
		l.race(code(peelWork)+", text file to order", in, seconds, "igraph `Read_Edgelist`, `coreness`", theirs.Seconds, atLeast(10))
		return nil
	})
}

func (l *lab) growth(ctx context.Context) error {
	return l.each([]source{random(largest)}, func(large *input) error {
		small, err := l.input(random(largest / 10))
		if err != nil {
			return err
		}
		for _, work := range []string{readingWork, peelWork, fastWork} {
			var seconds, peak [2]float64
			for size, in := range []*input{small, large} {
				if seconds[size], peak[size], err = l.fromFile(ctx, work, in); err != nil {
					return err
				}
			}
			const beside = "a million edges "
			if work != readingWork { // the solve alone, without the reading
				solved, err := l.compare(ctx, [2]string{work, work}, [2]*input{small, large})
				if err != nil {
					return err
				}
				work, seconds = code(work), [2]float64{solved[0].Seconds, solved[1].Seconds}
			}
			l.record(work, large.name, duration(seconds[1]), beside+duration(seconds[0]), seconds[1]/seconds[0], "times the time", atMost(20))
			l.record("its peak memory", large.name, megabytes(peak[1]), beside+megabytes(peak[0]), peak[1]/peak[0], "times the memory", atMost(11))
		}
		return nil
	})
}

func (l *lab) memory(ctx context.Context) error {
	return l.each([]source{random(largest)}, func(in *input) error {
		for _, work := range []string{rhoWork, spectralWork, fastWork} {
			_, peak, err := l.fromFile(ctx, work, in)
			if err != nil {
				return err
			}
			l.recordPeak(work, in, peak, target{})
		}
		return nil
	})
}
