package wide

import "math"

// Term is one multiplication of a straight-line program, by the indices of its operands.
type Term struct{ To, A, B int32 }

// Run adds a[A]·b[B] to dst[To] for each term in turn. The slices may overlap.
// A flat list has no loop end to mispredict at every short row.
func Run(terms []Term, dst, a, b []Float) {
	const bottomBits, rangeBits = (1023 - stepBits/2) << 52, stepBits << 52
	for _, t := range terms {
		sum, p, q := &dst[t.To], a[t.A], b[t.B]
		m, e, own := sum.m+p.m*q.m, p.e+q.e-bias, sum.e
		// Zeros come at random, so these are conditional moves and not branches.
		excess := math.Float64bits(m) - bottomBits
		if q.e == 0 {
			e, excess = own, 0
		}
		if own == 0 {
			own = e
		}
		if own == e && excess < rangeBits {
			*sum = Float{m, e}
		} else {
			sum.addProduct(&a[t.A], &b[t.B])
		}
	}
}

//go:noinline
func (a *Float) addProduct(p, q *Float) { *a = a.Add(p.Mul(*q)) }

// MulAt multiplies x[i] by factors[i], for each i in at.
func MulAt(x []Float, at []int32, factors []Float) {
	for _, i := range at {
		x[i] = Float{x[i].m * factors[i].m, x[i].e + factors[i].e - bias}.normal()
	}
}

// MulTerms multiplies a[A] by factors[To], for each term.
func MulTerms(terms []Term, a, factors []Float) {
	for _, t := range terms {
		p, q := &a[t.A], factors[t.To]
		*p = Float{p.m * q.m, p.e + q.e - bias}.normal()
	}
}

// Sums is a vector of running sums, which are normalised only when taken.
type Sums []Float

// Add adds term to entry j.
func (s Sums) Add(j int32, term Float) { s[j] = accumulate(s[j], term) }

// AddScaled adds scale·a[A] to entry B, for each term.
func (s Sums) AddScaled(scale Float, terms []Term, a []Float) {
	for _, t := range terms {
		term := Float{scale.m * a[t.A].m, scale.e + a[t.A].e - bias}
		switch sum := &s[t.B]; {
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
