package bench

import (
	"bytes"
	"context"
	"errors"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/decycle-go/decycle"
)

func expectText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

func expectError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want one with %q", err, part)
	}
}

func TestSmallColumnsReachThePublishedGamma(t *testing.T) {
	var out strings.Builder
	if err := Tables(t.Context(), &out, TableOptions{Graphs: 20, MaxVertices: 50}); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(out.String(), "In 3 of 3 columns") || len(publishedColumns()) != 22 {
		t.Errorf("of %d columns, want three near the published γ in:\n%s", len(publishedColumns()), out.String())
	}
	expectError(t, Tables(t.Context(), io.Discard, TableOptions{Graphs: 1, Tables: []int{6}}), "no column")
}

const referenceHeader = "file\trho\tr\teades_cut\tbest_cut\tproven\n"

// folderWith holds a triangle, whose radius and least cut are 1, and a 3-clique, where they are 2 and 3.
func folderWith(t *testing.T, reference string) FolderOptions {
	t.Helper()
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "tiny"), 0o700); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"reference.tsv":     reference,
		"tiny/triangle.txt": "a b\nb c\nc a\n",
		"tiny/clique.txt":   "a b\nb a\nb c\nc b\nc a\na c\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return FolderOptions{Graphs: dir}
}

func TestFolderTables(t *testing.T) {
	opt := folderWith(t, referenceHeader+"tiny/triangle.txt\t1\t1\t2\t1\tyes\ntiny/clique.txt\t2\t2\t2\t4\tno\n")
	var out strings.Builder
	if err := errors.Join(Reference(t.Context(), &out, opt), Cuts(t.Context(), &out, opt)); err != nil {
		t.Fatal(err)
	}
	expectText(t, out.String(), "| tiny | 2 | 2 |", "| tiny | 2 | 0.8000 | 0.8000 | 1 | 0.8000 | 2 |")

	opt.Only, opt.Each = []string{"clique"}, true
	if groups, err := opt.groups(); err != nil || len(groups) != 1 || groups[0].name != "tiny/clique.txt" {
		t.Errorf("selected %v, %v", groups, err)
	}
}

func TestFolderFaultsAreErrors(t *testing.T) {
	for _, c := range []struct {
		measure    func(context.Context, io.Writer, FolderOptions) error
		text, want string
	}{
		{Reference, referenceHeader + "tiny/clique.txt\t2.00001\t2\t3\t3\tyes\n", "tiny/clique.txt: ρ is 2"},
		{Reference, referenceHeader + "tiny/clique.txt\t2\t1\t3\t3\tyes\n", "r (spectral) is 2"},
		{Cuts, referenceHeader + "tiny/clique.txt\t2\t2\t4\t4\tyes\n", "below the proven optimum"},
		{Cuts, referenceHeader + "tiny/absent.txt\t2\t2\t3\t3\tyes\n", "absent.txt"},
		{Cuts, referenceHeader + "tiny/clique.txt\ttwo\t2\t3\t3\tyes\n", `reference.tsv:2: rho is "two"`},
		{Cuts, referenceHeader + "tiny/clique.txt\t2\n", "line 2"},
		{Cuts, referenceHeader, "no graph"},
		{Cuts, "file\tr\n", "no column is named rho"},
		{Cuts, "", "empty"},
	} {
		expectError(t, c.measure(t.Context(), io.Discard, folderWith(t, c.text)), c.want)
	}
}

func TestABoundAboveAKnownCutIsAnError(t *testing.T) {
	solved := &decycle.MASResult{Ordering: decycle.Ordering{CutWeight: 3}, LowerBound: 3}
	expectError(t, new(score).add(solved, reference{best: 2}), "exceeds the known cut")
}

func TestScalingFeedsCurves(t *testing.T) {
	var scaling, picture bytes.Buffer
	if err := Scaling(t.Context(), &scaling, ScalingOptions{Count: 1, MaxVertices: 50}); err != nil {
		t.Fatal(err)
	}
	expectText(t, scaling.String(), "BenchmarkScaling/solver=spectral/family=table3/n=50/edges=600 ", " B/edge", " steps/op", " products/op")
	if curves, err := readCurves(bytes.NewReader(scaling.Bytes())); err != nil || len(curves) != 3*len(solvers()) {
		t.Fatalf("read %d curves, %v", len(curves), err)
	}
	if err := Curves(&picture, &scaling); err != nil {
		t.Fatal(err)
	}
	if _, err := png.Decode(&picture); err != nil {
		t.Error(err)
	}
	expectError(t, Curves(io.Discard, strings.NewReader("PASS\n")), "no BenchmarkScaling")
}

func TestPeersNamesWhatIsMissing(t *testing.T) {
	var out strings.Builder
	opt := PeerOptions{Rows: []string{"fast", "rho-circuit"}, Decycle: filepath.Join(t.TempDir(), "absent")}
	if err := Peers(t.Context(), &out, opt); err != nil {
		t.Fatal(err)
	}
	expectText(t, out.String(), "0 of 0 targets", "--decycle", "s38584 is missing")
	expectError(t, Peers(t.Context(), io.Discard, PeerOptions{Rows: []string{"speed"}}), `"speed"`)
}

func TestRecordJudgesTargets(t *testing.T) {
	var out strings.Builder
	l := lab{report: report{w: &out}}
	l.race("a", &input{name: "g"}, 0.002, "peer", 0.003, atLeast(2))
	l.record("b", "g", "", "", 2000, "products", atMost(2000))
	l.record("c", "g", "", "", 1.06, "times", atMost(1.05))
	l.race("d", &input{name: "g"}, 25e-6, "peer", 12, target{})
	expectText(t, out.String(),
		"| a | g | 2.00 ms | peer 3.00 ms | 1.50 times as fast | ≥ 2 | **missed** |",
		"| 2,000 products | ≤ 2,000 | met |",
		"| 1.06 times | ≤ 1.05 | **missed** |",
		"| 25.0 µs | peer 12.0 s | 480,000 times as fast |  |  |")
	if l.met != 1 || l.missed != 2 {
		t.Errorf("%d met and %d missed, want 1 and 2", l.met, l.missed)
	}
}

func TestReadAnswerStopsAtTheFirstList(t *testing.T) {
	got, err := readAnswer(strings.NewReader(`{"options": {"cut": 1}, "seconds": 0.5, "r": 19, "order": ["never clos`))
	if err != nil || got != (answer{Seconds: 0.5, R: 19}) {
		t.Errorf("got %+v, %v", got, err)
	}
	_, err = readAnswer(strings.NewReader(`{"order": [], "seconds": 1}`))
	expectError(t, err, "no seconds")
}
