package decycle_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle"
)

func TestParseGroup(t *testing.T) {
	for _, c := range []struct{ rule, name, want string }{
		{"1", "cart/add.ts", "cart"},
		{"2", "a/b.c/d", "a/b.c"},
		{"2", "std::io::Read", "std::io"},
		{"1", "a.b::c", "a.b"},
		{"2", "shop.cart.add", "shop.cart"},
		{"3", "shop.cart", "shop.cart"},
		{"1", "/usr/lib", "/usr"},
		{"1", "", ""},
		{"^.*/", "a/b/c.ts", "a/b/"},
		{"^.*/", "main.ts", "main.ts"},
		{"[a-z]*", "12", "12"},
	} {
		group, err := decycle.ParseGroup(c.rule)
		if err != nil || group(c.name) != c.want {
			t.Errorf("%q puts %q in the wrong group (%v); want %q", c.rule, c.name, err, c.want)
		}
	}
	for _, rule := range []string{"", "0", "-1", "("} {
		if _, err := decycle.ParseGroup(rule); err == nil {
			t.Errorf("the rule %q was accepted", rule)
		}
	}
}

// The least cut between groups is found by trying every order of the groups on the original edges.
func TestCutBetweenGroupsIsLeast(t *testing.T) {
	const groups = 4
	byFolder, err := decycle.ParseGroup("1")
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 18))
		var b decycle.Builder
		file := func() string { return fmt.Sprint(rng.IntN(groups), "/", rng.IntN(3)) }
		for range 25 {
			b.AddEdge(file(), file(), float64(1+rng.IntN(4)))
		}
		g, err := b.Graph()
		if err != nil {
			t.Fatal(err)
		}
		skip := func(k int) bool { return k%5 == 0 }
		least := 1e9
		for range 500 { // enough to meet all 24 orders
			place, cut := rng.Perm(groups), 0.0
			for k := range g.Edges() {
				if from, to, weight := g.Edge(k); !skip(k) && place[g.Name(from)[0]-'0'] > place[g.Name(to)[0]-'0'] {
					cut += weight
				}
			}
			least = min(least, cut)
		}
		selected := g.Select(decycle.Selection{Skip: skip, Group: byFolder})
		res, err := decycle.MAS(t.Context(), selected, decycle.MASOptions{})
		if err != nil || res.CutWeight != least {
			t.Fatalf("seed %d: got %v, %v; want a cut of %v", seed, res, err, least)
		}
		var allow []decycle.Pin
		for _, c := range res.Document().Cut {
			if c.Origin.From[:1] != c.From || c.Origin.To[:1] != c.To {
				t.Fatalf("seed %d: %v is no edge from %s to %s", seed, c.Origin, c.From, c.To)
			}
			allow = append(allow, decycle.Pin(*c.Origin))
		}
		checked, err := decycle.Check(t.Context(), selected, decycle.CheckOptions{Allow: allow})
		if err != nil || len(checked.Tangles)+len(checked.Unused)+len(checked.Needless) > 0 || !slices.Equal(checked.Allowed, res.Cut) {
			t.Fatalf("seed %d: with the cut allowed, got %+v, %v", seed, checked, err)
		}
	}
}

func ExampleGraph_Select() {
	var b decycle.Builder
	b.AddEdge("cart/add.ts", "price/net.ts", 1)
	b.AddEdge("cart/sum.ts", "price/net.ts", 1)
	b.AddEdge("price/deal.ts", "cart/sum.ts", 1)
	files, _ := b.Graph()
	byFolder, _ := decycle.ParseGroup("1")
	folders := files.Select(decycle.Selection{Group: byFolder})
	res, _ := decycle.MAS(context.Background(), folders, decycle.MASOptions{})
	for _, k := range res.Cut {
		from, to, _ := files.Edge(folders.Origin(int(k)))
		fmt.Println(files.Name(from), "->", files.Name(to))
	}
	// Output: price/deal.ts -> cart/sum.ts
}
