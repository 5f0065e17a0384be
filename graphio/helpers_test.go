package graphio_test

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio"
)

type options = graphio.Options

func columns(list string) options { return options{Columns: strings.Split(list, ",")} }

func read(tb testing.TB, name, input string, opt options) *graphio.Document {
	tb.Helper()
	doc, err := graphio.Read(tb.Context(), name, strings.NewReader(input), opt)
	if err != nil {
		tb.Fatalf("reading %q: %v", input[:min(len(input), 2000)], err)
	}
	return doc
}

// describe spells a graph as "a>b b>c=2.5 lone": its edges in order, then the vertices without any.
func describe(g *decycle.Graph) string {
	var parts []string
	touched := make([]bool, g.Vertices())
	for k := range g.Edges() {
		from, to, weight := g.Edge(k)
		touched[from], touched[to] = true, true
		part := g.Name(from) + ">" + g.Name(to)
		if weight != 1 {
			part += fmt.Sprint("=", weight)
		}
		parts = append(parts, part)
	}
	for v, has := range touched {
		if !has {
			parts = append(parts, g.Name(v))
		}
	}
	return strings.Join(parts, " ")
}

// contents lists vertices and edges in a way that does not depend on their order.
func contents(g *decycle.Graph) []string {
	var list []string
	for v := range g.Vertices() {
		list = append(list, fmt.Sprintf("%q", g.Name(v)))
	}
	for k := range g.Edges() {
		from, to, weight := g.Edge(k)
		list = append(list, fmt.Sprintf("%q>%q=%v", g.Name(from), g.Name(to), weight))
	}
	slices.Sort(list)
	return list
}

// asFlag words a remedy as the command does, which keeps the expected messages short.
func asFlag(r graphio.Remedy) string {
	special := map[string]string{"HeaderPresent": "--header", "HeaderAbsent": "--no-header", "SignedDiagonal": "--hurwitz"}
	return cmp.Or(special[r.Value], special[r.Option], strings.TrimSpace("--"+strings.ToLower(r.Option)+" "+r.Value))
}

// reading is an input with the graph it holds, or the error it gives.
type reading struct {
	why, name, input string
	opt              options
	want             string // as describe spells it
	note             string // part of the notes; none are allowed if this is empty
	err              string // part of the error
}

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, r := range readings {
		if r.name == "" {
			r.name = "in"
		}
		r.opt.Word = asFlag
		for _, r.opt.KeepSource = range []bool{false, true} {
			doc, err := graphio.Read(t.Context(), r.name, strings.NewReader(r.input), r.opt)
			switch {
			case err != nil && (r.err == "" || !strings.Contains(err.Error(), r.err)):
				t.Errorf("%s: got the error %v; want %q%s", r.why, err, r.want, r.err)
			case err != nil:
				continue
			case r.err != "" || describe(doc.Graph) != r.want:
				t.Errorf("%s: got %.300q with notes %q; want %q%s", r.why, describe(doc.Graph), doc.Notes, r.want, r.err)
			case !strings.Contains(strings.Join(doc.Notes, "\n"), r.note) || (r.note == "" && len(doc.Notes) > 0):
				t.Errorf("%s: got the notes %q; want %q", r.why, doc.Notes, r.note)
			case r.opt.KeepSource && doc.Writable() == nil && doc.Format != graphio.NumPy && !strings.HasPrefix(r.input, "\x1f\x8b") && uncut(t, doc) != r.input:
				t.Errorf("%s: with no cut it is written back as %q", r.why, uncut(t, doc))
			default:
				continue
			}
			break
		}
	}
}

func written(tb testing.TB, write func(io.Writer) error) string {
	tb.Helper()
	var out bytes.Buffer
	if err := write(&out); err != nil {
		tb.Fatal(err)
	}
	return out.String()
}

func uncut(tb testing.TB, doc *graphio.Document) string {
	tb.Helper()
	return written(tb, func(w io.Writer) error { return doc.WriteKept(w, nil) })
}

func whole(edges ...int) []graphio.Cut {
	cut := make([]graphio.Cut, len(edges))
	for i, k := range edges {
		cut[i].Edge = k
	}
	return cut
}

func zipped(s string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, s) // a buffer cannot fail
	_ = w.Close()
	return out.String()
}

func wide(order binary.AppendByteOrder, s string) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}
