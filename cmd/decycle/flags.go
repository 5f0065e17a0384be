package main

import (
	"cmp"
	"encoding/csv"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/result"
)

// The headings of help.
const (
	solvingFlags    = "Solving"
	constraintFlags = "Constraints"
	graphFlags      = "Choosing the graph"
	outputFlags     = "Output"
	inputFlags      = "Input"
	otherFlags      = "Other flags"
)

// The values of --emit.
const (
	emitCut     = "cut"
	emitKept    = "kept"
	emitOrder   = "order"
	emitDOT     = "dot"
	emitTangles = "tangles"
)

// mostThreads is far above any use, and keeps a slip of the finger from exhausting memory.
const mostThreads = 4096

// flags holds the values of the flags that several commands share.
type flags struct {
	method, norm, side    string
	budget                *float64
	budgetFiles, pinFiles []string
	costFiles, keepFiles  []string

	json, reverse      bool
	emit, output, plot string

	read             graphio.Options
	header, noHeader bool

	engine                        decycle.Engine
	cpuProfile, memProfile, trace string
}

func (f *flags) addConstraints(c *cobra.Command) {
	s := section{c, constraintFlags}
	s.value("budget", "each vertex without a budget of its own may lose `R`",
		number(&f.budget, "a finite number, 0 or more, such as 2 or 0.5; --budgets takes a file", func(x float64) bool { return x >= 0 }))
	s.file("budgets", "", "read `FILE` with lines of \"vertex budget\"; 0 makes a vertex untouchable", collect(&f.budgetFiles))
	s.file("pin", "", "keep the edges in `FILE`, with lines of \"from to\"", collect(&f.pinFiles))
	s.choice(&f.side, "side", "a vertex loses its cut edges on this `SIDE`: in (default) or out", result.SideIn, result.SideOut)
}

func (f *flags) addNorm(s section) {
	s.choice(&f.norm, "norm", "the `NORM` of the change: inf bounds each row (default), 1 each column", result.NormRows, result.NormColumns)
}

func (f *flags) matrixNorm() decycle.Norm {
	switch f.norm {
	case result.NormColumns:
		return decycle.Columns
	case result.NormTotal:
		return decycle.Total
	case result.NormFrobenius:
		return decycle.Frobenius
	}
	return decycle.Rows
}

// addOutput adds the output flags. With no kinds to emit, the command changes nothing that could be drawn.
// Any other can also emit tangles.
func (f *flags) addOutput(c *cobra.Command, kinds ...string) section {
	s := section{c, outputFlags}
	s.toggle(&f.json, "json", "write the whole result as JSON, in place of the report")
	s.file("output", "o", "write to `FILE`, replacing it only once it is whole; a name ending in .gz is compressed", store(&f.output))
	if len(kinds) == 0 {
		return s
	}
	meanings := map[string]string{
		emitCut:     "cut (what is removed)",
		emitKept:    "kept (the input less the cut, in its own format)",
		emitOrder:   "order (a vertex a line)",
		emitDOT:     "dot (a drawing with the cut marked)",
		emitTangles: "tangles (only its parts with a cycle)",
	}
	kinds = append(kinds, emitTangles)
	var described []string
	for _, kind := range kinds {
		described = append(described, meanings[kind])
	}
	s.choice(&f.emit, "emit", "write only `WHAT`: "+enumerate(described, "or"), kinds...)
	s.file("plot", "", "also draw the adjacency matrix before and after in `FILE.png`", store(&f.plot))
	return s
}

// addOrderOutput adds the output flags of the commands that make a graph acyclic.
func (f *flags) addOrderOutput(c *cobra.Command) section {
	s := f.addOutput(c, emitCut, emitKept, emitOrder, emitDOT)
	s.toggle(&f.reverse, "reverse", "with --emit kept, turn cut edges round; loops are dropped")
	return s
}

// addUnweighted adds the flags that change how weights are read.
func (f *flags) addUnweighted(c *cobra.Command) {
	f.addIgnoreWeights(c)
	section{c, inputFlags}.toggle(&f.read.Absolute, "absolute", "negative weights count by their size; --emit kept keeps their signs")
}

func (f *flags) addIgnoreWeights(c *cobra.Command) {
	section{c, inputFlags}.toggle(&f.read.Unweighted, "unweighted", "every edge weighs 1; weights are not read")
}

func (f *flags) addCommon(c *cobra.Command) {
	var formats []string
	for _, format := range graphio.Formats() {
		formats = append(formats, string(format))
	}
	f.addSelection(c)
	s := section{c, inputFlags}
	s.value("format", "read as `FORMAT`: "+enumerate(formats, "or")+" (default: detected)", func(name string) (err error) {
		if f.read.Format, err = graphio.ParseFormat(name); err != nil {
			return errors.New("must be " + enumerate(formats, "or"))
		}
		return nil
	}, formats...)
	s.value("columns", "read this `LIST` of columns: from,to[,weight], or for games a,b,winner or a,b,score_a,score_b; by name or by number from 1", func(list string) (err error) {
		if f.read.Columns, err = csv.NewReader(strings.NewReader(list)).Read(); err != nil {
			return errors.New("must be a list such as source,target,weight or 2,1")
		}
		return nil
	})
	s.value("jq", "read any JSON with a jq `PROGRAM` that yields [from, to], [from, to, weight] or objects", func(program string) error {
		if f.read.JQ = program; strings.TrimSpace(program) == "" {
			return errors.New("must be a jq program, such as '.links[] | [.a, .b]'")
		}
		return nil
	})
	s.toggle(&f.header, "header", "the first row names the columns")
	s.toggle(&f.noHeader, "no-header", "the first row is data")
	s.choice(&f.read.Separator, "separator", "the `MARK` between columns: blank, tab, comma, semicolon or pipe", "blank", "tab", "comma", "semicolon", "pipe")
	s.choice(&f.read.Decimal, "decimal", "the decimal `MARK`: point or comma", "point", "comma")

	s = section{c, otherFlags}
	s.value("threads", "use `N` threads (default: all cores); the result is the same", whole(&f.engine.Threads, mostThreads))
	s.value("kernel", "use `KERNEL` generic, avx2 or avx512 (default: the best that the CPU has)", func(name string) error {
		f.engine.Kernel = name
		_, err := kernel.Select(name, 0)
		return err
	}, kernel.Available()...)
	s.file("cpuprofile", "", "write a CPU profile to `FILE`, for go tool pprof", store(&f.cpuProfile))
	s.file("memprofile", "", "write a memory profile to `FILE`, for go tool pprof", store(&f.memProfile))
	s.file("trace", "", "write an execution trace to `FILE`, for go tool trace", store(&f.trace))
}

// check refuses flags that contradict each other.
func (f *flags) check(c *cobra.Command) error {
	given := c.Flags().Changed
	searchOnly := slices.DeleteFunc([]string{"effort", "time", "seed"}, func(name string) bool { return !given(name) })
	switch {
	case f.json && f.emit != "":
		return usagef("--json and --emit each choose the output; give one of them")
	case f.reverse && f.emit != emitKept:
		return usagef("--reverse needs --emit kept")
	case given("cycles") && !f.json:
		return usagef("--cycles needs --json; the report shows the first few cycles anyway")
	case f.header && f.noHeader:
		return usagef("--header and --no-header contradict each other")
	case f.method == result.MethodSpectral && len(searchOnly) > 0:
		return usagef("--%s is for --method search; the spectral method does not search", searchOnly[0])
	case given("effort") && given("time"):
		return usagef("--effort sets a fixed amount of work and --time a time limit; give one of them")
	case f.plot != "" && !strings.EqualFold(filepath.Ext(f.plot), ".png"):
		return usagef("--plot draws a PNG, so its file must end in .png, unlike %s", f.plot)
	case f.header:
		f.read.Header = graphio.HeaderPresent
	case f.noHeader:
		f.read.Header = graphio.HeaderAbsent
	}
	return nil
}

// recordReading notes in a document how its input was read, so that verify needs no flags.
func (f *flags) recordReading(o *result.Options) {
	o.Format, o.Columns, o.Separator, o.Decimal = string(f.read.Format), f.read.Columns, f.read.Separator, f.read.Decimal
	o.Absolute, o.Unweighted = f.read.Absolute, o.Unweighted || f.read.Unweighted
	o.JQ, o.Group, o.Skip, o.PinIf = f.read.JQ, f.read.Group, f.read.Skip, f.read.PinIf
	o.Undirected = o.Undirected || f.read.Undirected
	if f.read.Header != graphio.HeaderDetect {
		o.Header = new(f.read.Header == graphio.HeaderPresent)
	}
}

// readAs arranges to read the input as it was read for a document. Any reading
// flag replaces all the saved ones, since it must be meant for another file.
// The flags that choose the graph each replace only their own.
func (f *flags) readAs(doc *result.Document) {
	o, read, given := doc.Options, &f.read, f.read
	if cmp.Or(string(read.Format), read.Separator, read.Decimal, read.JQ) == "" && read.Columns == nil && read.Header == graphio.HeaderDetect {
		*read = graphio.Options{Format: graphio.Format(o.Format), Columns: o.Columns, Separator: o.Separator, Decimal: o.Decimal, JQ: o.JQ}
		if o.Header != nil {
			read.Header = map[bool]graphio.Header{true: graphio.HeaderPresent, false: graphio.HeaderAbsent}[*o.Header]
		}
	}
	read.Group, read.Skip, read.PinIf = cmp.Or(given.Group, o.Group), given.Skip, o.PinIf
	if given.Skip == nil {
		read.Skip = o.Skip
	}
	read.Unweighted, read.Absolute, read.Undirected = o.Unweighted, o.Absolute, o.Undirected
	read.PreferMatrix = doc.Command == result.Stabilize || doc.Command == result.Immunize || doc.Command == result.Switching || o.Hurwitz
	// Even without Hurwitz, a negative entry is the checker's to judge: it means another input.
	read.SignedDiagonal = read.PreferMatrix
}
