package newton

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// Sizes for data of norm 1.
const (
	// smoothing is η, which keeps the penalty differentiable at zero.
	smoothing = 1e-8
	// maxPrunedSize is the size ‖w‖·‖h‖ at which a component is pruned.
	maxPrunedSize = 1e-8
)

// lambdaAt returns the λ that removes a signal whose size is under that share of ‖X‖.
// Facing a signal σ, a component of size s minimizes ½(σ − s)² + λ√(2s), which has a
// minimum away from zero only if σ > 1.5·λ^⅔.
func lambdaAt(p fit.Problem, threshold float64) float64 {
	return math.Pow(threshold*math.Sqrt(p.SumOfSquares)/1.5, 1.5)
}

// A solver alternates Newton steps on quadratics that lie above the objective, which
// therefore never rises.
type solver struct {
	p      fit.Problem
	policy policy
	lambda float64
	// root is √‖X‖, the size of a factor.
	root float64

	f            fit.Factors
	gramW, gramH kernel.Mat
	projected    kernel.Mat
	products     *pass.Multiplier
	forW, forH   *subproblem
}

// newSolver takes over the start.
func newSolver(p fit.Problem, start fit.Factors, rule policy, lambda float64) *solver {
	s := &solver{p: p, policy: rule, lambda: lambda, root: math.Sqrt(math.Sqrt(p.SumOfSquares))}
	s.adopt(start)
	return s
}

func (s *solver) adopt(f fit.Factors) {
	k, p := f.Rank(), s.p
	s.f = f
	if k == 0 {
		return
	}
	s.gramW, s.gramH, s.projected = kernel.NewMat(k, k), kernel.NewMat(k, k), kernel.NewMat(k, p.X.Rows)
	s.products = pass.NewMultiplier(p.X, k, p.Threads)
	s.forW, s.forH = newSubproblem(s.policy, f.W, s.root, p.Threads), newSubproblem(s.policy, f.H, s.root, p.Threads)
	kernel.Gram(s.gramW, f.W, f.W, false)
	kernel.Gram(s.gramH, f.H, f.H, false)
}

// SetPenalty implements penalty.Solver, for the scale-free threshold.
func (s *solver) SetPenalty(threshold float64) { s.lambda = lambdaAt(s.p, threshold) }

// groupNorm returns the term of component j in the penalty.
func (s *solver) groupNorm(j int) float64 {
	eta := smoothing * s.root
	return math.Sqrt(s.gramW.At(j, j) + s.gramH.At(j, j) + eta*eta)
}

func (s *solver) Step() fit.Status {
	s.products.Project(s.projected, s.f.H)
	s.improve(s.forW, s.gramH, s.projected, s.gramW)
	sums := s.products.Accumulate(s.f.W)
	s.improve(s.forH, s.gramW, sums, s.gramH)
	squared := s.p.SumOfSquares - 2*kernel.Inner(sums, s.f.H) + kernel.Inner(s.gramW, s.gramH)
	if s.lambda > 0 {
		s.balance()
		s.prune()
		if s.f.Rank() == 0 {
			return fit.Status{Objective: s.p.SumOfSquares / 2, SquaredError: s.p.SumOfSquares, Finished: true}
		}
	}
	if squared < fit.MinGramShare*s.p.SumOfSquares {
		squared = s.p.Residual(s.f, false, nil)
	}
	status := fit.Status{Objective: squared / 2, SquaredError: squared}
	for j := range s.f.Rank() {
		status.Objective += s.lambda * s.groupNorm(j)
	}
	return status
}

// improve updates one factor and its Gram matrix, from the other's and b.
func (s *solver) improve(h *subproblem, other, b, own kernel.Mat) {
	h.q.Copy(other)
	for j := range other.Rows {
		h.q.Row(j)[j] += s.lambda / s.groupNorm(j)
	}
	h.improve(b)
	kernel.Gram(own, h.f, h.f, false)
}

// balance gives each component the same norm in both factors, where its penalty is least.
func (s *solver) balance() {
	for j := range s.f.Rank() {
		if s.dead(j) {
			continue
		}
		scale := math.Sqrt(math.Sqrt(s.gramH.At(j, j) / s.gramW.At(j, j)))
		s.f.Rescale(j, scale)
		for l := range s.f.Rank() {
			s.gramW.Row(j)[l] *= scale
			s.gramW.Row(l)[j] *= scale
			s.gramH.Row(j)[l] /= scale
			s.gramH.Row(l)[j] /= scale
		}
	}
}

func (s *solver) dead(j int) bool {
	return s.gramW.At(j, j)*s.gramH.At(j, j) < maxPrunedSize*maxPrunedSize*s.p.SumOfSquares
}

func (s *solver) prune() {
	for j := range s.f.Rank() {
		if !s.dead(j) {
			continue
		}
		var kept []int
		for l := range s.f.Rank() {
			if !s.dead(l) {
				kept = append(kept, l)
			}
		}
		s.adopt(s.f.Pick(kept))
		return
	}
}

func (s *solver) Factors() fit.Factors { return s.f }

// Converged asks for a small change in an iteration that pruned nothing, or an exact fit.
func (s *solver) Converged(trace []fit.Step, tol float64) bool {
	n := len(trace)
	return fit.Stalled(trace, tol) && trace[n-1].Rank == trace[n-2].Rank || trace[n-1].Objective < tol*tol*tol*s.p.SumOfSquares
}
