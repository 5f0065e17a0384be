package lu

import (
	"cmp"
	"slices"
)

// A front lives in a store until its parent has read it. A child and its parent are on
// different stacks, so neither has to move. The root of a task outlives its worker's stacks.
const (
	evenStack = iota
	oddStack
	taskRoots
)

// schedule splits the tree into subtrees that threads can take in any order, and the trunk
// above them. It depends on the pattern alone, so that threads cannot change a result.
type schedule struct {
	tasks     []task // the longest first
	trunk     []int32
	storeSize [3]int
	// ports lists the places in the trunk that each task touches. A solve gives
	// every task its own copies of them, after the end of the vector.
	ports []int32
	time  float64
}

// task is the run of fronts from first to root.
type task struct {
	first, root int32
	time        float64
}

func (s *schedule) divide(p *plan) {
	// A task takes from a 16th of the whole down to a 256th, and well over the nanoseconds of handing it out.
	const shares, leastShare, leastTime = 16, 256, 50_000
	subtrees := make([]task, len(p.fronts))
	s.time = 0
	for k := range int32(len(p.fronts)) {
		f := &p.fronts[k]
		own := task{k, k, frontTime(f.pivots, f.borderEnd-f.border)}
		s.time += own.time
		for c := f.child; c != none; c = p.fronts[c].sibling {
			own.first, own.time = subtrees[c].first, own.time+subtrees[c].time
		}
		subtrees[k] = own
	}
	s.tasks, s.trunk, s.ports, s.storeSize = s.tasks[:0], s.trunk[:0], s.ports[:0], [3]int{}
	for k := int32(len(p.fronts)) - 1; k >= 0; k-- {
		f := &p.fronts[k]
		if f.store = evenStack; f.parent != none && p.fronts[f.parent].store == evenStack {
			f.store = oddStack
		}
		if t := subtrees[k]; t.time <= s.time/shares && t.time >= max(s.time/leastShare, leastTime) {
			s.addTask(p, t)
			k = t.first
		} else {
			s.trunk = append(s.trunk, k)
		}
	}
	slices.Reverse(s.trunk)
	slices.SortStableFunc(s.tasks, func(a, b task) int { return cmp.Compare(b.time, a.time) })
	var tops [3]int
	for _, k := range s.trunk {
		s.push(p, &p.fronts[k], &tops)
	}
}

func (s *schedule) addTask(p *plan, t task) {
	s.tasks = append(s.tasks, t)
	root := &p.fronts[t.root]
	root.store = taskRoots
	for k := t.root - 1; k >= t.first; k-- {
		f := &p.fronts[k]
		f.store = (p.fronts[f.parent].store + 1) % 2
	}
	tops := [3]int{taskRoots: s.storeSize[taskRoots]}
	for k := t.first; k <= t.root; k++ {
		s.push(p, &p.fronts[k], &tops)
	}
	for _, place := range p.borders[root.border:root.borderEnd] {
		p.row[place], s.ports = int32(len(p.place)+len(s.ports)), append(s.ports, place)
	}
	borders := p.borders[p.fronts[t.first].border:root.borderEnd]
	for b, place := range borders {
		if place >= root.first+root.pivots {
			borders[b] = p.row[place]
		}
	}
}

// push finds room for a front, and frees that of its children.
func (s *schedule) push(p *plan, f *front, tops *[3]int) {
	f.at = tops[f.store]
	tops[f.store] += f.size() * f.stride()
	s.storeSize[f.store] = max(s.storeSize[f.store], tops[f.store])
	for c := f.child; c != none; c = p.fronts[c].sibling {
		if child := &p.fronts[c]; child.store != taskRoots {
			tops[child.store] = child.at
		}
	}
}
