package model

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"

	"github.com/decycle-go/decycle/internal/pages"
)

// hashed maps names to vertices by open addressing. A look-up touches two places in memory,
// a slot and a record, and preload lets those misses overlap for a batch of names.
type hashed struct {
	seed    maphash.Seed
	slots   []slot // at most half full
	count   int
	records []byte // for each name its vertex, its length and its bytes
	sink    uint32 // keeps the compiler from dropping the loads of preload
}

type slot struct {
	hash   uint32
	record uint32 // in units of recordUnit; 0 in an empty slot
}

// recordUnit is the size of a record's head, and lets 32 bits address 32 GiB of names.
const recordUnit = 8

func (h *hashed) init() {
	if h.slots == nil {
		h.seed, h.slots, h.records = maphash.MakeSeed(), make([]slot, 64), make([]byte, 2*recordUnit)
	}
}

func (h *hashed) hash(name []byte) uint32 { return uint32(maphash.Bytes(h.seed, name)) }

// find returns the vertex of a name, or -1.
func (h *hashed) find(name []byte, hash uint32) int32 {
	mask := uint32(len(h.slots) - 1)
	for i := hash & mask; h.slots[i].record != 0; i = (i + 1) & mask {
		if s := h.slots[i]; s.hash == hash {
			record := h.records[int(s.record)*recordUnit:]
			if length := binary.LittleEndian.Uint32(record[4:]); bytes.Equal(record[recordUnit:recordUnit+length], name) {
				return int32(binary.LittleEndian.Uint32(record))
			}
		}
	}
	return -1
}

// add enters a name that find did not find.
func (h *hashed) add(name []byte, hash uint32, v int32) {
	if h.count++; 2*h.count > len(h.slots) {
		old := h.slots
		h.slots = pages.Make[slot](2 * len(old))
		for _, s := range old {
			if s.record != 0 {
				h.place(s)
			}
		}
	}
	h.place(slot{hash, uint32(len(h.records) / recordUnit)})
	var padding [recordUnit]byte
	h.records = binary.LittleEndian.AppendUint32(room(h.records, len(name)+2*recordUnit), uint32(v))
	h.records = binary.LittleEndian.AppendUint32(h.records, uint32(len(name)))
	h.records = append(append(h.records, name...), padding[:-len(name)&(recordUnit-1)]...)
}

func (h *hashed) place(s slot) {
	mask := uint32(len(h.slots) - 1)
	i := s.hash & mask
	for h.slots[i].record != 0 {
		i = (i + 1) & mask
	}
	h.slots[i] = s
}

// preload brings into the cache what find will read for these hashes, which it overwrites.
// The loops that miss have no branch and no dependent load.
func (h *hashed) preload(hashes []uint32) {
	slots, records, sum := h.slots, h.records, uint32(0)
	mask := uint32(len(slots) - 1)
	for _, hash := range hashes {
		sum += slots[hash&mask].record
	}
	for k, hash := range hashes {
		i := hash & mask
		for slots[i].hash != hash && slots[i].record != 0 {
			i = (i + 1) & mask
		}
		hashes[k] = slots[i].record
	}
	for _, record := range hashes {
		at := int(record) * recordUnit
		sum += uint32(records[at]) + uint32(records[min(at+3*recordUnit, len(records))-1])
	}
	h.sink = sum
}

// room doubles a slice when it is full. Append grows large slices by a quarter, which copies far more.
func room[T byte | int](s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	return resized(s, 2*(len(s)+more))
}
