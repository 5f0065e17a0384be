package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/decycle-go/decycle/bench/generate"
)

// A lab holds what the rows of one run share: inputs, tools and the tally of targets.
type lab struct {
	report
	PeerOptions
	dir    string
	inputs map[string]*input
	tools  map[string]*tool

	met, missed int
	missing     []string
}

func newLab(w io.Writer, opt PeerOptions) (*lab, error) {
	dir, err := os.MkdirTemp("", "decycle-bench-")
	return &lab{report: report{w: w}, PeerOptions: opt, dir: dir, inputs: map[string]*input{}, tools: map[string]*tool{}}, err
}

func (l *lab) close() { _ = os.RemoveAll(l.dir) } // a leftover temporary folder spoils no result

func (l *lab) input(s source) (*input, error) {
	if in := l.inputs[s.name]; in != nil {
		return in, nil
	}
	in, err := newInput(s)
	l.inputs[s.name] = in
	return in, err
}

// each calls measure on the input of each source, but for those that Quick leaves out.
func (l *lab) each(sources []source, measure func(in *input) error) error {
	for _, s := range sources {
		if l.Quick && s.name == random(largest).name {
			continue
		}
		in, err := l.input(s)
		if err == nil {
			err = l.tolerate(measure(in))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return nil
}

// published returns the source of a file in the folder of graphs, or none if no folder was given.
func (l *lab) published(ctx context.Context, file string) ([]source, error) {
	name := strings.TrimSuffix(filepath.Base(file), ".txt.gz")
	if l.Graphs == "" {
		return nil, l.tolerate(&missingError{name, "name its folder with --graphs"})
	}
	g, err := ReadGraph(ctx, filepath.Join(l.Graphs, file))
	if err != nil {
		return nil, err
	}
	plain, err := numbered(g)
	return []source{{name, func() *generate.Graph { return plain }}}, err
}

func (l *lab) textFile(in *input) (path string, err error) {
	if in.textPath == "" {
		in.textPath, err = writeTemp(l.dir, "*.txt", in.graph.WriteEdgeList)
	}
	return in.textPath, err
}

func (l *lab) matrixFile(in *input) (path string, err error) {
	if in.matrixPath == "" {
		in.matrixPath, err = writeTemp(l.dir, "*.bin", in.writeMatrix)
	}
	return in.matrixPath, err
}

// A missingError says that a row lacks a tool or a file. The run goes on without that row.
type missingError struct{ what, remedy string }

func (e *missingError) Error() string { return e.what + " is missing: " + e.remedy }

// tolerate notes a missingError for the end of the report and returns any other error.
func (l *lab) tolerate(err error) error {
	if _, ok := errors.AsType[*missingError](err); !ok {
		return err
	}
	l.missing = append(l.missing, err.Error())
	return nil
}

// A target bounds a figure. The zero value means that there is none.
type target struct{ least, most float64 }

func atLeast(v float64) target { return target{least: v} }
func atMost(v float64) target  { return target{most: v} }

func (t target) String() string {
	sign, bound := "≥ ", t.least
	if t.most > 0 {
		sign, bound = "≤ ", t.most
	}
	if bound >= 1000 {
		return sign + figure(bound)
	}
	return sign + fmt.Sprint(bound)
}

func (l *lab) startTable() {
	l.header("Work", "Input", "decycle", "Beside", "Figure", "Target", "Result")
}

// record writes one row of the table and tallies its target.
func (l *lab) record(work, input, ours, theirs string, value float64, unit string, t target) {
	goal, outcome := "", ""
	if t != (target{}) {
		met := value >= t.least && (t.most == 0 || value <= t.most)
		l.tally(met)
		goal, outcome = t.String(), verdict(met)
	}
	l.row(work, input, ours, theirs, figure(value)+" "+unit, goal, outcome)
}

func (l *lab) tally(met bool) {
	if met {
		l.met++
	} else {
		l.missed++
	}
}

// race records how many times as fast as a peer decycle is.
func (l *lab) race(work string, in *input, ours float64, peer string, theirs float64, t target) {
	l.record(work, in.name, duration(ours), peer+" "+duration(theirs), theirs/ours, "times as fast", t)
}

func disagreement(what string, ours float64, peer string, theirs float64) error {
	return fmt.Errorf("%s is %v by decycle and %v by %s", what, ours, theirs, peer)
}
