package multigrid

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/buffer"
)

const (
	none = -1
	// groupSize is the most rows that grow into a group, though lone ones may join it later.
	groupSize = 6
	// strong is the share of a group's heaviest flow that must go to a row for it to be taken in.
	strong = 0.5
)

// coarsener builds the coarser levels. A level is a random walk that leaks, and the errors that sweeps
// leave are about constant on sets that the walk is slow to leave. So rows are grouped along its heavy flows.
type coarsener struct {
	spare []*level // storage, by depth

	flow []float64 // on the finest level, from the last build for this matrix, or empty

	pull        []float64 // the flow from the group in hand to each row outside it
	neighbours  []int32   // the rows where that is not 0
	first, next []int32   // lists of the rows in each group
}

// build replaces the levels under the finest, with so many rounds for the flow on each, and returns the entries on all of them.
func (c *coarsener) build(l *level, rounds int) (entries int) {
	if len(c.flow) == 0 {
		c.flow = buffer.Filled(c.flow, l.size(), 1)
	}
	l.weight = append(l.weight[:0], c.flow...)
	for depth := 0; l.entries > 0; depth++ {
		if depth == len(c.spare) {
			c.spare = append(c.spare, new(level))
		}
		l.findFlow(rounds)
		if depth == 0 {
			c.remember(l.weight)
		}
		groups := c.group(l)
		entries += l.entries
		if groups == 0 {
			break
		}
		l.coarse = c.spare[depth]
		c.merge(l, groups)
		l = l.coarse
		l.factor()
	}
	return entries
}

// remember keeps the flow as the start for the next build. The floor lets it rise again wherever x has moved it.
func (c *coarsener) remember(weights []float64) {
	const floor = 1e-30
	peak := slices.Max(weights)
	for i, weight := range weights {
		c.flow[i] = weight/peak + floor
	}
}

// findFlow moves the weights towards the flow through each row, which is a left eigenvector. Only the proportions of near rows
// matter: without them, rows that lead into a nearly closed set would hide how closed it is.
func (l *level) findFlow(rounds int) {
	const kept = 1e-3 // a little of the last round is kept, so that no weight is 0
	waiting := l.residual
	copy(waiting, l.weight)
	push := func(i int) {
		amount := waiting[i]
		waiting[i], l.weight[i] = 0, l.weight[i]+amount
		for k := l.Start[i]; k < l.End[i]; k++ {
			waiting[l.Col[k]] += amount * l.Val[k]
		}
	}
	for range rounds {
		for i := range l.weight {
			l.weight[i] *= kept
		}
		for i := l.size() - 1; i >= 0; i-- {
			push(i)
		}
		for i := range l.size() {
			push(i)
		}
	}
}

// group gives each row a group, or none if it leaks so much that sweeps serve it. It returns the number of groups.
func (c *coarsener) group(l *level) (groups int32) {
	const unseen, leaky = -2, 0.8
	l.group, c.pull = buffer.Filled(l.group, l.size(), unseen), buffer.Filled(c.pull, l.size(), 0)
	for i, leak := range l.leak {
		if !(leak < leaky) || l.Start[i] == l.End[i] {
			l.group[i] = none
		}
	}
	// Rows mostly read earlier ones, which are then still free.
	for seed := int32(l.size()) - 1; seed >= 0; seed-- {
		if l.group[seed] != unseen {
			continue
		}
		c.neighbours = c.neighbours[:0]
		size, heaviest, anchor := 0, 0.0, seed
		for i := seed; i != none; i = c.strongest(strong * heaviest) {
			l.group[i], c.pull[i] = groups, 0
			size++
			if size == groupSize {
				break
			}
			for k := l.Start[i]; k < l.End[i]; k++ {
				j, flow := l.Col[k], l.weight[i]*l.Val[k]
				if flow > heaviest {
					heaviest, anchor = flow, j
				}
				if l.group[j] == unseen {
					if c.pull[j] == 0 {
						c.neighbours = append(c.neighbours, j)
					}
					c.pull[j] += flow
				}
			}
		}
		for _, j := range c.neighbours {
			c.pull[j] = 0
		}
		switch {
		case size > 1:
			groups++
		case anchor == seed:
			l.group[seed] = none
		default:
			l.group[seed] = l.group[anchor]
		}
	}
	for i, group := range l.group {
		if group != none {
			l.group[i] = groups - 1 - group // so that they are in the order of their rows
		}
	}
	return groups
}

// strongest returns the neighbour with the most pull, or none if no pull is above the least.
func (c *coarsener) strongest(least float64) int32 {
	best := int32(none)
	for _, j := range c.neighbours {
		if c.pull[j] > least {
			best, least = j, c.pull[j]
		}
	}
	return best
}

// merge makes the coarser level: each of its rows is the weighted sum of a group's, and each column their plain sum.
func (c *coarsener) merge(l *level, groups int32) {
	n, to := int(groups), l.coarse
	c.first, c.next = buffer.Filled(c.first, n, none), buffer.Resize(c.next, l.size())
	for i, group := range l.group {
		if group != none {
			c.first[group], c.next[i] = int32(i), c.first[group]
		}
	}
	to.resize(n, l.entries)
	to.weight = buffer.Resize(to.weight, n)
	for group := range groups {
		leak, out, total := 0.0, 0.0, 0.0
		c.neighbours = c.neighbours[:0]
		for i := c.first[group]; i != none; i = c.next[i] {
			weight := l.weight[i]
			leak, total = leak+weight*l.leak[i], total+weight
			for k := l.Start[i]; k < l.End[i]; k++ {
				switch other, flow := l.group[l.Col[k]], weight*l.Val[k]; {
				case other == none:
					leak += flow
				case other != group && flow > 0:
					if c.pull[other] == 0 {
						c.neighbours = append(c.neighbours, other)
					}
					c.pull[other] += flow
					out += flow
				}
			}
		}
		diagonal := max(out+leak, total*0x1p-52, math.SmallestNonzeroFloat64)
		lo, hi := to.open(group, len(c.neighbours))
		for _, other := range c.neighbours {
			lo, hi = to.put(group, lo, hi, other, c.pull[other]/diagonal)
			c.pull[other] = 0
		}
		to.middle[group], to.leak[group], to.weight[group] = lo, (diagonal-out)/diagonal, diagonal
		for i := c.first[group]; i != none; i = c.next[i] {
			l.weight[i] /= diagonal
		}
	}
}
