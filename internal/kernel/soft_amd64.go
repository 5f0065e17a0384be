//go:build !purego

package kernel

// softRows has no AVX-512 form, for the reason that the other sparse kernels have none.
func (l level) softRows(sum, slope, u, v []float64, a Rows, ease []float64, c SoftCut) {
	beta := float64(int(1) << c.Squarings)
	switch {
	case l == generic || len(v) == 0:
		softRowsGeneric(sum, slope, u, v, a, ease, c)
	case c.Gradual:
		softRowsGradual(sum, slope, u, v, a.Start, a.End, a.Col, a.Val, ease, c.Squarings, beta, leastPower)
	default:
		softRowsStep(sum, slope, u, v, a.Start, a.End, a.Col, a.Val, ease, c.Squarings, beta, c.negligible())
	}
}
