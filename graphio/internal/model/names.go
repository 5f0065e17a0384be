package model

import (
	"bytes"
	"hash/maphash"
	"strconv"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Names numbers vertex names in the order of their first appearance. It allocates only to grow.
type Names struct {
	text []byte // every name, end to end
	ends []int

	// byValue holds 1 + the vertex of a name that is a plain decimal number. Most large
	// files number their vertices, and this table is a quarter the size of the hash table.
	byValue []int32
	spilled bool // some such name was too large for byValue and went to the hash table

	seed   maphash.Seed
	slots  []slot // open addressing, at most half full
	hashed int
}

type slot struct {
	hash   uint32
	vertex int32 // plus 1, so that 0 is an empty slot
}

// Len returns the number of names.
func (t *Names) Len() int { return len(t.ends) }

// Bytes returns the name of a vertex, sharing storage.
func (t *Names) Bytes(v int32) []byte {
	if v == 0 {
		return t.text[:t.ends[0]]
	}
	return t.text[t.ends[v-1]:t.ends[v]]
}

// Add returns the vertex with this name, which is new if the name is.
func (t *Names) Add(name []byte) int32 {
	if value, ok := plainValue(name); ok {
		return t.addValue(value)
	}
	return t.addHashed(name)
}

// Key is a name within a text.
type Key struct {
	text.Span
	Value int32 // of a plain decimal number; -1 if the name is not known to be one
	hash  uint32
}

// AddAll is Add for many names at once. Each loop has only independent loads, so that
// the processor overlaps their cache misses; one name at a time would wait for three in turn.
func (t *Names) AddAll(b []byte, keys []Key, vertices []int32) {
	missing, words := false, false
	for i := range keys {
		vertices[i] = -1
		if value := keys[i].Value; uint(value) < uint(len(t.byValue)) {
			vertices[i] = t.byValue[value] - 1
		}
	}
	for i, v := range vertices {
		missing, words = missing || v < 0, words || keys[i].Value < 0
	}
	if words {
		t.preload(b, keys, vertices)
	}
	for i := 0; missing && i < len(keys); i++ {
		if key := &keys[i]; key.Value < 0 {
			t.reserve(1)
			vertices[i] = t.insert(key.Of(b), key.hash)
		} else if vertices[i] < 0 {
			vertices[i] = t.addValue(uint32(key.Value))
		}
	}
}

// preload hashes the keys that are words and brings what insert will read into the cache.
func (t *Names) preload(b []byte, keys []Key, scratch []int32) {
	t.reserve(1)
	for i := range keys {
		if key := &keys[i]; key.Value < 0 {
			if value, ok := plainValue(key.Of(b)); ok {
				key.Value = int32(value)
			} else {
				key.hash = t.hash(key.Of(b))
			}
		}
	}
	mask := uint32(len(t.slots) - 1)
	for i := range keys {
		if keys[i].Value < 0 {
			scratch[i] = t.slots[keys[i].hash&mask].vertex
		}
	}
	for i := range keys {
		if v := scratch[i]; keys[i].Value < 0 && v > 0 && len(t.text) > 0 {
			scratch[i] = int32(t.text[max(t.ends[v-1], 1)-1])
		}
	}
}

// addValue is Add for the name that spells value in decimal.
func (t *Names) addValue(value uint32) int32 {
	if int(value) < len(t.byValue) && t.byValue[value] != 0 {
		return t.byValue[value] - 1
	}
	return t.addNewValue(value)
}

func (t *Names) addNewValue(value uint32) int32 {
	var digits [10]byte
	name := strconv.AppendUint(digits[:0], uint64(value), 10)
	if int(value) >= len(t.byValue) {
		// The table may take 16 MiB, or 64 bytes a name, however large the numbers are.
		if int(value) >= max(1<<22, 16*t.Len()) {
			t.spilled = true
			return t.addHashed(name)
		}
		grown := make([]int32, int(value)+int(value)/2+64)
		copy(grown, t.byValue)
		t.byValue = grown
	}
	var v int32
	if t.spilled {
		v = t.addHashed(name)
	} else {
		v = t.push(name)
	}
	t.byValue[value] = v + 1
	return v
}

// Find returns the vertex with this name, if there is one.
func (t *Names) Find(name []byte) (v int32, ok bool) {
	if value, plain := plainValue(name); plain && int(value) < len(t.byValue) && t.byValue[value] != 0 {
		return t.byValue[value] - 1, true
	}
	if t.hashed == 0 {
		return 0, false
	}
	s := t.probe(name, t.hash(name))
	return s.vertex - 1, s.vertex != 0
}

// plainValue reads up to nine digits with no leading zero: 007 is not 7.
func plainValue(name []byte) (value uint32, ok bool) {
	if len(name) == 0 || len(name) > 9 || (name[0] == '0' && len(name) > 1) {
		return 0, false
	}
	for _, c := range name {
		if c-'0' > 9 {
			return 0, false
		}
		value = 10*value + uint32(c-'0')
	}
	return value, true
}

func (t *Names) hash(name []byte) uint32 { return uint32(maphash.Bytes(t.seed, name)) }

func (t *Names) addHashed(name []byte) int32 {
	t.reserve(1)
	return t.insert(name, t.hash(name))
}

func (t *Names) insert(name []byte, hash uint32) int32 {
	s := t.probe(name, hash)
	if s.vertex == 0 {
		*s = slot{hash, t.push(name) + 1}
		t.hashed++
	}
	return s.vertex - 1
}

func (t *Names) probe(name []byte, hash uint32) *slot {
	mask := uint32(len(t.slots) - 1)
	for i := hash & mask; ; i = (i + 1) & mask {
		if s := &t.slots[i]; s.vertex == 0 || (s.hash == hash && bytes.Equal(t.Bytes(s.vertex-1), name)) {
			return s
		}
	}
}

// reserve makes room in the hash table for more names.
func (t *Names) reserve(more int) {
	if t.slots == nil {
		t.seed, t.slots = maphash.MakeSeed(), make([]slot, 64)
	}
	for 2*(t.hashed+more) > len(t.slots) {
		old := t.slots
		t.slots = make([]slot, 2*len(old))
		mask := uint32(len(t.slots) - 1)
		for _, s := range old {
			if s.vertex != 0 {
				i := s.hash & mask
				for t.slots[i].vertex != 0 {
					i = (i + 1) & mask
				}
				t.slots[i] = s
			}
		}
	}
}

func (t *Names) push(name []byte) int32 {
	t.text = append(t.text, name...)
	t.ends = append(t.ends, len(t.text))
	return int32(len(t.ends) - 1)
}

// Strings returns all names, which share one allocation.
func (t *Names) Strings() []string {
	all, start := string(t.text), 0
	names := make([]string, len(t.ends))
	for v, end := range t.ends {
		names[v], start = all[start:end], end
	}
	return names
}

// Numbered returns the names 1 to n.
func Numbered(n int) []string {
	t := Names{ends: make([]int, n)}
	for v := range n {
		t.text = strconv.AppendInt(t.text, int64(v+1), 10)
		t.ends[v] = len(t.text)
	}
	return t.Strings()
}
