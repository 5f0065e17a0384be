package wide

import "github.com/decycle-go/decycle/internal/pages"

// Chunk is the number of terms summed at a time. Summing in two levels keeps
// the rounding of a row with a million entries near 1e-12.
const Chunk = 256

// Rounding bounds the relative error of [Dot] over so many terms, with a few operations to spare.
func Rounding(terms int) float64 { return float64(min(terms, Chunk)+terms/Chunk+12) * 0x1p-53 }

// accumulate adds term to sum. Either may hold an unnormalised product.
func accumulate(sum, term Float) Float { return sum.normal().Add(term.normal()) }

// Dot returns the sum of val[k]·x[col[k]]. A nil val means all ones.
func Dot(col []int32, val []float64, x []Float) Float {
	if len(col) <= Chunk {
		return dotChunk(col, val, x)
	}
	var sum Float
	for lo := 0; lo < len(col); lo += Chunk {
		var part []float64
		if val != nil {
			part = val[lo:]
		}
		sum = sum.Add(dotChunk(col[lo:min(lo+Chunk, len(col))], part, x))
	}
	return sum
}

func dotChunk(col []int32, val []float64, x []Float) Float {
	if val == nil {
		return sumAt(col, x)
	}
	var sum Float
	if len(col) > 0 {
		sum.e = x[col[0]].e // most terms share it
	}
	val = val[:len(col)]
	for k := 0; k < len(col); k++ {
		// The usual case has a loop of its own, with no call to spill its registers.
		m, e := sum.m, sum.e
		for ; k < len(col); k++ {
			term, w := x[col[k]], val[k]
			if term.e != e || w >= top || w < bottom && w != 0 {
				break
			}
			m += term.m * w
		}
		if sum.m = m; k < len(col) && !x[col[k]].IsZero() {
			sum = accumulate(sum, x[col[k]].Scale(val[k]))
		}
	}
	return sum.normal()
}

func sumAt(col []int32, x []Float) (sum Float) {
	for _, j := range col {
		// Zeros come at random, so these are conditional moves and not branches.
		term := x[j]
		if term.e == 0 {
			term.e = sum.e
		}
		if sum.e == 0 {
			sum.e = term.e
		}
		if term.e == sum.e {
			sum.m += term.m
		} else {
			sum = accumulate(sum, term)
		}
	}
	return sum.normal()
}

// ArgMax returns the index of the first largest entry of a vector that is not empty.
func ArgMax(x []Float) int32 {
	best := 0
	for i := range x {
		if x[best].Less(x[i]) {
			best = i
		}
	}
	return int32(best)
}

// Normalize scales x so that its largest entry is 1, unless all are 0.
func Normalize(x []Float) {
	if len(x) == 0 {
		return
	}
	peak := x[ArgMax(x)]
	if peak.IsZero() || peak == One() {
		return
	}
	for i, a := range x {
		x[i] = Float{a.m / peak.m, a.e - peak.e + bias}.normal()
	}
}

// Split returns x as frac[i]·2^exp[i]. exp is nil when every entry is an ordinary float64.
func Split(x []Float) (frac []float64, exp []int32) {
	const ordinary = 900 // binary exponents this far from 0 are well clear of denormals
	frac = pages.Make[float64](len(x))
	for i, a := range x {
		if a.e == bias || a.IsZero() {
			frac[i] = a.m
			continue
		}
		f, e := a.Frexp()
		if -ordinary < e && e < ordinary {
			frac[i] = a.Float64()
			continue
		}
		if exp == nil {
			exp = make([]int32, len(x))
		}
		frac[i], exp[i] = f, int32(max(-1<<31, min(1<<31-1, e)))
	}
	return frac, exp
}

// Relative sets dst[k] to x[col[k]]/x[i], and reports whether they are all well within the range of a float64.
func Relative(dst []float64, col []int32, x []Float, i int32) bool {
	own := x[i]
	inverse := 1 / own.m
	for k, j := range col {
		other := x[j]
		if dst[k] = other.m * inverse; other.e != own.e {
			if dst[k] = other.Div(own).Float64(); !(dst[k] > 1/step && dst[k] < step) {
				return false
			}
		}
	}
	return true
}

// Shares sets dst[k] to the [Share] of val[k]·x[col[k]] in b, to within two roundings, and returns their sum.
func Shares(dst []float64, col []int32, val []float64, x []Float, b Float) (sum float64) {
	dst, val = dst[:len(col)], val[:len(col)]
	inverse := 1 / b.m
	for k, j := range col {
		share := val[k] * (x[j].m * inverse)
		if x[j].e != b.e {
			share = Share(val[k], x[j], b)
		}
		dst[k] = share
		sum += share
	}
	return sum
}

// Share returns weight·a/b as a float64, for b > 0. The ratio alone may be out of range.
func Share(weight float64, a, b Float) float64 {
	if a.e == b.e {
		return weight * (a.m / b.m)
	}
	return a.Div(b).Scale(weight).Float64()
}
