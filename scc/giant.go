package scc

import (
	"math/bits"

	"github.com/decycle-go/decycle/csr"
)

// A depth-first search of a large graph waits for memory at every step. Most
// such graphs have one giant component of small diameter, which a few sweeps
// over the rows in storage order find several times faster: it is the set of
// vertices that both reach a pivot and are reached from it.
const (
	// sweepRows is the least number of rows whose entries no longer fit the cache.
	sweepRows = 1 << 14
	// sweepDegree is the least mean row length at which a small diameter is likely.
	sweepDegree = 3
	// denseDegree is the mean row length from which a few rows reach all, so that sweeps win at any size.
	denseDegree = 32
	// maxSweeps and maxPasses bound the time lost on a graph with a large diameter:
	// in sweeps over a set of vertices, and in visits to each entry.
	maxSweeps = 48
	maxPasses = 3
)

type bitset []uint64

func (b bitset) has(v int32) bool { return b[v>>6]>>(v&63)&1 != 0 }
func (b bitset) add(v int32)      { b[v>>6] |= 1 << (v & 63) }

func (b bitset) count() (total int) {
	for _, word := range b {
		total += bits.OnesCount64(word)
	}
	return total
}

// lowest returns the least vertex of a non-zero word at the given index.
func lowest(index int, word uint64) int32 { return int32(index<<6 + bits.TrailingZeros64(word)) }

// placeGiant tries to append one large component, after all that have a path to
// it. It needs every vertex to be unseen, and returns the number that still are.
func (p *Partition) placeGiant(a csr.Rows) int32 {
	n := int32(a.N())
	degree := sweepDegree
	if n < sweepRows {
		degree = denseDegree
	}
	if n == 0 || len(a.Col) < degree*int(n) {
		return n
	}
	pivot, entries := longestRow(a)
	if entries < degree*int(n) {
		return n
	}
	words := int(n)/64 + 1
	p.sets = append(p.sets[:0], make([]uint64, 2*words)...)
	upstream, giant := p.sets[:words], p.sets[words:]
	if !sweepUpstream(a, pivot, upstream, giant) {
		return n
	}
	clear(giant)
	if !sweepDownstream(a, pivot, upstream, giant, maxPasses*entries) {
		return n
	}
	left := n
	for w := range upstream {
		for word := upstream[w] &^ giant[w]; word != 0; word &= word - 1 {
			if v := lowest(w, word); p.of[v] == unseen {
				left = p.search(&a, v, left)
			}
		}
	}
	members := p.finished[:0]
	for w, word := range giant {
		for ; word != 0; word &= word - 1 {
			members = append(members, lowest(w, word))
		}
	}
	p.appendComponent(members)
	return left - int32(len(members))
}

// longestRow returns the vertex most likely to lie in a giant component, and the entries of all rows.
func longestRow(a csr.Rows) (vertex int32, entries int) {
	longest := int32(0)
	ends := a.End[:len(a.Start)]
	for v, start := range a.Start {
		size := ends[v] - start
		if entries += int(size); size > longest {
			vertex, longest = int32(v), size
		}
	}
	return vertex, entries
}

// sweepUpstream fills found with the vertices that reach the pivot, and reports whether it finished.
func sweepUpstream(a csr.Rows, pivot int32, found, scanned bitset) bool {
	found.add(pivot)
	unchecked := 0 // entries visited since found was last counted
	for range maxSweeps {
		idle := true
		for w := range found {
			for word := found[w] &^ scanned[w]; word != 0; word = found[w] &^ scanned[w] {
				scanned[w], idle = found[w], false
				for ; word != 0; word &= word - 1 {
					i := lowest(w, word)
					for _, j := range a.Col[a.Start[i]:a.End[i]] {
						found.add(j)
					}
					if unchecked += int(a.End[i] - a.Start[i]); unchecked > 16*len(found) {
						if unchecked = 0; found.count() == a.N() {
							return true
						}
					}
				}
			}
		}
		if idle {
			return true
		}
	}
	return false
}

// sweepDownstream fills found with the candidates that the pivot reaches, and
// reports whether it finished before it had visited too many entries.
func sweepDownstream(a csr.Rows, pivot int32, candidates, found bitset, visits int) bool {
	found.add(pivot)
	for sweep := 0; sweep < maxSweeps && visits > 0; sweep++ {
		idle := true
		for w := range found {
			for word := candidates[w] &^ found[w]; word != 0; word &= word - 1 {
				i := lowest(w, word)
				for _, j := range a.Col[a.Start[i]:a.End[i]] {
					if visits--; found.has(j) {
						found.add(i)
						idle = false
						break
					}
				}
			}
		}
		if idle {
			return true
		}
	}
	return false
}
