//go:build !amd64 || purego

package kernel

func (level) softRows(sum, slope, u, v []float64, a Rows, ease []float64, c SoftCut) {
	softRowsGeneric(sum, slope, u, v, a, ease, c)
}
