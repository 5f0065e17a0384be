package peel

import "github.com/decycle-go/decycle/scc"

// outgoing lists by source the edges that placing a vertex removes: those
// within its component, loops apart.
type outgoing struct {
	start   []int32
	account []int32   // the account that the edge enters, complemented if the edge is pinned
	weight  []float64 // nil for unit weights

	entering []int32 // for each account, its edges from its own component, loops included
	pins     []int32 // for each vertex, the pinned ones among them; nil without pins
}

func newOutgoing(p problem, components *scc.Partition) outgoing {
	a, n := p.accounts, p.rows.N()
	out := outgoing{entering: make([]int32, a.N())}
	if p.limits.Pinned != nil {
		out.pins = make([]int32, n)
	}
	// Side by side, a source's component and its next slot cost one cache miss.
	type source struct{ component, next int32 }
	sources := make([]source, n)
	for v := range int32(n) {
		sources[v].component = components.Of(v)
	}
	for account := range int32(a.N()) {
		i := account / p.modes
		c, entering := sources[i].component, int32(0)
		for k := a.Start[account]; k < a.End[account]; k++ {
			j := a.Col[k]
			if sources[j].component != c {
				continue
			}
			entering++
			if j != i {
				sources[j].next++
			}
			if p.limits.IsPinned(k) {
				out.pins[i]++
			}
		}
		out.entering[account] = entering
	}
	out.start = make([]int32, n+1)
	for v := range sources {
		out.start[v+1] = out.start[v] + sources[v].next
		sources[v].next = out.start[v]
	}
	out.account = make([]int32, out.start[n])
	if a.Val != nil {
		out.weight = make([]float64, out.start[n])
	}
	for account := range int32(a.N()) {
		i := account / p.modes
		c := sources[i].component
		for k := a.Start[account]; k < a.End[account]; k++ {
			from := &sources[a.Col[k]]
			if from.component != c || a.Col[k] == i {
				continue
			}
			if p.limits.IsPinned(k) {
				out.account[from.next] = ^account
			} else {
				out.account[from.next] = account
			}
			if a.Val != nil {
				out.weight[from.next] = a.Val[k]
			}
			from.next++
		}
	}
	return out
}

// held reports whether a pinned edge still enters v.
func (o *outgoing) held(v int32) bool { return o.pins != nil && o.pins[v] > 0 }
