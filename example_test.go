package decycle_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/verify"
)

// packages returns a graph with an edge from each package to those that it depends on.
func packages() *decycle.Graph {
	var b decycle.Builder
	for _, d := range [][2]string{
		{"app", "web"}, {"app", "db"}, {"web", "auth"}, {"web", "log"}, {"web", "config"}, {"auth", "db"},
		{"db", "log"}, {"db", "config"}, {"log", "config"}, {"config", "log"}, {"config", "web"}, {"db", "auth"},
	} {
		b.AddEdge(d[0], d[1], 1)
	}
	g, err := b.Graph()
	if err != nil {
		log.Fatal(err)
	}
	return g
}

// Break the cycles among some packages, two of whose dependencies must stay.
func ExampleMAS() {
	g := packages()
	var opt decycle.MASOptions
	opt.Pins = []decycle.Pin{{From: "auth", To: "db"}, {From: "config", To: "log"}}
	res, err := decycle.MAS(context.Background(), g, opt)
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range g.EdgeList(res.Cut) {
		fmt.Println("cut", e.From, "->", e.To)
	}
	fmt.Println("optimal:", res.Optimal)
	// Output:
	// cut log -> config
	// cut config -> web
	// cut db -> auth
	// optimal: true
}

func ExampleMaxMAS() {
	g := packages()
	res, err := decycle.MaxMAS(context.Background(), g, decycle.MaxMASOptions{})
	if err != nil {
		log.Fatal(err)
	}
	_, err = verify.Check(context.Background(), res.Document(), g)
	fmt.Println("r:", res.R, "verified:", err == nil)
	// Output: r: 1 verified: true
}

func ExampleInfeasibleError() {
	var opt decycle.MaxMASOptions
	opt.Pins = []decycle.Pin{{From: "auth", To: "db"}, {From: "db", To: "auth"}}
	_, err := decycle.MaxMAS(context.Background(), packages(), opt)
	if why, ok := errors.AsType[*decycle.InfeasibleError](err); ok {
		fmt.Println("these pins form a cycle:", why.PinCycle)
	}
	// Output: these pins form a cycle: [db auth]
}

func ExampleRho() {
	g, err := decycle.FromMatrix(mat.NewDense(2, 2, []float64{0, 4, 9, 0}))
	if err != nil {
		log.Fatal(err)
	}
	res, err := decycle.Rho(context.Background(), g, decycle.RhoOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f %v\n", res.Rho, g.Names(res.BasicSet))
	// Output: 6.000000 [1 2]
}

func ExampleMinRho() {
	g, err := decycle.FromMatrix(mat.NewDense(2, 2, []float64{0, 4, 9, 0}))
	if err != nil {
		log.Fatal(err)
	}
	var opt decycle.MinRhoOptions
	opt.Budget = new(3.0)
	res, err := decycle.MinRho(context.Background(), g, opt)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f %v\n", res.Rho, res.Reduced.EdgeList(res.Cut))
	// Output: 2.449490 [{1 2 1} {2 1 6}]
}

// Stop the growth of a population with three age classes, changing no row more than need be.
func ExampleStabilize() {
	leslie := mat.NewDense(3, 3, []float64{
		0, 1.5, 1, // births
		0.6, 0, 0, // the young that grow up
		0, 0.8, 0.4, // adults that grow old, and the old that live on
	})
	res, err := decycle.Stabilize(context.Background(), leslie, decycle.StabilizeOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("distance %.4f, radius %.4f\n%.4f\n", res.Distance, res.Rho, mat.Formatted(res.Stable()))
	// Output:
	// distance 0.1748, radius 1.0000
	// ⎡0.0000  1.5000  0.8252⎤
	// ⎢0.4252  0.0000  0.0000⎥
	// ⎣0.0000  0.8000  0.2252⎦
}

// Two modes that each decay blow up when they alternate, until one coupling is cut.
func ExampleImmunize() {
	// Entry (a, b) is the number of cases in group a that one case in group b causes.
	cases := mat.NewDense(2, 2, []float64{
		1.6, 0.2,
		0.4, 0.6,
	})
	res, err := decycle.Immunize(context.Background(), cases, decycle.ImmunizeOptions{Costs: map[string]float64{"1": 300, "2": 700}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("shares %.3f take %.0f doses\n", res.Shares, res.RemovedWeight)
	// Output: shares [0.444 0.000] take 133 doses
}

func ExampleSwitching() {
	day := mat.NewDense(2, 2, []float64{-1, 4, 0, -1})
	night := mat.NewDense(2, 2, []float64{-1, 0, 3, -1})
	res, err := decycle.Switching(context.Background(), []mat.Matrix{day, night}, decycle.SwitchingOptions{})
	if err != nil {
		log.Fatal(err)
	}
	stable := res.Stable()

	// simulate returns the sum of the state at time t, switching once every unit of time.
	simulate := func(t int, modes ...mat.Matrix) float64 {
		x := mat.NewVecDense(2, []float64{1, 1})
		for step := range t {
			var flow mat.Dense
			flow.Exp(modes[step%len(modes)])
			x.MulVec(&flow, x)
		}
		return mat.Sum(x)
	}
	fmt.Println("r =", res.R)
	for _, t := range []int{4, 10, 20} {
		fmt.Printf("t = %d: %.3g before, %.3g after\n", t, simulate(t, day, night), simulate(t, stable[0], stable[1]))
	}
	// Output:
	// r = 3
	// t = 4: 5.35 before, 0.183 after
	// t = 10: 35.8 before, 0.000999 after
	// t = 20: 852 before, 8.66e-08 after
}

func ExampleFromDirected() {
	d := simple.NewWeightedDirectedGraph(0, 0)
	d.SetWeightedEdge(d.NewWeightedEdge(simple.Node(70), simple.Node(-5), 3))
	d.SetWeightedEdge(d.NewWeightedEdge(simple.Node(-5), simple.Node(900), 2))
	d.SetWeightedEdge(d.NewWeightedEdge(simple.Node(900), simple.Node(70), 1))
	g, err := decycle.FromDirected(d)
	if err != nil {
		log.Fatal(err)
	}
	res, err := decycle.MAS(context.Background(), g, decycle.MASOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range g.EdgeIDs(res.Cut) {
		d.RemoveEdge(e.From, e.To)
	}
	fmt.Println(g.NodeIDs(res.Order), d.Edges().Len())
	// Output: [70 -5 900] 2
}

// Each line of a multigraph is an edge, and the cut names it by its ID.
func ExampleFromDirected_multigraph() {
	d := multi.NewWeightedDirectedGraph()
	for id, l := range []struct {
		from, to multi.Node
		weight   float64
	}{{10, 20, 5}, {20, 10, 1}, {20, 10, 2}} {
		d.SetWeightedLine(multi.WeightedLine{F: l.from, T: l.to, W: l.weight, UID: int64(id)})
	}
	g, err := decycle.FromDirected(d)
	if err != nil {
		log.Fatal(err)
	}
	res, err := decycle.MAS(context.Background(), g, decycle.MASOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", g.EdgeIDs(res.Cut))
	// Output: [{From:20 To:10 Line:1} {From:20 To:10 Line:2}]
}

func ExampleBuilder() {
	var b decycle.Builder
	b.AddEdge("app", "db", 2)
	b.AddEdge("db", "app", 0.5)
	b.AddVertex("docs")
	g, err := b.Graph()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Vertices(), g.EdgeList([]int32{0, 1}))
	// Output: 3 [{app db 2} {db app 0.5}]
}
