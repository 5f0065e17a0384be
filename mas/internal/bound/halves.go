package bound

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/proof"
)

// halfFinder finds {0, ½} cuts: sets of rows whose sum needs an odd number, while nearly every fractional edge
// is in it an even number of times. Half of such a sum, rounded up, is a row that the lengths do not meet.
// It eliminates columns modulo 2 within a block of tight rows that lie near one another, which keeps the cuts short.
type halfFinder struct {
	p *program

	tight []tightRow
	odd   []int32 // the fractional columns that each tight row has an odd number of times
	// users lists for each column the tight rows that have it among those.
	userStart, users []int32

	place []int32 // of each column in the block, counted from 1
	count []int32 // of each edge in a sum
	found []half
}

type tightRow struct {
	source     *proof.Row
	start, end int32
	// slack includes the edges that are too nearly whole to have a place in the block.
	slack   float32
	oddNeed bool
	// block is the last one that took the row, counted from 1.
	block int32
}

type half struct {
	row *proof.Row
	// depth is the distance from the lengths to the row.
	depth float64
}

const (
	// A row is tight up to mostSlack, and an edge counts as whole below leastDoubt.
	mostSlack  = 0.25
	leastDoubt = 0.02
	// A cut must be short by leastShortfall, and within mostRows and mostEdges, or it costs the steps more than it gains.
	leastShortfall = 0.1
	mostRows       = 60
	mostEdges      = 400
	// A block has up to blockRows, so that its elimination stays in the cache, and gives up to perBlock cuts.
	blockRows = 512
	perBlock  = 40
	// rowPenalty makes sums of few rows come first, and rankNoise makes each elimination find other sums.
	rowPenalty = 0.01
	rankNoise  = 0.1
)

func doubt(length float64) float64 { return min(length, 1-length) }

// find adds cuts to the pool, for about the given work. The lengths must be shown.
func (h *halfFinder) find(rng *rand.Rand, limit int) (work int) {
	if h.count == nil {
		h.count = make([]int32, h.p.g.M())
	}
	work = h.gather()
	h.place = slices.Grow(h.place[:0], len(h.p.columns))[:len(h.p.columns)]
	for k, seed := range rng.Perm(len(h.tight)) {
		if h.tight[seed].block > 0 || work > limit {
			continue
		}
		h.found = h.found[:0]
		rows, columns := h.block(int32(seed), int32(k+1))
		work += h.eliminate(rows, columns, rng)
		slices.SortStableFunc(h.found, func(a, b half) int { return cmp.Compare(b.depth, a.depth) })
		taken := 0
		for _, c := range h.found {
			// Each cut moves the lengths, which weeds out others that are much like it.
			if taken < perBlock && !h.p.known[c.row.Hash] && h.shortfall(c.row.Edges, c.row.Need) > leastShortfall/2 && h.p.add(c.row) {
				taken++
			}
			work += 5 * len(c.row.Edges)
		}
	}
	return work
}

func (h *halfFinder) shortfall(edges []int32, need int32) float64 {
	shortfall := float64(need)
	for _, e := range edges {
		shortfall -= h.p.length(e)
	}
	return shortfall
}

// gather lists the tight cycles, modulo 2. An edge longer than ½ counts as cut, less what it lacks.
func (h *halfFinder) gather() (work int) {
	p := h.p
	h.tight, h.odd = h.tight[:0], h.odd[:0]
	h.userStart = append(h.userStart[:0], make([]int32, len(p.columns)+2)...)
	for k := range p.rows {
		r := &p.rows[k]
		if r.source.Halved != nil {
			continue
		}
		slack, rest, need, start := -r.need, 0.0, int(r.need), len(h.odd)
		for _, c := range p.columnsOf(r) {
			length := p.centre[c]
			slack += length
			if length > 0.5 {
				need--
			}
			switch last := len(h.odd) - 1; {
			case doubt(length) < leastDoubt:
				rest += doubt(length)
			case last >= start && h.odd[last] == c:
				h.odd = h.odd[:last]
			default:
				h.odd = append(h.odd, c)
			}
		}
		if slack > mostSlack || len(h.odd) == start {
			h.odd = h.odd[:start]
			continue
		}
		h.tight = append(h.tight, tightRow{source: r.source, start: int32(start), end: int32(len(h.odd)), slack: float32(max(slack, 0) + rest), oddNeed: need&1 == 1})
	}
	for _, c := range h.odd {
		h.userStart[c+2]++
	}
	for c := range len(p.columns) {
		h.userStart[c+2] += h.userStart[c+1]
	}
	h.users = slices.Grow(h.users[:0], len(h.odd))[:len(h.odd)]
	for k, t := range h.tight {
		for _, c := range h.odd[t.start:t.end] {
			h.users[h.userStart[c+1]] = int32(k)
			h.userStart[c+1]++
		}
	}
	return 4 * p.passWork()
}

// block returns the tight rows nearest to a seed, and the columns that they have.
func (h *halfFinder) block(seed, stamp int32) (rows, columns []int32) {
	rows, h.tight[seed].block = []int32{seed}, stamp
	for k := 0; k < len(rows); k++ {
		t := h.tight[rows[k]]
		for _, c := range h.odd[t.start:t.end] {
			if h.place[c] != 0 {
				continue
			}
			columns, h.place[c] = append(columns, c), 1
			for _, r := range h.users[h.userStart[c]:h.userStart[c+1]] {
				if h.tight[r].block != stamp && len(rows) < blockRows {
					rows, h.tight[r].block = append(rows, r), stamp
				}
			}
		}
	}
	return rows, columns
}

// sum is a sum of a block's rows, modulo 2.
type sum struct {
	// columns and rows are sets of places in the block, and share one array.
	columns, rows []uint64
	oddNeed       bool
	// price is about the slack of the rows, with a penalty for each.
	price float32
}

// eliminate clears one column after another from the sums, the most fractional first, and tries each sum that comes up.
func (h *halfFinder) eliminate(rows, columns []int32, rng *rand.Rand) (work int) {
	p := h.p
	type ranked struct {
		key    float64
		column int32
	}
	ranks := make([]ranked, len(columns))
	for k, c := range columns {
		ranks[k] = ranked{doubt(p.centre[c]) + rankNoise*rng.Float64(), c}
	}
	slices.SortFunc(ranks, func(a, b ranked) int { return cmp.Compare(b.key, a.key) })
	doubts, slacks := make([]float32, len(columns)), make([]float32, len(rows))
	for k, r := range ranks {
		h.place[r.column], doubts[k] = int32(k+1), float32(doubt(p.centre[r.column]))
	}
	wide, words := (len(columns)+63)/64, (len(columns)+63)/64+(len(rows)+63)/64
	store, sums := make([]uint64, words*len(rows)), make([]sum, len(rows))
	for k, r := range rows {
		t, own := h.tight[r], store[k*words:]
		sums[k], slacks[k] = sum{own[:wide], own[wide:words], t.oddNeed, t.slack + rowPenalty}, t.slack
		sums[k].rows[k/64] = 1 << (k % 64)
		for _, c := range h.odd[t.start:t.end] {
			own[(h.place[c]-1)/64] |= 1 << ((h.place[c] - 1) % 64)
		}
	}
	work = 150*len(columns) + (30+words)*len(rows)
	var having []int
	for c := range columns {
		pivot := -1
		having = having[:0]
		for k := range sums {
			if sums[k].columns[c/64]>>(c%64)&1 != 0 {
				having = append(having, k)
				if pivot < 0 || sums[k].price < sums[pivot].price {
					pivot = k
				}
			}
		}
		work += len(sums)
		if pivot < 0 {
			continue
		}
		from := sums[pivot]
		for _, k := range having {
			if k == pivot {
				continue
			}
			s, size := &sums[k], 0
			for w, word := range from.columns[:words] {
				s.columns[:words][w] ^= word
			}
			for _, word := range s.rows {
				size += bits.OnesCount64(word)
			}
			slack := total(s.rows, slacks, 1)
			s.oddNeed, s.price = s.oddNeed != from.oddNeed, slack+rowPenalty*float32(size)
			room := float32(1-2*leastShortfall) - slack
			work += 30 + 3*words + 2*size
			if s.oddNeed && size <= mostRows && room > 0 && total(s.columns, doubts, room) < room {
				work += h.try(s.rows, rows)
			}
		}
		sums[pivot] = sums[len(sums)-1]
		sums = sums[:len(sums)-1]
	}
	for _, c := range columns {
		h.place[c] = 0
	}
	return work
}

// total adds up the values of a set's members, but stops once it has enough.
func total(set []uint64, values []float32, enough float32) (total float32) {
	for w, word := range set {
		for ; word != 0 && total < enough; word &= word - 1 {
			total += values[64*w+bits.TrailingZeros64(word)]
		}
	}
	return total
}

// try works out the half of a set of the block's rows, and keeps it if the lengths fall short of it.
func (h *halfFinder) try(set []uint64, rows []int32) (work int) {
	var (
		from    []*proof.Row
		touched []int32
		need    int32
	)
	for w, word := range set {
		for ; word != 0; word &= word - 1 {
			source := h.tight[rows[64*w+bits.TrailingZeros64(word)]].source
			from, need = append(from, source), need+source.Need
			for _, e := range source.Edges {
				h.count[e]++
				if h.count[e] == 1 {
					touched = append(touched, e)
				}
			}
		}
	}
	edges, squares := make([]int32, 0, len(touched)), 1e-9
	for _, e := range touched {
		count := h.count[e]
		h.count[e] = 0
		if count&1 == 1 && h.p.length(e) > 0.5 {
			count, need = count-1, need-1
		}
		count = (count + 1) / 2
		for range count {
			edges = append(edges, e)
		}
		if h.p.column[e] >= 0 {
			squares += float64(count * count)
		}
	}
	need = (need + 1) / 2
	if shortfall := h.shortfall(edges, need); shortfall >= leastShortfall && len(edges) > 0 && len(edges) <= mostEdges {
		h.found = append(h.found, half{proof.NewRow(edges, need, from), shortfall * shortfall / squares})
	}
	return 400 + 30*len(touched)
}
