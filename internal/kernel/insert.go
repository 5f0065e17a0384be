package kernel

import "math"

// GapLanes is how many vertices [Machine.CheapestGaps] prices at once.
const GapLanes = 32

// Lanes holds a number for each of those vertices.
type Lanes = [GapLanes]int32

// Vectorized reports whether the kernel has vector instructions, which makes the insertion kernels several times as fast.
func (m *Machine) Vectorized() bool { return m.level > generic }

// CheapestGaps finds the best place in an order for each lane's vertex. Gap k lies just before order[k], and
// passing vertex u adds panel[u] to the price. Noise has an entry for each gap, which is added to its price.
// The first of the cheapest gaps goes to gap. No sum may overflow. All kernels agree exactly.
func (m *Machine) CheapestGaps(gap *Lanes, panel []Lanes, order, noise []int32) {
	m.level.cheapestGaps(gap, panel, order, noise[:len(order)+1])
}

func cheapestGapsGeneric(gap *Lanes, panel []Lanes, order, noise []int32) {
	// A price and its gap share a word, so that one minimum finds both.
	for lane := 0; lane < GapLanes; lane += 4 {
		var a, b, c, d int64
		first := int64(noise[0]) << 32
		leastA, leastB, leastC, leastD := first, first, first, first
		for k, u := range order {
			row, tag := (*[4]int32)(panel[u][lane:]), int64(noise[k+1])<<32|int64(k+1)
			a, b, c, d = a+int64(row[0]), b+int64(row[1]), c+int64(row[2]), d+int64(row[3])
			leastA, leastB, leastC, leastD = min(leastA, a<<32+tag), min(leastB, b<<32+tag), min(leastC, c<<32+tag), min(leastD, d<<32+tag)
		}
		for k, word := range [4]int64{leastA, leastB, leastC, leastD} {
			gap[lane+k] = int32(word)
		}
	}
}

// PointLanes is how many candidates [Machine.BestPoint] prices at once.
const PointLanes = 16

// Choice is one vertex's choice of a point on a line.
type Choice = struct {
	// Before holds the neighbours that the vertex should come after, and After those that it should come before.
	Before, After Neighbours
	// The candidates are the points of Window plus Step, but the last two are those of Fixed.
	Window *[PointLanes]int32
	Step   int32
	Fixed  [2]int32
	// Noise is added to what each candidate keeps.
	Noise *[PointLanes]float32
	// Line holds the points of all vertices.
	Line []int32
}

// Neighbours lists the neighbours from From up to To.
type Neighbours = struct {
	From, To int32
	Points   []int32
	Weights  []float32
	// Soon lists vertices whose entries of the line are fetched into the cache meanwhile. It has no effect on the result.
	Soon []int32
}

// BestPoint returns the first candidate that keeps the most weight on its proper side. All kernels agree exactly.
func (m *Machine) BestPoint(c *Choice) int32 { return m.level.bestPoint(c) }

func bestPointGeneric(c *Choice) int32 {
	beforePoints, beforeWeights := c.Before.Points[c.Before.From:c.Before.To], c.Before.Weights[c.Before.From:c.Before.To]
	afterPoints, afterWeights := c.After.Points[c.After.From:c.After.To], c.After.Weights[c.After.From:c.After.To]
	best, most := int32(0), float32(math.Inf(-1))
	for lane, point := range c.Window {
		if point += c.Step; lane >= PointLanes-len(c.Fixed) {
			point = c.Fixed[lane%len(c.Fixed)]
		}
		var before, after float32
		for k, p := range beforePoints {
			before += masked(beforeWeights[k], p, point)
		}
		for k, p := range afterPoints {
			after += masked(afterWeights[k], point, p)
		}
		if kept := before + after + c.Noise[lane]; kept > most {
			best, most = point, kept
		}
	}
	return best
}

// masked returns w if a < b and otherwise 0, with no branch.
func masked(w float32, a, b int32) float32 {
	return math.Float32frombits(math.Float32bits(w) & uint32((int64(a)-int64(b))>>63))
}
