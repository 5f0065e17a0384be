package ball

import (
	"context"

	"github.com/decycle-go/decycle/internal/wide"
)

// certifyEvery so many steps that leave the bracket as it was, a proof is sought apart from X.
const certifyEvery = 96

// certify looks for a proof that X is optimal already. Where blocks have the same radius to the
// last digit, rounding decides which one leads, and rows can take turns for ever. So it lowers a
// vector wherever a minimal row falls short of the rate. That leaves the blocks that cannot be
// improved, while the rest fade away. X does not change.
func (s *Solver) certify(ctx context.Context, p *probe) {
	const passesPerStep, mostWork, steepest = 64, 1 << 24, 1e-6
	e, rate := &s.exact, p.Upper*(1-acceptable/8)
	enough, passes := rate*(1-acceptable/8), min(passesPerStep*p.stalled, mostWork/len(s.sparse.Col))
	for _, v := range s.live {
		s.key[v], e.inTopClass[v] = wide.One(), true
	}
	for pass, short := 0, true; pass < passes && short && ctx.Err() == nil; pass++ {
		s.sparse.minimize(false, 1)
		short = false
		for _, v := range s.live {
			if ratio := s.sparse.ratio[v]; ratio < enough {
				s.key[v], short = s.key[v].Scale(max(ratio/rate, steepest)), true
			}
		}
	}
	// Drop the vertices that still fall short, and then those that leaned on them.
	for pass, left := 0, len(s.live); pass < passes && left > 0 && ctx.Err() == nil; pass++ {
		s.sparse.minimize(false, 1)
		before := left
		for _, v := range s.live {
			if e.inTopClass[v] && s.sparse.ratio[v] < enough {
				s.key[v], e.inTopClass[v] = s.key[v].Demote(1), false
				left--
			}
		}
		if left == before {
			s.raiseLower(p)
			return
		}
	}
}
