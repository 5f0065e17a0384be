package bound

// hashSet holds the hashes of the rows in a pool, by open addressing. It costs one look at memory where a map takes several.
type hashSet []uint64

// fill makes the set hold just the given rows, with room for as many again.
func (s *hashSet) fill(rows []row) {
	size := 1 << 10
	for size < 4*len(rows) {
		size *= 2
	}
	*s = append((*s)[:0], make([]uint64, size)...)
	for k := range rows {
		s.add(rows[k].hash)
	}
}

// full reports whether a set of so many hashes must grow.
func (s hashSet) full(count int) bool { return 2*count > len(s) }

// slot returns where a hash is, or else where it would go. An empty slot holds 0.
func (s hashSet) slot(hash uint64) *uint64 {
	for at := hash >> 20; ; at++ {
		if slot := &s[at&uint64(len(s)-1)]; *slot == hash || *slot == 0 {
			return slot
		}
	}
}

func (s hashSet) has(hash uint64) bool { return *s.slot(hash) != 0 }

func (s hashSet) add(hash uint64) { *s.slot(hash) = hash }
