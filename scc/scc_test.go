package scc_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/scc"
)

// pack returns the lists as rows whose ends the test may move.
func pack(lists [][]int32) csr.Rows {
	var a csr.Rows
	for _, list := range lists {
		a.Start = append(a.Start, int32(len(a.Col)))
		a.Col = append(a.Col, list...)
		a.End = append(a.End, int32(len(a.Col)))
	}
	return a
}

func randomLists(rng *rand.Rand, n, maxDegree int) [][]int32 {
	lists := make([][]int32, n)
	for i := range lists {
		for range rng.IntN(maxDegree + 1) {
			lists[i] = append(lists[i], rng.Int32N(int32(n)))
		}
	}
	return lists
}

// closure reports at [j][i] whether a path of one or more edges leads from j to i.
func closure(a csr.Rows) [][]bool {
	path := make([][]bool, a.N())
	for j := range path {
		path[j] = make([]bool, a.N())
	}
	for i := range int32(a.N()) {
		for _, j := range a.Row(i) {
			path[j][i] = true
		}
	}
	for via := range path {
		for j := range path {
			for i := range path {
				path[j][i] = path[j][i] || (path[j][via] && path[via][i])
			}
		}
	}
	return path
}

func checkLayout(t *testing.T, a csr.Rows, p *scc.Partition) {
	t.Helper()
	var all []int32
	for c := range int32(p.Count()) {
		for _, v := range p.Members(c) {
			if p.Of(v) != c {
				t.Fatalf("vertex %d is listed in component %d, but Of gives %d", v, c, p.Of(v))
			}
		}
		all = append(all, p.Members(c)...)
	}
	if !slices.Equal(all, p.Order()) {
		t.Fatalf("members %v differ from the order %v", all, p.Order())
	}
	slices.Sort(all)
	if len(all) != a.N() || len(slices.Compact(all)) != a.N() {
		t.Fatalf("order %v does not list %d vertices once each", p.Order(), a.N())
	}
	for i := range int32(a.N()) {
		for _, j := range a.Row(i) {
			if p.Of(j) > p.Of(i) {
				t.Fatalf("edge %d -> %d points against the order", j, i)
			}
		}
	}
}

func checkAgainstReachability(t *testing.T, a csr.Rows, p *scc.Partition) {
	t.Helper()
	checkLayout(t, a, p)
	path := closure(a)
	for i := range int32(a.N()) {
		var reached []int32
		for _, j := range p.Order() {
			if together := i == j || (path[i][j] && path[j][i]); together != (p.Of(i) == p.Of(j)) {
				t.Fatalf("%+v: vertices %d and %d reach each other: %v", a, i, j, together)
			}
			if i == j || path[i][j] {
				reached = append(reached, j)
			}
		}
		if got := p.Support(a, p.Of(i), nil); !slices.Equal(got, reached) {
			t.Fatalf("%+v: support of %d is %v, want %v", a, i, got, reached)
		}
		if p.Cyclic(a, p.Of(i)) != path[i][i] {
			t.Fatalf("%+v: vertex %d lies on a cycle: %v", a, i, path[i][i])
		}
	}
}

func TestResetMatchesReachability(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var p scc.Partition
	checkLayout(t, csr.Rows{}, &p)
	for range 3000 {
		a := pack(randomLists(rng, rng.IntN(20), 1+rng.IntN(12)))
		p.Reset(a)
		checkAgainstReachability(t, a, &p)
	}
}

// changeRows gives a few rows a new random prefix, which both cuts and restores edges.
func changeRows(rng *rand.Rand, a csr.Rows, lists [][]int32, maxKept int) []int32 {
	changed := make([]int32, rng.IntN(5))
	for k := range changed {
		i := rng.Int32N(int32(a.N()))
		row := a.Col[a.Start[i]:][:len(lists[i])]
		rng.Shuffle(len(row), func(x, y int) { row[x], row[y] = row[y], row[x] })
		a.End[i] = a.Start[i] + int32(rng.IntN(min(len(row), maxKept)+1))
		changed[k] = i
	}
	return changed
}

func TestFindTransposedMatchesReachability(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for range 300 {
		lists := randomLists(rng, 1+rng.IntN(30), 1+rng.IntN(4))
		turned := make([][]int32, len(lists))
		for i, list := range lists {
			for _, j := range list {
				turned[j] = append(turned[j], int32(i))
			}
		}
		checkAgainstReachability(t, pack(lists), scc.FindTransposed(pack(turned)))
	}
	if got := scc.FindTransposed(pack(make([][]int32, 3))).Order(); !slices.IsSorted(got) {
		t.Errorf("unrelated vertices come as %v", got)
	}
}

func TestUpdateMatchesReachability(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var p scc.Partition
	for range 300 {
		lists := randomLists(rng, 1+rng.IntN(16), 6)
		a := pack(lists)
		p.Reset(a)
		for range 30 {
			p.Update(a, changeRows(rng, a, lists, 3))
			checkAgainstReachability(t, a, &p)
		}
	}
}

func TestUpdateDoesNotReadAnUnchangedGiantTwice(t *testing.T) {
	// Vertices 0 to 2 come before the ring of 3 to 9, and 10 after it.
	a := pack([][]int32{{10}, {10}, {}, {9, 2}, {3}, {4}, {5}, {6}, {7}, {8}, {5}})
	a.End[0], a.End[1] = a.Start[0], a.Start[1]
	p := scc.Find(a)
	a.End[0]++
	p.Update(a, []int32{0})
	checkAgainstReachability(t, a, p)

	a.End[1]++
	trapped := a
	trapped.Col = slices.Clone(a.Col)
	trapped.Col[a.Start[4]] = -1
	p.Update(trapped, []int32{1})
	checkAgainstReachability(t, a, p)
}

func TestUpdateMatchesFreshRun(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for maxKept := 2; maxKept <= 6; maxKept++ {
		lists := randomLists(rng, 400, 12)
		a := pack(lists)
		p := scc.Find(a)
		for range 1500 {
			p.Update(a, changeRows(rng, a, lists, maxKept))
			checkLayout(t, a, p)
			// An order that no edge opposes splits no component, so equal counts mean equal components.
			if want := scc.Find(a).Count(); p.Count() != want {
				t.Fatalf("%d components after the update, %d in a fresh run", p.Count(), want)
			}
		}
	}
}

// Reset sweeps for a giant component in a large matrix, which Update never does.
func TestLargeMatricesMatchAPlainSearch(t *testing.T) {
	const n = 20_000
	rng := rand.New(rand.NewPCG(5, 5))
	shapes := map[string]func(i int32) int32{
		"random":     func(int32) int32 { return rng.Int32N(n) },
		"acyclic":    func(i int32) int32 { return rng.Int32N(i + 1) },
		"two giants": func(i int32) int32 { return rng.Int32N(n / 2 * (1 + i/(n/2))) },
		"band":       func(i int32) int32 { return (i + n - 20 + rng.Int32N(41)) % n },
		"one way":    func(i int32) int32 { return (i + 1 + rng.Int32N(50)) % n },
	}
	var p scc.Partition
	for _, name := range slices.Sorted(maps.Keys(shapes)) {
		for range 4 {
			lists := make([][]int32, n)
			for i := range int32(n) {
				for range rng.IntN(9) {
					lists[i] = append(lists[i], shapes[name](i))
				}
			}
			a := pack(lists)
			p.Reset(a)
			checkLayout(t, a, &p)
			plain := scc.Find(pack(make([][]int32, n)))
			plain.Update(a, p.Order())
			if p.Count() != plain.Count() {
				t.Fatalf("%s: %d components, want %d", name, p.Count(), plain.Count())
			}
		}
	}
}

func TestMillionVertexRingOpensAndCloses(t *testing.T) {
	const n = 1_000_000
	a := csr.Rows{Start: make([]int32, n), End: make([]int32, n), Col: make([]int32, n)}
	for i := range int32(n) {
		a.Start[i], a.End[i], a.Col[i] = i, i+1, (i+1)%n
	}
	p := scc.Find(a)
	counts := []int{p.Count()}
	for _, end := range []int32{0, 1} {
		a.End[0] = end
		p.Update(a, []int32{0})
		counts = append(counts, p.Count())
	}
	if !slices.Equal(counts, []int{1, n, 1}) {
		t.Fatalf("closed, open and closed rings have %v components", counts)
	}
}

func TestRegroupIsStable(t *testing.T) {
	p := scc.Find(pack([][]int32{{1, 3}, {0}, {3}, {2}}))
	if got, want := p.Regroup([]int32{1, 2, 0, 3}), []int32{2, 3, 1, 0}; !slices.Equal(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	a := pack(randomLists(rand.New(rand.NewPCG(4, 4)), 300, 4))
	p := scc.Find(a)
	ends, changed, buf := slices.Clone(a.End), []int32{3, 50, 120, 299}, make([]int32, a.N())
	allocations := testing.AllocsPerRun(10, func() {
		p.Reset(a)
		for _, to := range [][]int32{a.Start, ends} {
			for _, i := range changed {
				a.End[i] = to[i]
			}
			p.Update(a, changed)
		}
		buf = p.Support(a, 0, buf)
	})
	if allocations != 0 {
		t.Fatalf("%v allocations a run", allocations)
	}
}
