package graphio_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/decycle-go/decycle/graphio"
)

// checkMessage fails if a message could drive a terminal.
func checkMessage(t *testing.T, message string) {
	t.Helper()
	if strings.ContainsFunc(message, unicode.IsControl) {
		t.Fatalf("a control character is in the message %q", message)
	}
}

// fuzzFormat checks that any input is refused with its place, or is read and can be edited.
func fuzzFormat(f *testing.F, format graphio.Format, seeds []reading, check func(*testing.T, string, *graphio.Document)) {
	for _, r := range seeds {
		if len(r.input) < 1000 {
			f.Add(r.input)
		}
	}
	f.Fuzz(func(t *testing.T, input string) {
		doc, err := graphio.Read(t.Context(), "in", strings.NewReader(input), options{Format: format, KeepSource: true})
		if err != nil {
			if _, ok := errors.AsType[*graphio.Error](err); !ok {
				t.Fatalf("the error %v names no file", err)
			}
			checkMessage(t, err.Error())
			return
		}
		checkMessage(t, strings.Join(doc.Notes, " "))
		if doc.Graph.Vertices() > 1000 || doc.Writable() != nil || strings.HasPrefix(input, "\x1f\x8b") {
			return
		}
		if output := uncut(t, doc); output != input && doc.Format != graphio.NumPy {
			t.Fatalf("with no cut it is written back as %q", output)
		}
		check(t, input, doc)
	})
}

func editsReadBack(t *testing.T, input string, doc *graphio.Document) {
	// Dropping a line can make Windows-1252 look like UTF-8, and new text can change what UTF-16 looks like.
	// It can also remove what showed that DOT came from jdeps, or that a line with a tab is a recipe.
	// Rules with = in a name are not edited at all.
	if doc.Format == graphio.Rules && strings.ContainsAny(input, "\t=") {
		return
	}
	if notes := strings.Join(doc.Notes, " "); !strings.Contains(notes, "Windows-1252") && !strings.Contains(notes, "jdeps") && !strings.Contains(input, "\x00") {
		checkChanges(t, rand.New(rand.NewPCG(uint64(len(input)), 5)), input, doc, options{})
	}
}

// editsAreWritten does not read them back, since an edited table may rightly be detected otherwise.
func editsAreWritten(t *testing.T, input string, doc *graphio.Document) {
	rng := rand.New(rand.NewPCG(uint64(len(input)), 6))
	for mode := range 3 {
		if err := randomChange(t, rng, doc, mode).write(io.Discard); err != nil && !errors.Is(err, graphio.ErrCannotHold) {
			t.Fatal(err)
		}
	}
}

func FuzzDetect(f *testing.F) {
	fuzzFormat(f, "", slices.Concat(edgeLists, delimited, denseTables, matrixMarkets, dimacsFiles, dotFiles, graphMLFiles,
		jsonFiles, gmlFiles, pajekFiles, ruleFiles, jdepsFiles, literals, labelledTables, gameTables, ballotFiles, misreadings), editsAreWritten)
}

func FuzzEdgeList(f *testing.F) {
	fuzzFormat(f, graphio.EdgeList, slices.Concat(edgeLists, delimited), func(t *testing.T, input string, doc *graphio.Document) {
		editsAreWritten(t, input, doc)
		if strings.ContainsAny(input, "\"\r\x00") || strings.HasPrefix(input, "\xff\xfe") || strings.HasPrefix(input, "\xfe\xff") {
			return
		}
		// Lines that end in CR never take the fast path, and the padding lets the others take it to the last.
		input += "\n" + strings.Repeat("\n", 20)
		fast := read(t, "in", input, options{Format: graphio.EdgeList})
		slow := read(t, "in", strings.ReplaceAll(input, "\n", "\r"), options{Format: graphio.EdgeList})
		if describe(fast.Graph) != describe(slow.Graph) || !slices.Equal(fast.Notes, slow.Notes) {
			t.Fatalf("the fast path read %q %q, the scanner %q %q", describe(fast.Graph), fast.Notes, describe(slow.Graph), slow.Notes)
		}
	})
}

func FuzzDense(f *testing.F) {
	fuzzFormat(f, graphio.Dense, slices.Concat(denseTables, labelledTables, truthTables, literals), editsAreWritten)
}

func FuzzMatrixMarket(f *testing.F) {
	fuzzFormat(f, graphio.MatrixMarket, matrixMarkets, editsReadBack)
}
func FuzzDIMACS(f *testing.F)  { fuzzFormat(f, graphio.DIMACS, dimacsFiles, editsReadBack) }
func FuzzDOT(f *testing.F)     { fuzzFormat(f, graphio.DOT, dotFiles, editsReadBack) }
func FuzzGraphML(f *testing.F) { fuzzFormat(f, graphio.GraphML, graphMLFiles, editsReadBack) }
func FuzzJSON(f *testing.F) {
	fuzzFormat(f, graphio.JSON, slices.Concat(jsonFiles, recordFiles), editsAreJSON)
}
func FuzzGML(f *testing.F)     { fuzzFormat(f, graphio.GML, gmlFiles, editsReadBack) }
func FuzzPajek(f *testing.F)   { fuzzFormat(f, graphio.Pajek, pajekFiles, editsReadBack) }
func FuzzRules(f *testing.F)   { fuzzFormat(f, graphio.Rules, ruleFiles, editsReadBack) }
func FuzzPairs(f *testing.F)   { fuzzFormat(f, graphio.Pairs, pairFiles, editsReadBack) }
func FuzzJdeps(f *testing.F)   { fuzzFormat(f, graphio.Jdeps, jdepsFiles, editsAreWritten) }
func FuzzNumPy(f *testing.F)   { fuzzFormat(f, graphio.NumPy, numpyFiles, editsAreWritten) }
func FuzzGames(f *testing.F)   { fuzzFormat(f, graphio.Games, gameTables, editsAreWritten) }
func FuzzPrefLib(f *testing.F) { fuzzFormat(f, graphio.PrefLib, ballotFiles, editsAreWritten) }

// editsAreJSON does not compare graphs, since a bare list of links cannot hold a vertex without edges.
func editsAreJSON(t *testing.T, input string, doc *graphio.Document) {
	rng := rand.New(rand.NewPCG(uint64(len(input)), 13))
	for mode := range 3 {
		var out bytes.Buffer
		if err := randomChange(t, rng, doc, mode).write(&out); err == nil && json.Valid([]byte(input)) && !json.Valid(out.Bytes()) {
			t.Fatalf("edit %d gave %q", mode, out.Bytes())
		}
	}
}

// A checksum stops nearly every change to an archive, so this changes the arrays inside.
func FuzzSparseArrays(f *testing.F) {
	for _, layout := range []string{"csr", "csc", "coo", "dia", "bsr"} {
		for _, data := range []string{int32s(4, 5), npy("<f4", "2, 1", []float32{4, 5}), npy("|u1", "2, 1, 1", []byte{4, 5})} {
			f.Add(layout, int64(2), int32s(0, 1, 2), int32s(1, 0), data)
		}
	}
	f.Fuzz(func(t *testing.T, layout string, n int64, starts, indices, data string) {
		input := sparseNPZ(layout, n%1000, "indptr", starts, "indices", indices, "row", indices, "col", indices, "offsets", indices, "data", data)
		if doc, err := graphio.Read(t.Context(), "in", strings.NewReader(input), options{KeepSource: true}); err == nil {
			editsAreWritten(t, input, doc)
		}
	})
}

func FuzzPinsAndBudgets(f *testing.F) {
	for _, c := range slices.Concat(pinFiles, budgetFiles) {
		f.Add(c.input)
	}
	g := read(f, "in", namedGraph, options{}).Graph
	f.Fuzz(func(t *testing.T, input string) {
		if _, _, err := graphio.ReadPins(t.Context(), "in", strings.NewReader(input), g); err != nil {
			checkMessage(t, err.Error())
		}
		budgets, _, err := graphio.ReadBudgets(t.Context(), "in", strings.NewReader(input), g)
		if err != nil {
			checkMessage(t, err.Error())
		}
		for _, b := range budgets {
			if !(b.Amount >= 0) || b.Line < 1 {
				t.Fatalf("got the budget %v", b)
			}
		}
	})
}
