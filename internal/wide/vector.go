package wide

// chunk is the number of terms summed at a time. Summing in two levels keeps
// the rounding of a row with a million entries near 1e-12.
const chunk = 256

// Rounding bounds the relative error of [Dot] over so many terms, with a few operations to spare.
func Rounding(terms int) float64 { return float64(min(terms, chunk)+terms/chunk+12) * 0x1p-53 }

// accumulate adds term to sum. Either may hold an unnormalised product.
func accumulate(sum, term Float) Float { return sum.normal().Add(term.normal()) }

// Dot returns the sum of val[k]·x[col[k]]. A nil val means all ones.
func Dot(col []int32, val []float64, x []Float) Float {
	if len(col) <= chunk {
		return dotChunk(col, val, x)
	}
	var sum Float
	for lo := 0; lo < len(col); lo += chunk {
		var part []float64
		if val != nil {
			part = val[lo:]
		}
		sum = sum.Add(dotChunk(col[lo:min(lo+chunk, len(col))], part, x))
	}
	return sum
}

func dotChunk(col []int32, val []float64, x []Float) Float {
	if len(col) == 0 {
		return Float{}
	}
	sum := Float{0, x[col[0]].e}
	for k, j := range col {
		term := x[j]
		if val != nil {
			if w := val[k]; w >= bottom && w < top {
				term.m *= w
			} else {
				term = term.Scale(w)
			}
		}
		if term.e == sum.e {
			sum.m += term.m
		} else {
			sum = accumulate(sum, term)
		}
	}
	return sum.normal()
}

// AddDot returns sum plus the sum of val[k]·x[col[k]].
func AddDot(sum Float, col []int32, val, x []Float) Float {
	for k, j := range col {
		term := Float{val[k].m * x[j].m, val[k].e + x[j].e - bias}
		switch {
		case term.e == sum.e:
			sum.m += term.m
		case term.m == 0:
		case sum.m == 0:
			sum = term
		default:
			sum = accumulate(sum, term)
		}
	}
	return sum.normal()
}

// Sums is a vector of running sums, which are normalised only when taken.
type Sums []Float

// Add adds term to entry j.
func (s Sums) Add(j int32, term Float) { s[j] = accumulate(s[j], term) }

// AddScaled adds scale·val[k] to entry col[k], for each k.
func (s Sums) AddScaled(scale Float, col []int32, val []Float) {
	for k, j := range col {
		term := Float{scale.m * val[k].m, scale.e + val[k].e - bias}
		switch sum := &s[j]; {
		case term.e == sum.e:
			sum.m += term.m
		case sum.m == 0:
			*sum = term
		default:
			*sum = accumulate(*sum, term)
		}
	}
}

// Take returns entry j and clears it.
func (s Sums) Take(j int32) Float {
	sum := s[j].normal()
	s[j] = Float{}
	return sum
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
	for i := range x {
		x[i] = x[i].Div(peak)
	}
}

// Split returns x as frac[i]·2^exp[i]. exp is nil when every entry is an ordinary float64.
func Split(x []Float) (frac []float64, exp []int32) {
	const ordinary = 900 // binary exponents this far from 0 are well clear of denormals
	frac = make([]float64, len(x))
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
