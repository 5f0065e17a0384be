package kernel

import "runtime"

// Spin runs independent integer additions, on vectors if the kernel has them, and
// returns how many. Timing it gives the peak instruction rate that kernels are measured against.
func (m *Machine) Spin(turns int) (additions int) {
	m.level.spin(turns)
	return 12 * turns
}

// spinGeneric does twelve additions a turn.
func spinGeneric(turns int) {
	a, b, c, d, e, f, g, h, i, j, k := 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11
	for t := range turns {
		a, b, c, d, e, f, g, h, i, j, k = a+t, b+t, c+t, d+t, e+t, f+t, g+t, h+t, i+t, j+t, k+t
	}
	runtime.KeepAlive(a ^ b ^ c ^ d ^ e ^ f ^ g ^ h ^ i ^ j ^ k)
}
