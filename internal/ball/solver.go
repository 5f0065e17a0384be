// Package ball minimises the spectral radius over a ball of matrices: Algorithm 1
// of Cvetković and Protasov, "Maximal acyclic subgraphs and closest stable matrices".
//
// The solver holds one strongly connected component of A and a matrix X in the
// ball round it. A step finds a leading eigenvector of X and makes every row
// minimal against it. A block that is good enough, and that no other live block
// reaches, settles: it goes before all the rest, so no row need spend on it again.
package ball

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// Rule says what a row's budget buys.
type Rule int

const (
	// Acyclic spends weight, and asks only whether every cycle can go. A pinned 0 is an edge.
	Acyclic Rule = iota
	// Weight spends weight, to the tolerance of [constraint.Fits]. The last entry is reduced in part.
	Weight
	// WholeEdges spends 1 to remove an entry of any weight.
	WholeEdges
	// Schur spends weight, with no tolerance.
	Schur
	// Hurwitz is like Schur, but the diagonal is stored, may be negative and can fall without
	// bound, and the target is for the spectral abscissa.
	Hurwitz
)

// Solver runs Algorithm 1 on one component at a time, and reuses its storage for the next.
type Solver struct {
	// Steps counts the eigenvectors computed, rough or exact.
	Steps int
	// Component is the one in hand. The solver's vertices are its rows.
	Component submatrix.Block

	machine   *kernel.Machine
	whole     csr.Rows
	parts     *scc.Partition
	limits    constraint.Set
	rule      Rule
	extractor submatrix.Extractor

	x      rowSet // sparse or dense
	sparse sparseRows
	dense  denseRows

	budget, target float64
	started        bool // whether the key has been an eigenvector
	progress
	rough   rough
	exact   exact
	local   local
	perron  *perron.Solver
	restart checkpoint
	recent  recentKey
	saved   solution

	// key is the vector that rows are minimised against; 0 on settled vertices.
	key []wide.Float
	// proof is the vector behind the best lower bound of the probe.
	proof []wide.Float
}

// rowSet is the matrix X, as far as the rough steps need it.
type rowSet interface {
	// multiply sets y to X·v, which is 0 on settled rows.
	multiply(y, v []float64)
	// minimize makes each live row minimal against the key, and returns how many
	// changed. Unless forced, a row changes only if that lowers its product by the relative gain.
	minimize(force bool, gain float64) int
	// nextLive returns the next live column of row i from a cursor that starts at 0, or -1.
	nextLive(i, cursor int32) (column, next int32)
	// retire is told of each vertex that settles, and revive when some come back.
	retire(v int32)
	revive()
}

// New returns a solver for the components of a.
func New(machine *kernel.Machine, a csr.Rows, parts *scc.Partition, limits constraint.Set, rule Rule) *Solver {
	s := &Solver{machine: machine, whole: a, parts: parts, limits: limits, rule: rule, perron: perron.New(machine)}
	s.extractor.Trace = rule != Acyclic || limits.Pinned != nil
	s.sparse.init(s)
	s.dense.s = s
	return s
}

// Products returns the work done on eigenvectors, as a number of products with the whole matrix.
func (s *Solver) Products() int {
	entries := max(len(s.whole.Col), 1)
	return int((s.rough.work+int64(entries)-1)/int64(entries)) + s.perron.Products(entries)
}

// Load takes up component c, with X = A. Unit weights stay implicit if integral
// is set, which promises that every budget to come is a whole number.
func (s *Solver) Load(c int32, integral bool) {
	s.Component = s.extractor.Extract(s.whole, s.parts, c)
	n := s.Component.N()
	s.unsettleAll(n)
	s.key, s.proof, s.started = buffer.Filled(s.key, n, wide.One()), buffer.Resize(s.proof, n), false
	s.rough.reset(n)
	s.exact.reset()
	s.local.indexed = false
	s.saved.order, s.recent.key = s.saved.order[:0], s.recent.key[:0]
	if integral && s.dense.load() {
		s.x = &s.dense
	} else {
		s.sparse.load(integral)
		s.x = &s.sparse
	}
	s.Keep()
}

// budgetOf returns what row i may lose, in the units of A.
func (s *Solver) budgetOf(i int32) float64 {
	budget := min(s.limits.Budget(s.Component.Vertices[i], s.budget), math.MaxFloat64)
	if s.rule == WholeEdges {
		return math.Floor(budget * (1 + constraint.Tolerance))
	}
	return budget
}

// Check reports why a matrix and its limits cannot be solved for.
func Check(a *csr.Matrix, limits constraint.Set) error {
	if err := a.CheckNonNegative(false); err != nil {
		return err
	}
	return limits.Check(a)
}

// Integral reports whether all the budgets are whole numbers.
func Integral(budgets ...float64) bool {
	return !slices.ContainsFunc(budgets, func(b float64) bool { return b != math.Floor(b) })
}
