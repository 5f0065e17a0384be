package kernel

// Operator multiplies by one fixed square matrix.
type Operator interface {
	// Mul sets dst to the matrix times x. It allocates only to run in parallel.
	Mul(dst, x []float64)
}

// Prepare returns the fastest operator for a square matrix: [Bits] if it is dense
// and 0/1, and otherwise its rows sorted by length. That takes about as long as
// three calls of [Machine.MulRows], and at most one more copy of the entries. The
// operator may share a's storage, which must then not change.
func (m *Machine) Prepare(a Rows) Operator { return m.PrepareOver(nil, a) }

// PrepareOver is [Machine.Prepare], and may take the storage of an operator that will not be used again.
func (m *Machine) PrepareOver(old Operator, a Rows) Operator {
	n, entries := len(a.Start), a.entries()
	// Tables of bytes take over three times as long as permutes, and so need more entries to repay them.
	if a.Val == nil && DenseEnough(n, entries) && (m.level == avx512 || DenseEnough(n, entries/3)) {
		if b := m.NewBits(n); b.Load(a) {
			return b
		}
	}
	if n < 4*sliceRows || entries/n > longRow {
		return &plainRows{m, a}
	}
	s, ok := old.(*sliced)
	if !ok {
		s = &sliced{machine: m}
	}
	s.load(a, entries)
	return s
}

// plainRows serves where rows are too few or too long to gain from slices.
type plainRows struct {
	machine *Machine
	rows    Rows
}

func (p *plainRows) Mul(dst, x []float64) { p.machine.MulRows(dst, x, p.rows) }
