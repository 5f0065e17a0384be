package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/graphio"
	"github.com/decycle-go/decycle/result"
)

// input is a graph or matrix that has been read.
type input struct {
	*graphio.Document
	name string
}

// readFile opens a file and reads it. It returns as soon as the context ends,
// even if a pipe or the keyboard keeps the reading waiting.
func (a *app) readFile(ctx context.Context, path string, read func(name string, file io.Reader) error) error {
	done := make(chan error, 1)
	go func() { done <- a.openAndRead(path, read) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (a *app) openAndRead(path string, read func(name string, file io.Reader) error) error {
	file, name, err := openInput(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if !terminal.Is(file) {
		a.progress.Show("reading %s", name)
		return read(name, file)
	}
	// A keyboard waits for more after each end of input, so stop at the first.
	a.say("reading from the keyboard; end with Ctrl-D")
	typed, err := io.ReadAll(file)
	if err != nil {
		return cannotRead(name, err)
	}
	return read(name, bytes.NewReader(typed))
}

func (a *app) note(notes []string) {
	for _, note := range notes {
		a.say("note: %s", note)
	}
}

func (a *app) readGraph(ctx context.Context, path string) (*input, error) {
	in := new(input)
	err := a.readFile(ctx, path, func(name string, file io.Reader) (err error) {
		opt := a.flags.read
		opt.Word = flagFor
		opt.KeepSource = a.flags.emit == emitKept || a.flags.emit == emitDOT
		opt.Progress = func(size int64) { a.progress.Show("reading %s: %s MB", name, terminal.Count(int(size/1e6))) }
		in.name = name
		in.Document, err = graphio.Read(ctx, name, file, opt)
		return err
	})
	if err != nil {
		return nil, err
	}
	a.note(in.Notes)
	a.inputs = append(a.inputs, in)
	if err := in.Writable(); err != nil && a.flags.emit == emitKept {
		return nil, fmt.Errorf("--emit kept: %s: %w", in.name, suggestList(in, err))
	}
	if in.Graph.Vertices() == 0 {
		a.say("note: %s holds no vertices", in.name)
	}
	return in, nil
}

// noteSigns is for the commands that ask only about cycles, and so take every weight by its size.
func (a *app) noteSigns(in *input) {
	if in.Negatives > 0 && slices.Contains([]graphio.Format{graphio.Dense, graphio.MatrixMarket, graphio.NumPy}, in.Format) {
		a.say("note: %s: each negative entry was read as an edge; if -1 and 1 mark the two ends of one arrow, set the entries of one sign to 0", in.name)
	}
}

func (a *app) readGraphs(ctx context.Context, paths []string) ([]*input, error) {
	inputs := make([]*input, len(paths))
	for i, path := range paths {
		var err error
		if inputs[i], err = a.readGraph(ctx, path); err != nil {
			return nil, err
		}
	}
	return inputs, nil
}

// constrained is a graph with its constraints, and the lines that they came from.
type constrained struct {
	*input
	constraints decycle.Constraints
	pinLines    []fileLine
	budgetLines map[string]fileLine
}

type fileLine struct {
	file string
	line int
}

func (l fileLine) String() string { return fmt.Sprintf("%s:%d", l.file, l.line) }

func (a *app) readConstrained(ctx context.Context, path string) (*constrained, error) {
	in, err := a.readGraph(ctx, path)
	if err != nil {
		return nil, err
	}
	c := &constrained{input: in, budgetLines: map[string]fileLine{}}
	c.constraints = decycle.Constraints{Budget: a.flags.budget, Unweighted: a.flags.read.Unweighted}
	if a.flags.side == result.SideOut {
		c.constraints.Side = decycle.Out
	}
	c.addPins(in.name, in.Pins)
	for _, path := range a.flags.pinFiles {
		if err := a.readPins(ctx, path, c); err != nil {
			return nil, err
		}
	}
	for _, path := range a.flags.budgetFiles {
		if err := a.readBudgets(ctx, path, c); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (a *app) readPins(ctx context.Context, path string, c *constrained) error {
	name, pins, err := a.readEdgeNames(ctx, path, c.Graph)
	c.addPins(name, choosePins(c.Graph, pins))
	return err
}

// readEdgeNames reads a list of edges of the input, and returns it with the name of its file.
func (a *app) readEdgeNames(ctx context.Context, path string, g *decycle.Graph) (string, []graphio.Pin, error) {
	var (
		fileName string
		pins     []graphio.Pin
	)
	err := a.readFile(ctx, path, func(name string, file io.Reader) (err error) {
		var notes []string
		fileName = name
		pins, notes, err = graphio.ReadPins(ctx, name, file, g.Source())
		a.note(notes)
		return err
	})
	if err != nil {
		return "", nil, err
	}
	return fileName, pins, nil
}

func (c *constrained) addPins(file string, pins []graphio.Pin) {
	for _, pin := range pins {
		c.constraints.Pins = append(c.constraints.Pins, decycle.Pin{From: pin.From, To: pin.To})
		c.pinLines = append(c.pinLines, fileLine{file, pin.Line})
	}
}

func (a *app) readBudgets(ctx context.Context, path string, c *constrained) error {
	if c.constraints.Budgets == nil {
		c.constraints.Budgets = map[string]float64{}
	}
	return a.readFile(ctx, path, func(name string, file io.Reader) error {
		budgets, notes, err := graphio.ReadBudgets(ctx, name, file, c.Graph)
		a.note(notes)
		return cmp.Or(err, mergeAmounts(c.constraints.Budgets, c.budgetLines, "budget", name, budgets))
	})
}

// mergeAmounts adds the budgets or costs of one file to those of the files before it.
func mergeAmounts(amounts map[string]float64, lines map[string]fileLine, kind, file string, read []graphio.Budget) error {
	for _, b := range read {
		at := fileLine{file, b.Line}
		if earlier, twice := amounts[b.Vertex]; twice && earlier != b.Amount {
			return fmt.Errorf("%v: the %s of %q is %v here, but %v at %v", at, kind, b.Vertex, b.Amount, earlier, lines[b.Vertex])
		}
		amounts[b.Vertex], lines[b.Vertex] = b.Amount, at
	}
	return nil
}

// locate adds to an error about a pin or a budget the line that it came from.
func (c *constrained) locate(err error) error {
	if pin, ok := errors.AsType[*decycle.PinError](err); ok {
		return fmt.Errorf("%v: %w%s", c.pinLines[pin.Index], err, cmp.Or(suggestVertex(c.Graph, pin.Pin.From), suggestVertex(c.Graph, pin.Pin.To)))
	}
	if budget, ok := errors.AsType[*decycle.BudgetError](err); ok {
		return fmt.Errorf("%v: %w%s", c.budgetLines[budget.Vertex], err, suggestVertex(c.Graph, budget.Vertex))
	}
	return err
}
