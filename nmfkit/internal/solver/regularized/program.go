package regularized

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// Direction names a search direction of the paper's section 3.1.
type Direction int

// The directions.
const (
	LeeSeung Direction = iota
	DiagonalGuess
	ScaledGradient
	SteepestDescent
)

// Program minimizes ½xᵀGx + dᵀx over x ≥ 0, by the paper's Algorithm 2. It is a subproblem
// of one component, whose weights are G.
type Program struct {
	*subproblem
	d, guess  kernel.Mat
	kind      Direction
	tau, size float64
	// violation is how far x is from optimal, as a share of the largest entry of d.
	violation float64
}

// NewProgram returns a solver that takes over the start, or makes one if that is nil.
func NewProgram(g Matrix, d, start []float64, rule Rule, kind Direction, threads int) (*Program, error) {
	if err := g.checkSymmetric(len(d)); err != nil {
		return nil, err
	}
	x := kernel.NewMat(1, len(d))
	p := &Program{
		subproblem: newSubproblem(x, rule, fit.Side{}, Form{Weights: g}, threads), d: kernel.Vector(d), guess: x.Clone(),
		kind: kind, tau: rule.Tau, size: floats.Norm(d, math.Inf(1)),
	}
	p.gram.Fill(1)
	x.Fill(1)
	rowSums := p.apply(x, p.whole()).Row(0)
	for i, v := range d {
		switch curvature := p.weightAt(i); {
		case curvature == 0 && v < 0:
			return nil, errkind.Errorf(errkind.ErrSetting, "nmfkit: G is 0 on its diagonal at index %d, where D is negative, so there is no minimum: check both", i)
		case start != nil:
			x.Set(0, i, start[i])
		case curvature == 0:
			x.Set(0, i, 0)
		default:
			x.Set(0, i, max(-v, 0)/rowSums[i])
		}
	}
	return p, nil
}

// Step implements fit.Solver.
func (p *Program) Step() fit.Status {
	all := p.whole()
	p.tau += p.rule.TauRate * (1 - p.tau)
	p.setZeroThreshold(floats.Max(p.f.Row(0)))
	floats.ScaleTo(p.numerator.Row(0), -1, p.d.Row(0))
	p.pickDirection(all)
	p.redirect()
	p.move(p.alongDirection(all).stepLength(p.tau), all)
	p.zeroSmallEntries()

	product := p.apply(p.f, all)
	p.violation = 0
	for i, x := range p.f.Row(0) {
		p.violation = max(p.violation, math.Abs(min(x*p.weightAt(i), product.At(0, i)+p.d.At(0, i))))
	}
	return fit.Status{Objective: kernel.Inner(p.f, product)/2 + kernel.Inner(p.f, p.d)}
}

// redirect replaces Lee and Seung's direction at the positive entries. Each
// direction is brought to the units of x, so that the floor means the same for all.
func (p *Program) redirect() {
	if p.kind == LeeSeung {
		return
	}
	x, gradient, guess, direction := p.f.Row(0), p.numerator.Row(0), p.guess.Row(0), p.direction.Row(0)
	maxDiagonal, largest := floats.Max(p.weights.diagonal), floats.Max(p.product.Row(0))
	if p.kind == DiagonalGuess {
		for i, v := range x {
			guess[i] = 0
			if p.weightAt(i) > 0 {
				guess[i] = max(0, v+p.d.At(0, i)/p.weightAt(i))
			}
		}
		p.apply(p.guess, p.whole())
	}
	for i, v := range x {
		switch {
		case v == 0 || p.weightAt(i) == 0:
		case p.kind == SteepestDescent:
			direction[i] = max(-v, -gradient[i]/maxDiagonal)
		case p.kind == ScaledGradient:
			direction[i] = max(-v, -gradient[i]*v/largest)
		case guess[i] > 0: // Elsewhere the guess gives no direction, and would stall short of the minimum.
			direction[i] = max(-v, -gradient[i]*guess[i]/p.product.At(0, i))
		}
	}
}

// Converged implements fit.Stopper.
func (p *Program) Converged(_ []fit.Step, tol float64) bool { return p.violation <= tol*p.size }

// Factors implements fit.Solver. Both are x.
func (p *Program) Factors() fit.Factors { return fit.Factors{W: p.f, H: p.f} }
