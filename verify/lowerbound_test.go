package verify_test

import (
	"bytes"
	"errors"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

// steps reads a proof such as "component 0 1; cancel".
func steps(text string) (list []result.Step) {
	for part := range strings.SplitSeq(text, ";") {
		if words := strings.Fields(part); len(words) > 0 {
			step := result.Step{Rule: words[0]}
			for _, word := range words[1:] {
				x, _ := strconv.ParseInt(word, 10, 64)
				step.Numbers = append(step.Numbers, x)
			}
			list = append(list, step)
		}
	}
	return list
}

// proved returns a result that calls an order optimal, with a proof in units of 1.
func proved(edges, order, proof string) *sample {
	s := solved(result.MAS, result.Options{Side: result.SideIn, Method: result.MethodSearch}).on(edges)
	s.Order, s.Proof = names(order), &result.Proof{Unit: 1, Steps: steps(proof)}
	g, total := s.inputs[0], 0.0
	for k := range g.Edges() {
		from, to, weight := g.Edge(k)
		if total += weight; slices.Index(s.Order, g.Name(from)) >= slices.Index(s.Order, g.Name(to)) {
			s.Cut, s.CutWeight = append(s.Cut, result.Cut{From: g.Name(from), To: g.Name(to), Weight: weight}), s.CutWeight+weight
		}
	}
	s.LowerBound, s.Optimal, s.Gamma = s.CutWeight, true, 1-s.CutWeight/total
	return s
}

const (
	triangle = "a b 2, b c 3, c a 1"
	// The three cycles of four edges in the ladder share one edge with each other, so packing shows only 1.5 of 2.
	ladder       = "a b 1, c d 1, e f 1, b c 9, d a 9, d e 9, f c 9, f a 9, b e 9"
	ladderOrder  = "b d e f a c"
	ladderCycles = "component 4 0 5 1 2 3; part 0 1 2 3 4 5; cycle 0 1 2 3; cycle 2 3 4 5; cycle 4 5 0 1;"
)

func provedTriangle() *sample {
	return proved(triangle, "a b c", "component 0 1 2; part 0 1 2; cycle 0 1 2; pack 0 1 1; close")
}

func provedByBudget() *sample {
	s := proved("h a 2, a b 2, b h 1, h c 2, c d 2, d h 1", "d h a b c",
		"component 0 1 2 3 4; part 0 1 2 3 4; cycle 1 2 3; cycle 1 4 0; budget 1; pack 4 1 32 1 32 1 16; close")
	s.Options.Budgets = []result.Budget{{Vertex: "h", Amount: 1}}
	return s
}

func handProofs() map[string]*sample {
	return map[string]*sample{
		"loops":    proved("a a 2, a b 1", "a b", ""),
		"cancel":   proved("a b 3, b a 2", "a b", "component 0 1; cancel"),
		"contract": proved(triangle, "a b c", "component 0 1 2; group 0 1 2; contract 0 1 1 2"),
		"table":    proved(triangle, "a b c", "component 0 1 2; part 0 1 2; table"),
		"packing":  provedTriangle(),
		"budget":   provedByBudget(),
		"rounding": proved(ladder, ladderOrder, ladderCycles+"pack 1 1 1 1 1 1 1; close"),
		"half":     proved(ladder, ladderOrder, ladderCycles+"half 3 0 1 2 0 1 2 3 4 5 1 2 3 0 3 4 5 2 5 0 1 4; pack 0 4 1; close"),
		"branch":   proved(ladder, ladderOrder, ladderCycles+"branch 0 1; pack 0 1 1 2 1; close; pack 0 2 1; close"),
		// With b before a, the cycles a b c and a b d are broken, but the path a e b is one to cut.
		"turn": proved("a b 1, b c 9, c a 1, b d 9, d a 1, a e 1, e b 1", "a e b c d",
			"component 0 1 2 3 4; part 0 1 2 3 4; cycle 0 2 3; cycle 0 2 4; cycle 0 1 2; branch 0 2; pack 0 1 1 1 1; close; pack 0 3 1; close"),
		"keep": proved(ladder, ladderOrder, ladderCycles+"pack 0 2 1; keep 0 1; pack 0 1 1 2 1; close"),
	}
}

func TestProofsWorkedOnPaper(t *testing.T) {
	for name, s := range handProofs() {
		report, err := verify.Check(t.Context(), &s.Document, s.inputs...)
		if err != nil || len(report.Unchecked) > 0 || *report.LowerBound != s.CutWeight {
			t.Errorf("%s: got %+v and %v, want a bound of %v", name, report, err, s.CutWeight)
		}
	}
}

func TestTheDocumentedProofHolds(t *testing.T) {
	page, err := os.ReadFile("../docs/verify.md")
	if err != nil {
		t.Fatal(err)
	}
	shown := regexp.MustCompile(`(?s)"steps": \[(.*?)\]\}`).FindSubmatch(page)
	if shown == nil {
		t.Fatal("the page shows no proof")
	}
	s := proved(triangle, "a b c", strings.NewReplacer("]", ";", "[", "", `"`, "", ",", " ").Replace(string(shown[1])))
	if _, err := verify.Check(t.Context(), &s.Document, s.inputs...); err != nil {
		t.Error(err)
	}
}

func TestFalseProofs(t *testing.T) {
	const part = "component 0 1 2; part 0 1 2; cycle 0 1 2;"
	var forgeries []forgery
	for proof, reason := range map[string]string{
		"":                                    "shows only that no cut weighs less than 0",
		"guess 3":                             `step 1, "guess": there is no such rule`,
		"component 0 3":                       "vertex 3 is not in the input",
		"component 0 1; component 1 2":        "in a component already",
		"component 0 1 2; group 0 1; group 1": "in a group already",
		"component 0 1 2; contract 0 1":       "has no vertex 0",
		"component 0 1 2; group 0 1 2; contract 2 0 0 1": "less than 1",
		part + "table; part 0 1 2; table":                "has it no longer",
		part:                                             "ends before its last part is closed",
		part + "close":                                   "no packing",
		part + "pack 0 1 3; close":                       "less than 0",
		part + "pack 0 1 2; close":                       "less than 1",
		part + "pack 0 1 1 1 1":                          "no row 1 yet",
		part + "pack 0 1 -1":                             "negative",
		part + "pack 0 1 9223372036854775807":            "too large",
		part + "budget 0":                                "no budget applies",
		part + "cycle 0 0":                               "not two vertices",
		part + "branch 2 0; branch 2 0":                  "decided already",
		part + "branch 0 1; pack 0 1 3; close":           "ends before",
		// The reverse of an edge bears any load only while the edge is cut.
		part + "cycle 0 1; branch 0 1; pack 0 2 3; close; pack 0 2 3; close": "less than 0",
		part + "branch 0 1 2 0":                      "takes one edge",
		part + "pack 0; keep 0 1; pack 0 1 3; close": "less than 1",
	} {
		// This order cuts 3, where 1 is enough.
		forgeries = append(forgeries, forgery{func() *sample { return proved(triangle, "c a b", proof) }, func(*sample) {}, reason})
	}
	refuse(t, append(forgeries,
		forgery{provedTriangle, func(s *sample) { s.Proof.Unit = 0 }, "not a positive number"},
		forgery{provedTriangle, func(s *sample) { s.Proof.Unit = 2 }, "divides them all"},
		forgery{provedByBudget, func(s *sample) { s.Options.Budgets = nil }, "no budget applies"},
		forgery{provedByBudget, func(s *sample) { s.Options.Budgets[0].Amount = 4 }, "shows only"},
		forgery{provedByBudget, func(s *sample) { s.Proof.Steps = slices.Insert(s.Proof.Steps, 1, steps("cancel")...) }, "no budget applies"},
	))
}

func TestTablesAreLimited(t *testing.T) {
	const n = 23
	var edges, order, all string
	for v := range n {
		edges, order, all = edges+", v"+strconv.Itoa(v)+" v"+strconv.Itoa((v+1)%n)+" 1", order+" v"+strconv.Itoa(v), all+" "+strconv.Itoa(v)
	}
	large := func() *sample { return proved(edges[2:], order, "component"+all+"; part"+all+"; table") }
	refuse(t, []forgery{{large, func(*sample) {}, "a table takes 22 at most"}})
}

func TestNilGraphIsRefused(t *testing.T) {
	_, pointerErr := verify.Check(t.Context(), &mas().Document, (*graph)(nil))
	_, interfaceErr := verify.Check[verify.Graph](t.Context(), &mas().Document, nil)
	for _, err := range []error{pointerErr, interfaceErr} {
		if refusal, ok := errors.AsType[*verify.Error](err); !ok || !strings.Contains(refusal.Reason, "nil graph") {
			t.Errorf("got %v", err)
		}
	}
}

// FuzzProof reads any text as the proof for a poor cut of the ladder, whose least cut is 2.
func FuzzProof(f *testing.F) {
	text := func(s *sample) (head, proof []byte) {
		var file bytes.Buffer
		if err := s.Write(&file); err != nil {
			f.Fatal(err)
		}
		head, proof, _ = bytes.Cut(file.Bytes(), []byte(`"proof":`))
		return slices.Clip(append(head, `"proof":`...)), proof
	}
	for _, s := range handProofs() {
		_, proof := text(s)
		f.Add(proof)
	}
	poor := proved(ladder+", c a 0, a a 0", "b d e a f c", "")
	poor.LowerBound, poor.Optimal = 0, false
	head, _ := text(poor)
	f.Fuzz(func(t *testing.T, proof []byte) {
		d, err := result.Read(bytes.NewReader(append(head, proof...)))
		if err != nil {
			return
		}
		if report, err := verify.Check(t.Context(), d, poor.inputs...); err == nil && *report.LowerBound > 2 {
			t.Fatalf("the proof establishes %v", *report.LowerBound)
		}
	})
}
