package graphio

import (
	"fmt"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
)

// Format is a kind of file. The empty Format asks [Read] to detect it.
type Format string

// The formats.
const (
	EdgeList     Format = "edgelist" // one edge a line
	CSV          Format = "csv"      // one edge a row, between commas or semicolons
	Dense        Format = "dense"    // a square table of numbers, with or without labels, or in brackets
	MatrixMarket Format = "mtx"
	DOT          Format = "dot"
	GraphML      Format = "graphml"
	DIMACS       Format = "dimacs"
	JSON         Format = "json" // adjacency lists, node-link data or dependency-cruiser's modules
	GML          Format = "gml"
	Pajek        Format = "pajek"
	NumPy        Format = "numpy"   // .npy, and .npz with a dense or a sparse matrix
	Pairs        Format = "pairs"   // what tsort reads
	Rules        Format = "rules"   // "target: a b c", as in a makefile
	Jdeps        Format = "jdeps"   // its text; its DOT is read as DOT
	Games        Format = "games"   // one game a row, with two scores or a winner
	PrefLib      Format = "preflib" // ballots
)

// TSV is an edge list between tabs, for [WriteCut] and [WriteOrder]. It is read as an [EdgeList].
const TSV Format = "tsv"

// Formats returns every format that is read.
func Formats() []Format {
	return []Format{EdgeList, CSV, Dense, MatrixMarket, DOT, GraphML, DIMACS, JSON, GML, Pajek, NumPy, Pairs, Rules, Jdeps, Games, PrefLib}
}

var otherNames = map[string]Format{
	"": "", "auto": "", "edges": EdgeList, "txt": EdgeList, "tsv": EdgeList, "matrix": Dense, "mm": MatrixMarket,
	"matrixmarket": MatrixMarket, "gv": DOT, "npy": NumPy, "npz": NumPy, "tsort": Pairs, "make": Rules,
}

// ParseFormat returns the format with this name, or with a usual other name such
// as "tsv" or "matrix". The names "" and "auto" give the empty Format.
func ParseFormat(name string) (Format, error) {
	lower := strings.ToLower(name)
	if format, ok := otherNames[lower]; ok {
		return format, nil
	}
	var known []string
	for _, format := range Formats() {
		if lower == string(format) {
			return format, nil
		}
		known = append(known, string(format))
	}
	return "", fmt.Errorf("unknown format %q; the formats are %s", name, strings.Join(known, ", "))
}

// Header says whether the first row of a table names its columns.
type Header int

// The choices for a header.
const (
	HeaderDetect Header = iota
	HeaderPresent
	HeaderAbsent
)

// Remedy is an option that a message suggests. Its field Option names a field of [Options],
// and its field Value, unless empty, is what to set that to. Columns are joined by commas.
type Remedy = remedy.Remedy

// Options override what [Read] detects. The zero value detects everything.
type Options struct {
	Format Format
	// Columns gives the source, the target and optionally the weight, each as a
	// header name or a number from 1. Where edges have attributes, the third names
	// the one that holds the weight, and "label", "label" names vertices by theirs.
	// For [Games] it gives the two sides, and then the winner or their two scores.
	Columns []string
	Header  Header
	// Separator is "blank", "tab", "comma", "semicolon" or "pipe".
	Separator string
	// Decimal is "point" or "comma". The other mark may then group thousands.
	Decimal string
	// JQ is a jq program that makes a graph of any JSON. It yields [from, to], [from, to, weight] or
	// objects, which are read as the rows of a table. It can reach no file and no environment variable.
	JQ string
	// Skip leaves out the edges that meet any of these conditions. KEY=VALUE holds for an edge whose column,
	// attribute or member KEY is VALUE, or is a list that holds it. A key that no edge has is an error.
	// A document that is written back keeps such edges.
	Skip []string
	// PinIf lists the edges that meet any of these conditions in [Document.Pins].
	PinIf []string
	// Group makes the graph one between groups of vertices, by a rule for [decycle.ParseGroup].
	Group string
	// Unweighted gives every edge the weight 1. A zero in a matrix is still no edge.
	Unweighted bool
	// Absolute counts a negative weight by its size. The file keeps its sign when it is written
	// back. With SignedDiagonal, loops stay negative.
	Absolute bool
	// Undirected reads a file that calls its edges undirected, which is otherwise refused. Each such
	// edge becomes one edge in the direction written; making it go both ways is the solver's part.
	Undirected bool
	// SignedDiagonal allows negative loops, as in a Metzler matrix.
	SignedDiagonal bool
	// PreferMatrix takes a table that could be either for a matrix, not for a list of edges.
	PreferMatrix bool
	// KeepSource keeps the text in memory, so that the document can be written back.
	KeepSource bool
	// Word, if set, words the options that errors and notes suggest, as a command does by its flags.
	// Otherwise they read like "Options.Format=pairs".
	Word func(Remedy) string
	// Progress, if set, is called often with the number of bytes taken from the reader.
	Progress func(bytes int64)
}

func (o Options) word(r Remedy) string {
	if o.Word == nil {
		return r.String()
	}
	return o.Word(r)
}

func (o Options) resolve() (model.Options, error) {
	m := model.Options{
		Header: o.Header == HeaderPresent, NoHeader: o.Header == HeaderAbsent,
		Unweighted: o.Unweighted, Absolute: o.Absolute, SignedDiagonal: o.SignedDiagonal, PreferMatrix: o.PreferMatrix, KeepSource: o.KeepSource,
		Undirected: o.Undirected, JQ: o.JQ, KeepLines: o.Group != "" || o.PinIf != nil,
	}
	for _, condition := range slices.Concat(o.Skip, o.PinIf) {
		key, value, ok := strings.Cut(condition, "=")
		if !ok || key == "" {
			return m, fmt.Errorf("the condition %q is not of the form KEY=VALUE", condition)
		}
		m.Conditions = append(m.Conditions, &model.Condition{Key: key, Value: value})
	}
	for _, column := range o.Columns {
		m.Columns = append(m.Columns, strings.TrimSpace(column))
	}
	if n := len(m.Columns); n == 1 || n > 4 {
		return m, fmt.Errorf("%s takes a source, a target and optionally a weight, such as from,to,cost or 2,3; for games, two sides and their scores", o.word(remedy.Columns))
	}
	m.Separator, m.Decimal = separators[o.Separator], decimalMarks[o.Decimal]
	if o.Separator != "" && m.Separator == 0 {
		return m, fmt.Errorf("unknown separator %q; the separators are blank, tab, comma, semicolon, pipe", o.Separator)
	}
	if o.Decimal != "" && m.Decimal == 0 {
		return m, fmt.Errorf("unknown decimal mark %q; it is point or comma", o.Decimal)
	}
	return m, nil
}

var (
	separators = map[string]byte{
		"blank": ' ', "space": ' ', " ": ' ', "tab": '\t', "\t": '\t', `\t`: '\t',
		"comma": ',', ",": ',', "semicolon": ';', ";": ';', "pipe": '|', "|": '|',
	}
	decimalMarks = map[string]byte{"point": '.', ".": '.', "comma": ',', ",": ','}
)
