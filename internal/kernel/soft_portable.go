//go:build !amd64 || purego

package kernel

func (level) softRows(sum, spread, u, v []float64, a Rows, ease []float64, c SoftCut) {
	softRowsGeneric(sum, spread, u, v, a, ease, c)
}
