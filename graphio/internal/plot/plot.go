// Package plot draws an adjacency matrix before and after a cut.
package plot

import (
	"image"
	"math"
	"slices"
	"strconv"

	"github.com/decycle-go/decycle"
)

// Mark is what became of an edge.
type Mark uint8

// The marks.
const (
	Kept Mark = iota
	Cut
	Reduced
	marks
)

// Picture is what to draw.
type Picture struct {
	Graph *decycle.Graph
	Cut   []Mark  // for each edge
	Order []int32 // nil if there is none
}

// Measures, in pixels.
const (
	panelSize    = 480
	margin       = 20
	largestCell  = 40
	smallestCell = 2         // beyond that, vertices share cells
	namedCell    = smallText // cells this large have room for names
	maxBins      = panelSize / smallestCell
)

// layout places the two panels on a canvas.
type layout struct {
	*canvas
	*Picture
	bins, cell int
	named      bool
	left, top  int // room for labels
}

// Draw returns the picture.
func (p *Picture) Draw() (image.Image, error) {
	c, err := newCanvas()
	if err != nil {
		return nil, err
	}
	n := p.Graph.Vertices()
	l := layout{canvas: c, Picture: p, bins: min(max(n, 1), maxBins)}
	l.cell = min(panelSize/l.bins, largestCell)
	if l.named = l.cell >= namedCell; l.named {
		for v := range n {
			l.left = max(l.left, width(c.small, shorten(p.Graph.Name(v))))
		}
		l.top = max(l.left, smallText)
	} else {
		l.left, l.top = width(c.small, grouped(n)), smallText
	}
	l.left, l.top = l.left+6, l.top+6
	size := l.bins * l.cell
	pitch, corner := l.left+max(size, panelSize/2)+2*margin, image.Pt(margin+l.left, 2*margin+largeText+l.top)
	c.RGBA = image.NewRGBA(image.Rect(0, 0, 2*pitch, corner.Y+size+3*margin+smallText))
	c.fill(c.Rect, paper.color())

	before, after := l.count(nil, false), l.count(p.Order, p.Order == nil)
	scale := fullScale(before, after)
	title := "After: in the order found"
	if p.Order == nil {
		title = "After: what remains"
	}
	l.panel(corner, "Before: as in the input", nil, before, scale)
	l.panel(corner.Add(image.Pt(pitch, 0)), title, p.Order, after, scale)
	l.legend(margin, corner.Y+size+margin+smallText/2)
	return c.RGBA, nil
}

// tally counts the edges of one cell by their marks.
type tally [marks]int32

func (t tally) total() int32 { return t[Kept] + t[Cut] + t[Reduced] }

func (l *layout) count(order []int32, omitCut bool) []tally {
	n := l.Graph.Vertices()
	bin := make([]uint8, n) // maxBins fits, and the table stays in cache
	for position := range n {
		bin[vertexAt(order, position)] = uint8(int64(position) * int64(l.bins) / int64(n))
	}
	cells := make([]tally, l.bins*l.bins)
	for k, mark := range l.Cut {
		if from, to, _ := l.Graph.Edge(k); mark != Cut || !omitCut {
			cells[int(bin[from])*l.bins+int(bin[to])][mark]++
		}
	}
	return cells
}

func vertexAt(order []int32, position int) int {
	if order == nil {
		return position
	}
	return int(order[position])
}

// fullScale returns the count that gets full colour. It passes over the fullest cells, lest a few hubs bleach the rest.
func fullScale(panels ...[]tally) int32 {
	totals := []int32{1}
	for _, cell := range slices.Concat(panels...) {
		if total := cell.total(); total > 0 {
			totals = append(totals, total)
		}
	}
	slices.Sort(totals)
	return totals[len(totals)*98/100]
}

func (l *layout) panel(corner image.Point, title string, order []int32, cells []tally, scale int32) {
	size := l.bins * l.cell
	area := image.Rectangle{corner, corner.Add(image.Pt(size, size))}
	l.write(l.large, corner.X, margin+largeText, title)
	l.fill(area.Inset(-1), frame.color())
	l.fill(area, paper.color())
	for i, t := range cells {
		row, column := i/l.bins, i%l.bins
		square := image.Rect(0, 0, l.cell, l.cell).Add(corner.Add(image.Pt(column*l.cell, row*l.cell)))
		if l.named || row == column {
			l.fill(square, rule.color())
		}
		if l.named {
			square.Max = square.Max.Sub(image.Pt(1, 1))
		}
		if t.total() > 0 {
			l.fill(square, l.shade(t, scale).color())
		} else if row != column {
			l.fill(square, paper.color())
		}
	}
	l.highlight(corner, cells)
	l.labels(area, order)
}

// highlight enlarges the cells with a cut edge when they are few and tiny, as they would go unseen.
func (l *layout) highlight(corner image.Point, cells []tally) {
	const few = 200
	var found []int
	for i, t := range cells {
		if t[Cut] > 0 {
			found = append(found, i)
		}
	}
	if l.cell > smallestCell || len(found) > few {
		return
	}
	for _, i := range found {
		at := corner.Add(image.Pt(i%l.bins*l.cell, i/l.bins*l.cell))
		l.fill(image.Rect(0, 0, l.cell, l.cell).Add(at).Inset(-1), cutRed.color())
	}
}

// shade mixes the colours of a cell's edges and, where vertices share cells, pales it if they are few.
func (l *layout) shade(t tally, scale int32) rgb {
	colour := keptBlue
	if changed := t[Cut] + t[Reduced]; changed > 0 {
		colour = keptBlue.towards(cutRed.towards(partAmber, float64(t[Reduced])/float64(changed)), float64(changed)/float64(t.total()))
	}
	if l.bins >= l.Graph.Vertices() {
		return colour
	}
	const palest = 0.3
	return paper.towards(colour, palest+(1-palest)*math.Sqrt(min(float64(t.total())/float64(scale), 1)))
}

func (l *layout) labels(area image.Rectangle, order []int32) {
	n := l.Graph.Vertices()
	left := func(y int, s string) { l.write(l.small, area.Min.X-6-width(l.small, s), y+smallText/3, s) }
	for position := 0; l.named && position < n; position++ {
		name, middle := shorten(l.Graph.Name(vertexAt(order, position))), position*l.cell+l.cell/2
		left(area.Min.Y+middle, name)
		if l.left <= l.cell { // every name fits above its column
			l.write(l.small, area.Min.X+middle-width(l.small, name)/2, area.Min.Y-6, name)
		} else {
			l.writeUpwards(area.Min.X+middle+smallText/3, area.Min.Y-6, name)
		}
	}
	for half := 0; !l.named && half <= 2; half++ {
		s, offset := grouped(max(n*half/2, 1)), area.Dx()*half/2
		left(area.Min.Y+offset+(1-half)*smallText/2, s)
		l.write(l.small, area.Min.X+offset-width(l.small, s)*half/2, area.Min.Y-6, s)
	}
}

func (l *layout) legend(x, y int) {
	var counts [marks]int
	for _, mark := range l.Cut {
		counts[mark]++
	}
	for mark, entry := range [marks]struct {
		colour rgb
		word   string
	}{{keptBlue, "kept"}, {cutRed, "cut"}, {partAmber, "reduced"}} {
		if Mark(mark) != Reduced || counts[mark] > 0 {
			l.fill(image.Rect(x, y-smallText+2, x+smallText, y+2), entry.colour.color())
			x = l.write(l.small, x+smallText+6, y, grouped(counts[mark])+" "+entry.word) + margin
		}
	}
	n := l.Graph.Vertices()
	caption := "Each edge runs from its row to its column. Vertices: " + grouped(n)
	if n > l.bins {
		caption += ", up to " + grouped((n+l.bins-1)/l.bins) + " to a row of cells; a darker cell holds more edges"
	}
	l.write(l.small, margin, y+margin, caption+".")
}

// grouped writes a count with commas between its thousands.
func grouped(n int) string {
	s := strconv.Itoa(n)
	for i := len(s) - 3; i > 0; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}
