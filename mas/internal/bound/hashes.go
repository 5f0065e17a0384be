package bound

// hashSet holds the hashes of the rows in a pool. Of two that fall in one slot it forgets the
// older, which at worst lets a row in twice, and so costs one look at memory where a map takes several.
type hashSet []uint64

// reset empties the set, and gives it room for so many hashes.
func (s *hashSet) reset(count int) {
	size := 1 << 10
	for size < 2*count {
		size *= 2
	}
	*s = append((*s)[:0], make([]uint64, size)...)
}

func (s hashSet) slot(hash uint64) *uint64 { return &s[hash>>20&uint64(len(s)-1)] }

func (s hashSet) has(hash uint64) bool { return *s.slot(hash) == hash }

func (s hashSet) add(hash uint64) { *s.slot(hash) = hash }

func (s hashSet) remove(hash uint64) {
	if s.has(hash) {
		*s.slot(hash) = 0
	}
}
