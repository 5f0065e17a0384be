package lu

import (
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
)

// plan is the symbolic analysis: where every number goes. Vertices are known by their place in the order of elimination.
type plan struct {
	vertex, place []int32
	fronts        []front // children before parents, and each subtree in one run
	// borders holds the other rows of each front: by place, and by their row in the parent.
	borders, inParent []int32
	entries           []entry
	factorSize        int
	widest            int // the most rows in a front
	schedule

	merged, number, row []int32 // scratch
}

// front is a dense matrix whose first rows and columns are eliminated.
type front struct {
	first, pivots          int32 // the places that it eliminates
	border, borderEnd      int32
	entries, entriesEnd    int32
	parent, child, sibling int32 // child is the last one, and sibling the one before this
	store                  uint8
	at                     int // in its store
	factorsAt              int
}

// entry sends a stored entry of the matrix to a row and column of a front.
type entry struct{ source, row, column int32 }

func (f *front) size() int { return int(f.pivots + f.borderEnd - f.border) }

// stride pads the rows to whole vectors, and keeps them from all falling into the same sets of the cache.
func (f *front) stride() int {
	stride := (f.size() + kernel.Tile - 1) &^ (kernel.Tile - 1)
	if stride%128 == 0 {
		stride += kernel.Tile
	}
	return stride
}

// mergeFronts starts the plan, and returns a bound on the room that the factors need.
func (p *plan) mergeFronts(t *tree) (room int) {
	p.amalgamate(t)
	widest := 0
	for k, own := range t.fronts {
		if f := (front{pivots: own.pivots, borderEnd: own.border}); p.merged[k] == int32(k) {
			room, widest = room+f.factorSize(), max(widest, f.size())
		}
	}
	return room + widest
}

// layOut finishes the plan.
func (p *plan) layOut(t *tree, a csr.Rows) {
	p.numberFronts(t)
	p.distribute(t, a)
	p.findBorders()
	p.divide(p)
}

// frontTime estimates the nanoseconds that a front takes in one factorisation and a few solves.
func frontTime(pivots, border int32) float64 {
	k, b := float64(pivots), float64(border)
	panels := float64((pivots + kernel.Tile - 1) / kernel.Tile)
	return 150 + 200*panels + 12*b + 0.25*(k+b)*(k+b) + 1.2*k*(k+2*b) + 0.03*k*(k*k/3+k*b+b*b)
}

// amalgamate merges each front into its parent where storing zeros costs less than a front of its own.
func (p *plan) amalgamate(t *tree) {
	p.merged = buffer.Resize(p.merged, len(t.fronts))
	for f, own := range t.fronts {
		if p.merged[f] = int32(f); own.parent == none {
			continue
		}
		parent := &t.fronts[own.parent]
		if frontTime(own.pivots+parent.pivots, parent.border) < frontTime(own.pivots, own.border)+frontTime(parent.pivots, parent.border) {
			parent.pivots += own.pivots
			p.merged[f] = own.parent
		}
	}
	for f := len(t.fronts) - 1; f >= 0; f-- {
		p.merged[f] = p.merged[p.merged[f]]
	}
}

// numberFronts lists the fronts that are left in postorder, and gives the vertices their places.
func (p *plan) numberFronts(t *tree) {
	// A front's size is that of its subtree, and later the end of the room left for its children.
	size, count := buffer.Filled(p.row, len(t.fronts), 0), int32(0)
	for f, own := range t.fronts {
		if p.merged[f] == int32(f) {
			count++
			if size[f]++; own.parent != none {
				size[p.merged[own.parent]] += size[f]
			}
		}
	}
	p.fronts, p.number = buffer.Resize(p.fronts, int(count)), buffer.Resize(p.number, len(t.fronts))
	for f, own := range slices.Backward(t.fronts) {
		if p.merged[f] != int32(f) {
			p.number[f] = p.number[p.merged[f]]
			continue
		}
		end, parent := &count, int32(none)
		if own.parent != none {
			end, parent = &size[p.merged[own.parent]], p.number[own.parent]
		}
		p.number[f] = *end - 1
		*end, size[f] = *end-size[f], p.number[f]
		p.fronts[p.number[f]] = front{pivots: own.pivots, parent: parent, child: none, sibling: none}
	}
	placed := int32(0)
	for k := range p.fronts {
		f := &p.fronts[k]
		placed += f.pivots
		if f.first = placed; f.parent != none {
			f.sibling, p.fronts[f.parent].child = p.fronts[f.parent].child, int32(k)
		}
	}
	p.row, p.vertex, p.place = size, buffer.Resize(p.vertex, len(t.owner)), buffer.Resize(p.place, len(t.owner))
	for v, owner := range t.owner {
		t.owner[v] = p.number[owner]
		f := &p.fronts[t.owner[v]]
		f.first--
		p.place[v], p.vertex[f.first] = f.first, int32(v)
	}
}

// distribute hands each entry to the front that eliminates the earlier of its row and column.
func (p *plan) distribute(t *tree, a csr.Rows) {
	end := buffer.Filled(p.number, len(p.fronts)+1, 0)
	for i, owner := range t.owner {
		for _, j := range a.Col[a.Start[i]:a.End[i]] {
			end[min(owner, t.owner[j])+1]++
		}
	}
	for k := range p.fronts {
		end[k+1] += end[k]
		p.fronts[k].entries, p.fronts[k].entriesEnd = end[k], end[k+1]
	}
	p.number, p.entries = end, buffer.Resize(p.entries, int(end[len(p.fronts)]))
	for i, owner := range t.owner {
		for k := a.Start[i]; k < a.End[i]; k++ {
			next := &end[min(owner, t.owner[a.Col[k]])]
			p.entries[*next] = entry{k, p.place[i], p.place[a.Col[k]]}
			*next++
		}
	}
}

// findBorders finds the later places that each front touches, and turns places into its rows.
func (p *plan) findBorders() {
	seen, row := buffer.Filled(p.merged, len(p.place), none), buffer.Resize(p.row, len(p.place))
	borders, inParent := p.borders[:0], p.inParent[:0]
	p.factorSize, p.widest = 0, 0
	for k := range int32(len(p.fronts)) {
		f := &p.fronts[k]
		for i := range f.pivots {
			seen[f.first+i], row[f.first+i] = k, i
		}
		f.border = int32(len(borders))
		touch := func(place int32) {
			if seen[place] != k {
				seen[place], borders = k, append(borders, place)
			}
		}
		for c := f.child; c != none; c = p.fronts[c].sibling {
			for _, place := range borders[p.fronts[c].border:p.fronts[c].borderEnd] {
				touch(place)
			}
		}
		entries := p.entries[f.entries:f.entriesEnd]
		for _, e := range entries {
			touch(max(e.row, e.column))
		}
		f.borderEnd = int32(len(borders))
		slices.Sort(borders[f.border:])
		for i, place := range borders[f.border:] {
			row[place] = f.pivots + int32(i)
		}
		inParent = append(inParent, borders[f.border:]...)
		for c := f.child; c != none; c = p.fronts[c].sibling {
			for b := p.fronts[c].border; b < p.fronts[c].borderEnd; b++ {
				inParent[b] = row[borders[b]]
			}
		}
		for i, e := range entries {
			entries[i].row, entries[i].column = row[e.row], row[e.column]
		}
		f.factorsAt, p.widest = p.factorSize, max(p.widest, f.size())
		p.factorSize += f.factorSize()
	}
	p.merged, p.row, p.borders, p.inParent = seen, row, borders, inParent
}
