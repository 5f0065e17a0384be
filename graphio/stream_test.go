package graphio_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio"
)

// largeTable mixes plain rows with others, over several blocks of the reader.
func largeTable(separator, ending string) (input string, want []decycle.Edge) {
	rng := rand.New(rand.NewPCG(4, 4))
	name := func() string {
		n := rng.IntN(3000)
		return fmt.Sprintf([]string{"%d", "%d", "0%d", "9%07d", "8%08d", "7%09d", "%dx", "pkg/Å%d", "%d.5", "a\n%d"}[rng.IntN(10)], n)
	}
	var b strings.Builder
	for b.Len() < 700_000 {
		e := decycle.Edge{From: name(), To: name(), Weight: 1}
		cells := []string{e.From, e.To}
		for i, cell := range cells {
			if strings.Contains(cell, "\n") || rng.IntN(50) == 0 {
				cells[i] = quoteCSV(cell)
			}
		}
		if len(want) > 500 && rng.IntN(2) == 0 {
			e.Weight = rng.Float64()
			cells = append(cells, fmt.Sprint(e.Weight))
		}
		if rng.IntN(100) == 0 {
			b.WriteString("# remark" + ending)
		}
		want = append(want, e)
		b.WriteString(strings.Join(cells, separator) + ending)
	}
	return b.String(), want
}

// Long runs of plain rows are added on a second goroutine, between rows that are not plain.
func TestLongPlainRuns(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	var b strings.Builder
	var want []decycle.Edge
	for k := range 150_000 {
		e := decycle.Edge{From: fmt.Sprint(rng.IntN(90_000)), To: fmt.Sprint("v", rng.IntN(500)), Weight: float64(1 + k/100_000)}
		if k%3 == 0 {
			e.From, e.To = e.To, e.From
		}
		if k%60_000 == 59_999 {
			b.WriteString("# remark\n")
		}
		want = append(want, e)
		fmt.Fprintln(&b, e.From, e.To, e.Weight)
	}
	for _, keep := range []bool{false, true} {
		g := read(t, "in", b.String(), options{KeepSource: keep}).Graph
		for k, e := range want {
			if from, to, weight := g.Edge(k); (decycle.Edge{From: g.Name(from), To: g.Name(to), Weight: weight}) != e || g.Edges() != len(want) {
				t.Fatalf("edge %d of %d is not %v", k, g.Edges(), e)
			}
		}
	}
	if _, err := graphio.Read(t.Context(), "in", strings.NewReader(b.String()+"a b -1\n"), options{}); err == nil || !strings.HasPrefix(err.Error(), "in:150003:") {
		t.Errorf("the last line gives %v", err)
	}
}

func TestLargeTables(t *testing.T) {
	for i, form := range [][2]string{{" ", "\n"}, {",", "\r\n"}, {"\t", "\r"}, {";", "\n"}} {
		input, want := largeTable(form[0], form[1])
		g := read(t, "in", encoders[i](input), options{}).Graph
		names := make(map[string]bool)
		for k, e := range want {
			names[e.From], names[e.To] = true, true
			if got := g.EdgeList([]int32{int32(k)})[0]; got != e {
				t.Fatalf("%q: edge %d is %v, not %v", form, k, got, e)
			}
		}
		if g.Edges() != len(want) || g.Vertices() != len(names) {
			t.Errorf("%q: %d edges and %d vertices, not %d and %d", form, g.Edges(), g.Vertices(), len(want), len(names))
		}
		lines := strings.Count(input, form[1]) + 1
		if form[1] != "\n" {
			lines += strings.Count(input, "a\n")
		}
		faulty := encoders[i](input + strings.Join([]string{"a", "b", "-1"}, form[0]))
		_, err := graphio.Read(t.Context(), "in", iotest.HalfReader(strings.NewReader(faulty)), options{})
		if fault, ok := errors.AsType[*graphio.Error](err); !ok || fault.Line != lines {
			t.Errorf("%q: got %v, want a fault on line %d", form, err, lines)
		}
	}
}

func TestEncodingShowsLate(t *testing.T) {
	filler := strings.Repeat("a b\n", 100_000)
	if g := read(t, "in", filler+"\xc5 b\n", options{}).Graph; g.Name(2) != "Å" {
		t.Errorf("got the name %q", g.Name(2))
	}
	checkReadings(t, []reading{
		{why: "UTF-8, then not", input: "Å b\n" + filler + "\xc5 b\n", err: "in:100002: the file mixes"},
		{why: "Windows-1252, then UTF-8", input: "\xc5 b\n" + filler + "Å b\n", err: "the file mixes"},
	})
	for shift := range 4 {
		input := strings.Repeat(" ", shift) + strings.Repeat("𝄞 𝄞\r\n", 30_000)
		for _, encoded := range []string{input, wide(binary.LittleEndian, "\ufeff"+input)} {
			if doc := read(t, "in", encoded, options{KeepSource: true}); doc.Graph.Vertices() != 1 || uncut(t, doc) != encoded {
				t.Errorf("a character across two blocks was damaged at shift %d", shift)
			}
		}
	}
}

func TestLinesAllocateNothing(t *testing.T) {
	for _, line := range []string{"%[1]d %[2]d\n", "v%d\tv%d\t%v\n", "\"a\"\"%d\";%d;%.2f\n", "%d %d {'weight': %v}\n"} {
		count := func(edges int) float64 {
			file := randomFile("", line, "", edges)
			return testing.AllocsPerRun(1, func() {
				if _, err := graphio.Read(t.Context(), "in", bytes.NewReader(file), options{}); err != nil {
					t.Fatal(err)
				}
			})
		}
		// The sample that detection takes costs the same for both.
		if few, many := count(10_000), count(110_000); many-few > 0.1*100_000 {
			t.Errorf("%q: %v allocations for 10,000 lines and %v for 110,000", line, few, many)
		}
	}
}

// endless repeats a text for ever.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

func TestLimits(t *testing.T) {
	group := "{"
	for v := range 4000 {
		group += fmt.Sprint(" ", v)
	}
	long := strings.Repeat("x", 70_000)
	checkReadings(t, []reading{
		{why: "a long name", input: "a b\nb " + long + "\nb a\n" + long, err: "in:2: the name"},
		{why: "a wide row", input: "a,b\nb,a\n" + strings.Repeat("a,", 200_000), err: "in:3: the row has more fields than the limit"},
		{why: "a long DOT name", input: "digraph {" + long + "}", err: "limit"},
		{why: "groups", input: "digraph {\n" + group + "} -> " + group + "} }", err: "in:2: groups expand past the limit"},
	})
	if testing.Short() {
		return
	}
	for want, input := range map[string]io.Reader{
		"longer than the limit of 64 MiB": &endless{text: long},
		"never closes":                    io.MultiReader(strings.NewReader("a b\n\""), &endless{text: long + "\n"}),
		"gzip expands past the limit":     io.MultiReader(strings.NewReader(zipped(strings.Repeat("a b\n", 10_000))), &endless{text: zipped("#" + strings.Repeat("x", 1<<20) + "\n")}),
		"before the first row":            &endless{text: "# " + long + "\n"},
	} {
		if _, err := graphio.Read(t.Context(), "in", input, options{Format: graphio.EdgeList, Separator: "blank"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCancellation(t *testing.T) {
	for head, line := range map[string]string{
		"": "1 2\n", "a,b\n": "\"a\",b\n", coordinate + "pattern general\n2 2 999999999\n": "1 2\n",
		"p sp 2 999999999\n": "a 1 2\n", "digraph {": "a -> b\n", "<graphml>": "<desc/>\n",
	} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := graphio.Read(ctx, "in", io.MultiReader(strings.NewReader(head), &endless{text: strings.Repeat(line, 100)}), options{Progress: func(read int64) {
			if read > 1<<20 {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("%q: got %v", line, err)
		}
	}
}

func TestReadErrorsAreReturned(t *testing.T) {
	for _, size := range []int{1, 100_000} {
		input := io.MultiReader(strings.NewReader(strings.Repeat("a b\n", size)), iotest.ErrReader(io.ErrUnexpectedEOF))
		if _, err := graphio.Read(t.Context(), "in", input, options{}); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("got %v", err)
		}
	}
}

func TestBadOptions(t *testing.T) {
	checkReadings(t, []reading{
		{why: "format", opt: options{Format: "gexf"}, err: "edgelist, csv"},
		{why: "columns", opt: columns("a"), err: "--columns"},
		{why: "separator", opt: options{Separator: ":"}, err: "semicolon"},
		{why: "decimal", opt: options{Decimal: "x"}, err: "point or comma"},
	})
}
