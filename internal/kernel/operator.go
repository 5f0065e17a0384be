package kernel

// Operator multiplies by one fixed square matrix.
type Operator interface {
	// Mul sets dst to the matrix times x.
	Mul(dst, x []float64)
}

// Prepare returns the fastest operator for a square matrix. It may share a's
// storage, which must then not change.
func (m *Machine) Prepare(a Rows) Operator {
	n := len(a.Start)
	if a.Val == nil && DenseEnough(n, a.entries()) {
		if b := m.NewBits(n); b.Load(a) {
			return b
		}
	}
	return &plainRows{m, a}
}

type plainRows struct {
	machine *Machine
	rows    Rows
}

func (p *plainRows) Mul(dst, x []float64) { p.machine.MulRows(dst, x, p.rows) }
