package ball

import "math"

// exactSum adds numbers and keeps what rounding loses, so that its bounds meet when the sum is exact.
type exactSum struct{ value, lost, doubt float64 }

func (s *exactSum) add(x float64) {
	sum := s.value + x
	part := sum - s.value
	s.note((s.value - (sum - part)) + (x - part))
	s.value = sum
}

// addProduct adds a·b.
func (s *exactSum) addProduct(a, b float64) {
	product := float64(a * b)
	s.add(product)
	s.note(math.FMA(a, b, -product))
}

func (s *exactSum) note(loss float64) {
	if loss != 0 {
		s.lost += loss
		s.doubt += math.Abs(s.lost)
	}
}

func (s *exactSum) bounds() (lo, hi float64) {
	if s.doubt == 0 {
		return s.value, s.value
	}
	sum := s.value + s.lost
	slack := (math.Abs(sum) + s.doubt) * 0x1p-51
	return sum - slack, sum + slack
}
