package verify

import (
	"hash/maphash"
	"math/bits"
	"runtime"
	"sync"

	"github.com/decycle-go/decycle/internal/pages"
)

// index finds vertices by name. It is a hash table with open addressing, since a map cannot overlap its look-ups.
type index struct {
	names []string
	seed  maphash.Seed
	slots []slot // at most half full
}

type slot struct {
	hash   uint32
	number int32 // 1 more than the vertex, or 0 in an empty slot
}

const unknown = -1

// newIndex also returns a vertex whose name an earlier one has, or unknown.
func newIndex(names []string) (x *index, repeated int32) {
	x = &index{names, maphash.MakeSeed(), pages.Make[slot](1 << bits.Len(uint(2*len(names))))}
	for v, name := range names {
		hash := x.hash(name)
		at := x.slotOf(name, hash)
		if at.number > 0 {
			return nil, int32(v)
		}
		*at = slot{hash, int32(v + 1)}
	}
	return x, unknown
}

func (x *index) hash(name string) uint32 { return uint32(maphash.String(x.seed, name)) }

func (x *index) at(i uint32) *slot { return &x.slots[uint(i)&uint(len(x.slots)-1)] }

// slotOf returns the slot that holds a name, or else the empty one that would.
func (x *index) slotOf(name string, hash uint32) *slot {
	for i := hash; ; i++ {
		if at := x.at(i); at.number == 0 || (at.hash == hash && x.names[at.number-1] == name) {
			return at
		}
	}
}

// find returns the vertex of a name, or unknown.
func (x *index) find(name string) int32 { return x.slotOf(name, x.hash(name)).number - 1 }

// findAll is find for the names from 0 to count.
func (x *index) findAll(count int, name func(k int) string) []int32 {
	vertices := pages.Make[int32](count)
	inParallel(count, func(first, end int) {
		// Short loops over a batch let the waits for memory overlap.
		var (
			hashes  [256]uint32
			met     [len(hashes)]slot
			guesses [len(hashes)]string
			alike   [len(hashes)]bool
		)
		for ; first < end; first += len(hashes) {
			batch := vertices[first:min(first+len(hashes), end)]
			for k := range batch {
				hashes[k] = x.hash(name(first + k))
			}
			for k := range batch {
				met[k] = *x.at(hashes[k])
			}
			for k := range batch {
				for i := hashes[k]; met[k].number > 0 && met[k].hash != hashes[k]; met[k] = *x.at(i) {
					i++
				}
				batch[k] = met[k].number - 1
			}
			for k, guess := range batch {
				if guesses[k] = ""; guess != unknown {
					guesses[k] = x.names[guess]
				}
			}
			for k, guess := range guesses[:len(batch)] {
				wanted := name(first + k)
				alike[k] = guess != "" && wanted != "" && guess[0] == wanted[0]
			}
			for k, guess := range guesses[:len(batch)] {
				if wanted := name(first + k); !alike[k] || guess != wanted {
					batch[k] = x.slotOf(wanted, hashes[k]).number - 1
				}
			}
		}
	})
	return vertices
}

// inParallel calls do on ranges that cover 0 to count, with one for each core if they are long.
func inParallel(count int, do func(first, end int)) {
	const shortest = 1 << 14
	size := max(shortest, count/runtime.GOMAXPROCS(0)+1)
	var others sync.WaitGroup
	for first := size; first < count; first += size {
		others.Go(func() { do(first, min(first+size, count)) })
	}
	do(0, min(size, count))
	others.Wait()
}
