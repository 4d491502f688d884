package son

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/simplex"
)

// moderateRho is a penalty ρ at which spare components have fused, and weak ones are still there.
var moderateRho = math.Exp2(-7.5)

// lambdaAt turns ρ, which depends on neither the size nor the scale of the data, into λ.
func lambdaAt(p fit.Problem, bound int, rho float64) float64 {
	return rho * float64(p.X.Rows) * scaleOf(p) / float64(bound)
}

// A mixtureSolver descends the objective with H ≥ 0 held exactly. It bounds each
// distance by a quadratic, so that H takes plain sweeps. On the path, it merges
// components for good once they meet. With no penalty it fits a plain mixture.
type mixtureSolver struct {
	p      fit.Problem
	bound  int
	lambda float64
	// counts says how many of the first components each one stands for.
	counts []float64
	// merging is for the path: other runs keep their rank.
	merging bool

	amounts   *amountPass
	exchanges []*simplex.Solver
	distances kernel.Mat
	hessian   kernel.Mat
	rule      kernel.Rule
}

// newMixture takes over the start, whose W is on the simplex.
func newMixture(p fit.Problem, start fit.Factors) *mixtureSolver {
	s := &mixtureSolver{p: p, bound: start.Rank(), counts: make([]float64, start.Rank())}
	kernel.Vector(s.counts).Fill(1)
	s.adopt(start)
	for range s.amounts.walk.Workers() {
		s.exchanges = append(s.exchanges, simplex.NewSolver(s.bound))
	}
	return s
}

func (s *mixtureSolver) adopt(f fit.Factors) {
	k := f.Rank()
	s.amounts = newAmountPass(s.p, f, s)
	s.distances, s.hessian, s.rule = kernel.NewMat(k, k), kernel.NewMat(k, k), kernel.NewRule(k)
	s.measureDistances()
}

// updateAmounts moves weight between pairs of components, which keeps each row on the simplex.
func (s *mixtureSolver) updateAmounts(worker int, w, gradient kernel.Mat) {
	const maxExchanges = 3
	for i := range w.Rows {
		s.exchanges[worker].Exchange(w.Row(i), gradient.Row(i), s.amounts.gram, maxExchanges)
	}
}

// SetPenalty implements penalty.Solver, for the scale-free ρ.
func (s *mixtureSolver) SetPenalty(rho float64) {
	s.lambda, s.merging = lambdaAt(s.p, s.bound, rho), true
}

func (s *mixtureSolver) Step() fit.Status {
	const (
		sweeps = 10
		// maxFusedDistance is a share of a typical sample's norm.
		maxFusedDistance = 0.01
	)
	a, b := s.amounts.run()
	s.rule.Set(s.majorize(a), 0, 0)
	kernel.Sweep(s.amounts.f.H, b, s.rule, sweeps)
	squared := s.amounts.measure(s.p, a, b)
	status := fit.Status{Objective: squared / 2, SquaredError: squared}
	if s.lambda > 0 {
		sum, least := s.measureDistances()
		status.Objective += s.lambda * sum
		if maxDistance := maxFusedDistance * scaleOf(s.p); s.merging && least <= maxDistance {
			s.merge(maxDistance)
		}
	}
	return status
}

// majorize adds to WᵀW the Hessian of the quadratic that touches the penalty from above.
func (s *mixtureSolver) majorize(a kernel.Mat) kernel.Mat {
	if s.lambda == 0 {
		return a
	}
	s.hessian.Copy(a)
	floor := 1e-9 * scaleOf(s.p)
	for j := range a.Rows {
		for l := range j {
			weight := s.lambda * s.counts[j] * s.counts[l] / max(s.distances.At(j, l), floor)
			s.hessian.Row(j)[j] += weight
			s.hessian.Row(l)[l] += weight
			s.hessian.Row(j)[l] -= weight
			s.hessian.Row(l)[j] -= weight
		}
	}
	return s.hessian
}

func (s *mixtureSolver) measureDistances() (sum, least float64) {
	least = math.Inf(1)
	for j := range s.counts {
		for l := range j {
			d := distance(s.amounts.f.H, j, l)
			s.distances.Set(j, l, d)
			sum, least = sum+s.counts[j]*s.counts[l]*d, min(least, d)
		}
	}
	return sum, least
}

func (s *mixtureSolver) merge(maxDistance float64) {
	r := reductionOf(s.amounts.f.H)
	r.merge(maxDistance, s.counts)
	column := r.apply(kernel.Vector(s.counts).T()).W
	s.counts = column.T().Row(0)
	s.adopt(r.apply(s.amounts.f.W))
}

func (s *mixtureSolver) Factors() fit.Factors { return s.amounts.f }
