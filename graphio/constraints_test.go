package graphio_test

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/graphio"
)

const namedGraph = "from,to\na,b\nb,Bo Ek\n=x,a\n\"#t\",a\nu,v\n\u00e9,a\n"

type constraintFile struct{ why, input, want string }

var pinFiles = []constraintFile{
	{"empty", "# none\n", "[]"},
	{"lines", "\n# x\na b\r\nb \"Bo Ek\" # y\n", "[{a b 3} {b Bo Ek 4}]"},
	{"a spreadsheet", wide(binary.LittleEndian, "\ufeffPins\t\r\nTo\tFrom\tWhy\r\nBo Ek\tb\tx\r\n\t\t\r\n"), "[{b Bo Ek 3}]"},
	{"a name with a blank", "b,Bo Ek\n", "[{b Bo Ek 1}]"},
	{"a cut", "source,target,weight\n'=x,a,1\n", "[{=x a 2}]"},
	{"accents composed otherwise", "e\u0301 a\n", "[{\u00e9 a 1}]"},
	{"weights", "a b 2\nb a {}\n", "[{a b 1} {b a 2}]"},
	{"arrows", "a -> b\n", "[{a b 1}]"},
	{"a name like a comment", "#t a\n", "[{#t a 1}]"},
	{"a commented pin", "#a b\n", "[]"},
	{"names like a header", "u v\n", "[{u v 1}]"},
	{"unknown names are not a header", "x y\na b\n", "[{x y 1} {a b 2}]"},
	{"one name", "a b\nb\n", "pins:2: expected a source and a target"},
	{"three names", "a b a\n", "pins:1: expected"},
}

func TestReadPins(t *testing.T) {
	g := read(t, "in", namedGraph, options{}).Graph
	for _, c := range pinFiles {
		pins, _, err := graphio.ReadPins(t.Context(), "pins", strings.NewReader(c.input), g)
		if got := fmt.Sprint(pins); (err == nil && got != c.want) || (err != nil && !strings.HasPrefix(err.Error(), c.want)) {
			t.Errorf("%s: got %s, %v; want %s", c.why, got, err, c.want)
		}
	}
}

var budgetFiles = []constraintFile{
	{"lines", "a 0\nb 2.5\na 0\nzz 1", "[{a 0 1} {b 2.5 2} {zz 1 4}]"},
	{"a decimal comma", "a 1,5\n", "[{a 1.5 1}]"},
	{"a spreadsheet", "\ufeffBudget;Team\r\n1,5;Bo Ek\r\n", "[{Bo Ek 1.5 2}]"},
	{"other columns", "id,name,budget\n1,a,2\n", "[{a 2 2}]"},
	{"two budgets", "a 1\na 2\n", `budgets:2: "a" has another budget on line 1`},
	{"negative", "a -1\n", `budgets:1: the budget "-1" of "a" is negative`},
	{"NaN", "a 1\nb nan\n", "budgets:2"},
	{"a word", "a lots\n", "budgets:1"},
	{"none", "a\n", "budgets:1: expected a vertex and its budget"},
	{"a bare decimal comma", "a,1,5\n", "budgets:1"},
	{"doubtful", "a 1,000\n", "budgets:1"},
}

func TestReadBudgets(t *testing.T) {
	g := read(t, "in", namedGraph, options{}).Graph
	for _, c := range budgetFiles {
		budgets, _, err := graphio.ReadBudgets(t.Context(), "budgets", strings.NewReader(c.input), g)
		if got := fmt.Sprint(budgets); (err == nil && got != c.want) || (err != nil && !strings.HasPrefix(err.Error(), c.want)) {
			t.Errorf("%s: got %s, %v; want %s", c.why, got, err, c.want)
		}
	}
}

func TestAnEmptyConstraintFileGetsANote(t *testing.T) {
	_, notes, err := graphio.ReadPins(t.Context(), "pins", strings.NewReader("from,to\n"), nil)
	if err != nil || len(notes) != 1 || !strings.Contains(notes[0], "changes nothing") {
		t.Errorf("got the notes %q and the error %v", notes, err)
	}
}
