//go:build !purego

package kernel

// softRows has no AVX-512 form, for the reason that the other sparse kernels have none.
func (l level) softRows(sum, spread, u, v []float64, a Rows, ease []float64, c SoftCut) {
	switch {
	case l == generic || len(v) == 0:
		softRowsGeneric(sum, spread, u, v, a, ease, c)
	case c.Gradual:
		softRowsGradual(sum, spread, u, v, a.Start, a.End, a.Col, a.Val, ease, c.Squarings, leastPower)
	default:
		softRowsStep(sum, spread, u, v, a.Start, a.End, a.Col, a.Val, ease, c.Squarings, c.negligible())
	}
}
