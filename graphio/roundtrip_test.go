package graphio_test

import (
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio"
)

var awkwardPieces = []string{
	"a", "B", "7", "007", "-1", "1.5", " ", "\t", "\n", ",", ";", "|", "\"", "'", "#", "%", "//", "{", "}", "<", ">", "&amp;",
	"->", "=", "@", "\\n", "node", "source", "Å", "€", "名", "𝄞", "\u00a0", "[", "]", ":",
}

func awkwardGraph(tb testing.TB, rng *rand.Rand, pieces []string) *decycle.Graph {
	tb.Helper()
	var names []string
	for n := 1 + rng.IntN(6); len(names) < n; {
		var name string
		for range 1 + rng.IntN(3) {
			name += pieces[rng.IntN(len(pieces))]
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	edges := 1 + rng.IntN(10)
	from, to, weights := make([]int32, edges), make([]int32, edges), make([]float64, edges)
	for k := range edges {
		from[k], to[k] = rng.Int32N(int32(len(names))), rng.Int32N(int32(len(names)))
		weights[k] = []float64{1, 2, 0, rng.Float64(), rng.Float64() * 1e-20, rng.Float64() * 1e20}[rng.IntN(6)]
	}
	g, err := decycle.FromEdges(names, from, to, weights)
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// spellWith writes a line for each vertex and each edge, by code that shares nothing with the package.
func spellWith(head, vertex, edge, tail string, escape func(string) string) func(*decycle.Graph) string {
	return func(g *decycle.Graph) string {
		file := head
		for v := range g.Vertices() {
			file += fmt.Sprintf(vertex, escape(g.Name(v)))
		}
		for k := range g.Edges() {
			from, to, weight := g.Edge(k)
			file += fmt.Sprintf(edge, escape(g.Name(from)), escape(g.Name(to)), weight)
		}
		return file + tail
	}
}

func seeds() uint64 {
	if testing.Short() {
		return 50
	}
	return 300
}

func quoteCSV(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func escapeXML(name string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(name)) // a builder cannot fail
	return b.String()
}

var spellers = map[string]func(*decycle.Graph) string{
	"csv":       spellWith("weight,to,from,x\r\n", ",,%s,\r\n", "%[3]v,%[2]s,%[1]s,y\r\n", "", quoteCSV),
	"semicolon": spellWith("from;to;weight\n", "%s;;\n", "%s;%s;%v\n", "", quoteCSV),
	"blanks":    spellWith("from to weight\n", "%s\n", "%s  %s %v\n", "", quoteCSV),
	"backwards": spellWith("weight to from\n", "%s\n", "%[3]v %[2]s %[1]s\n", "", quoteCSV),
	"dot": spellWith("digraph {\n", "\"%s\"\n", "\"%s\" -> {\"%s\"} [weight=\"%v\"]\n", "}",
		func(name string) string { return strings.ReplaceAll(name, `"`, `\"`) }),
	"gml": func(g *decycle.Graph) string {
		file := "graph [ directed 1\n"
		for v := range g.Vertices() {
			file += fmt.Sprintf("node [ id %d label \"%s\" ]\n", v, escapeXML(g.Name(v)))
		}
		for k := range g.Edges() {
			from, to, weight := g.Edge(k)
			file += fmt.Sprintf("edge [ source %d target %d weight %v ]\n", from, to, weight)
		}
		return file + "]"
	},
	"json": func(g *decycle.Graph) string {
		var nodes, links []map[string]any
		for v := range g.Vertices() {
			nodes = append(nodes, map[string]any{"id": g.Name(v)})
		}
		for k := range g.Edges() {
			from, to, weight := g.Edge(k)
			links = append(links, map[string]any{"source": g.Name(from), "target": g.Name(to), "weight": weight})
		}
		file, _ := json.MarshalIndent(map[string]any{"nodes": nodes, "edges": links}, "", " ")
		return string(file)
	},
	"graphml": spellWith("<graphml>"+weightKey+"<graph>", "<node id='%s'/>", "<edge source='%s' target='%s'><data key='w'>%v</data></edge>",
		"</graph></graphml>", escapeXML),
}

var encoders = []func(string) string{
	func(s string) string { return s },
	zipped,
	func(s string) string { return "\ufeff" + s },
	func(s string) string { return wide(binary.LittleEndian, "\ufeff"+s) },
}

// change is a random edit of a document, with the graph that should result.
type change struct {
	write func(io.Writer) error
	want  *decycle.Graph
}

func randomChange(tb testing.TB, rng *rand.Rand, doc *graphio.Document, mode int) change {
	tb.Helper()
	const reverse, reweigh = 1, 2
	g := doc.Graph
	var from, to []int32
	var weights, left []float64
	var cut []graphio.Cut
	var loops []graphio.Loop
	add := func(a, b int, weight float64) {
		from, to, weights = append(from, int32(a)), append(to, int32(b)), append(weights, weight)
	}
	names, looped := make([]string, g.Vertices()), make([]bool, g.Vertices())
	for k := range g.Edges() {
		a, b, weight := g.Edge(k)
		looped[a] = looped[a] || a == b
		switch chosen := rng.IntN(2) == 0; {
		case !chosen || (mode == reweigh && weight == 0):
			add(a, b, weight)
		case mode == reweigh:
			if weight *= float64(rng.IntN(3)) / 7; weight != 0 {
				add(a, b, weight)
			}
		default:
			if cut = append(cut, graphio.Cut{Edge: k}); mode == reverse && a != b {
				add(b, a, weight)
			}
		}
		left = append(left, weight)
	}
	for v := range names {
		if names[v] = g.Name(v); mode == reweigh && !looped[v] && rng.IntN(2) == 0 {
			loops = append(loops, graphio.Loop{Vertex: v, Weight: -0.125})
			add(v, v, -0.125)
		}
	}
	want, err := decycle.FromMetzler(names, from, to, weights)
	if err != nil {
		tb.Fatal(err)
	}
	return change{[]func(io.Writer) error{
		func(w io.Writer) error { return doc.WriteKept(w, cut) },
		func(w io.Writer) error { return doc.WriteReversed(w, cut) },
		func(w io.Writer) error { return doc.WriteWeights(w, left, loops) },
	}[mode], want}
}

// sums adds up parallel edges, as a matrix does.
func sums(g *decycle.Graph) []string {
	total := make(map[[2]int]float64)
	for k := range g.Edges() {
		from, to, weight := g.Edge(k)
		total[[2]int{from, to}] += weight
	}
	list := []string{fmt.Sprint(g.Vertices())}
	for ends, weight := range total {
		list = append(list, fmt.Sprintf("%q>%q=%.12g", g.Name(ends[0]), g.Name(ends[1]), weight))
	}
	slices.Sort(list)
	return list
}

// checkChanges edits a document in each way and reads the result back.
func checkChanges(t *testing.T, rng *rand.Rand, input string, doc *graphio.Document, opt options) {
	t.Helper()
	opt.Format, opt.SignedDiagonal = doc.Format, true
	for mode := range 3 {
		c := randomChange(t, rng, doc, mode)
		if err := c.write(io.Discard); mode == 2 && err != nil && strings.Contains(err.Error(), "holds no weights") {
			continue
		}
		output := written(t, c.write)
		got, view := read(t, "out", output, opt).Graph, contents
		onePerPair := []graphio.Format{graphio.Dense, graphio.MatrixMarket, graphio.NumPy, graphio.GML, graphio.JSON}
		if mode == 1 && (slices.Contains(onePerPair, doc.Format) || strings.Contains(strings.ToLower(input), "strict")) {
			view = sums
		}
		if !slices.Equal(view(got), view(c.want)) {
			t.Fatalf("edit %d of %q gave %q:\n got %v\nwant %v", mode, input, output, view(got), view(c.want))
		}
	}
}

func TestRoundTripsWithAwkwardNames(t *testing.T) {
	for name, spell := range spellers {
		t.Run(name, func(t *testing.T) {
			for seed := range seeds() {
				rng := rand.New(rand.NewPCG(seed, 1))
				g := awkwardGraph(t, rng, awkwardPieces)
				input := spell(g)
				doc := read(t, "in", encoders[rng.IntN(len(encoders))](input), options{KeepSource: true})
				if !slices.Equal(contents(doc.Graph), contents(g)) {
					t.Fatalf("%q was read as %v", input, contents(doc.Graph))
				}
				checkChanges(t, rng, input, doc, options{})
			}
		})
	}
}

func TestEverySampleCanBeEdited(t *testing.T) {
	for _, r := range slices.Concat(denseTables, matrixMarkets, dimacsFiles, dotFiles, graphMLFiles, jsonFiles, gmlFiles, pajekFiles, ruleFiles, pairFiles, jdepsFiles, literals, labelledTables, numpyFiles, ownRules) {
		if r.opt.KeepSource = true; r.err != "" || r.opt.Unweighted || len(r.opt.Columns) == 2 || strings.Contains(r.want, "=-") {
			continue
		}
		doc := read(t, "in", r.input, r.opt)
		if doc.Writable() != nil {
			continue
		}
		for seed := range uint64(min(20, 1+1000/(1+len(r.input)))) {
			checkChanges(t, rand.New(rand.NewPCG(seed, 2)), r.input, doc, r.opt)
		}
	}
}

// A cut can remove what settled a doubt in a table. Reading the result must then note or refuse it.
func TestEditedTablesAreNotMisreadInSilence(t *testing.T) {
	for _, r := range slices.Concat(edgeLists, delimited) {
		if r.opt.KeepSource = true; r.err != "" || r.opt.Unweighted || r.opt.Columns != nil || r.opt.SignedDiagonal {
			continue
		}
		if strings.HasPrefix(r.want, "source>target ") {
			continue // once nothing else names its ends, that edge is a header to any reader
		}
		doc := read(t, "in", r.input, r.opt)
		r.opt.SignedDiagonal = true
		for seed := range seeds() / 10 {
			c := randomChange(t, rand.New(rand.NewPCG(seed, 11)), doc, int(seed%3))
			output := written(t, c.write)
			again, err := graphio.Read(t.Context(), r.name, strings.NewReader(output), r.opt)
			if err == nil && again.Notes == nil && !slices.Equal(contents(again.Graph), contents(c.want)) {
				t.Errorf("%s: %q does not read back as %s", r.why, output, describe(c.want))
				break
			}
		}
	}
}

func TestComposedFilesReadBack(t *testing.T) {
	pieces := append([]string{`\`, "\r", "\x1b", "+", "\ufeff", "*", strings.Repeat("é", 3000)}, awkwardPieces...)
	for seed := range seeds() {
		g := awkwardGraph(t, rand.New(rand.NewPCG(seed, 3)), pieces)
		all := make([]int32, g.Edges())
		for k := range all {
			all[k] = int32(k)
		}
		edges := g.EdgeList(all)
		list := written(t, func(w io.Writer) error { return graphio.WriteCut(w, edges, graphio.EdgeList) })
		doc := read(t, "cut", list, options{Header: graphio.HeaderAbsent, Format: graphio.EdgeList, Separator: "blank"})
		if !slices.Equal(doc.Graph.EdgeList(all), edges) {
			t.Fatalf("%q was read as %v", list, describe(doc.Graph))
		}
		drawing := written(t, func(w io.Writer) error { return doc.WriteDOT(w, whole(0)) })
		table := written(t, func(w io.Writer) error { return graphio.WriteCut(w, edges, graphio.CSV) })
		pins, _, err := graphio.ReadPins(t.Context(), "cut", strings.NewReader(table), g)
		if err != nil {
			t.Fatal(err)
		}
		for k, e := range read(t, "drawing", drawing, options{}).Graph.EdgeList(all) {
			if want := edges[k]; e.From != want.From || e.To != want.To || pins[k].From != want.From || pins[k].To != want.To {
				t.Fatalf("seed %d: edge %v came back as %v from DOT and %v from CSV", seed, want, e, pins[k])
			}
		}
		checkNoFormulas(t, table)
	}
}

func checkNoFormulas(t *testing.T, table string) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, cell := range slices.Concat(rows...) {
		if cell = strings.TrimSpace(cell); cell != "" && strings.ContainsAny(cell[:1], "=+-@") {
			t.Fatalf("the cell %q would run as a formula", cell)
		}
	}
}
