package project

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// newton minimizes a row's β-divergence. Each step solves a quadratic model under w ≥ 0,
// and backtracks until the objective falls (Armijo's rule).
func (s *rowSolver) newton() {
	const (
		maxSteps, maxHalvings = 200, 40
		// A step that promises less than minDecrease of the loss's scale is the last.
		minDecrease, sufficient = 1e-13, 1e-4
		// A step keeps minKept of each entry, since the loss can be singular where the model is zero.
		minKept = 1e-2
	)
	scale := s.startAtScale()
	for range maxSteps {
		objective := s.objective(s.w)
		s.differentiate()
		kernel.MulT(kernel.Vector(s.target), kernel.Vector(s.w), s.hessian)
		floats.Sub(s.target, s.gradient)
		copy(s.next, s.w)
		s.nnls.solve(s.next, s.hessian, s.target)
		slope := kernel.Inner(kernel.Vector(s.gradient), kernel.Vector(floats.SubTo(s.try, s.next, s.w)))
		if !(-slope > minDecrease*scale) {
			if s.objective(s.next) <= objective+minDecrease*scale {
				copy(s.w, s.next)
			}
			return
		}
		length, fell := 1.0, false
		if floats.Min(s.next) == 0 {
			length -= minKept
		}
		for halvings := 0; halvings < maxHalvings && !fell; halvings++ {
			for j, v := range s.w {
				s.try[j] = (1-length)*v + length*s.next[j]
			}
			fell = s.objective(s.try) <= objective+sufficient*length*slope
			length /= 2
		}
		if !fell {
			return
		}
		copy(s.w, s.try)
	}
}

// startAtScale gives the components equal parts of the row's sum, and returns Σ weight·x^β.
func (s *rowSolver) startAtScale() (scale float64) {
	mass := kernel.Inner(kernel.Vector(s.x), kernel.Vector(s.weight))
	for j, sum := range s.sums {
		if sum > 0 {
			s.w[j] = mass / sum / float64(len(s.w))
		}
	}
	for i, x := range s.x {
		scale += s.weight[i] * math.Pow(x, s.p.Beta)
	}
	return scale
}

// objective leaves out the terms that do not depend on w. It sets the model.
func (s *rowSolver) objective(w []float64) (sum float64) {
	beta, model := s.p.Beta, s.model[:len(s.x)]
	kernel.Mul(kernel.Vector(model), kernel.Vector(w), s.listed)
	for i, y := range model {
		x, loss := s.x[i], 0.0
		switch {
		case beta == fit.KL:
			loss = x * math.Log(x/y)
		case beta == fit.ItakuraSaito:
			loss = x/y - math.Log(x/y)
		case x == 0:
			loss = math.Pow(y, beta) / beta
		default: // Written with expm1, it keeps its digits as β nears 0 or 1.
			log := math.Log(y / x)
			loss = math.Pow(x, beta) * (math.Expm1(beta*log)/beta - math.Expm1((beta-1)*log)/(beta-1))
		}
		sum += s.weight[i] * loss
	}
	for j, v := range w {
		sum += v * (kernel.Inner(s.q.RowRange(j, j+1), kernel.Vector(w))/2 - s.c[j])
	}
	return sum
}

// differentiate sets the gradient and the Hessian at w, from the model. Where the loss
// of a cell is not convex, a part of its curvature at an exact fit stands in.
func (s *rowSolver) differentiate() {
	const minCurvature, damping = 0.05, 1e-10
	beta, n := s.p.Beta, len(s.x)
	slopes, curvatures := s.slopes[:n], s.curvatures[:n]
	for i, y := range s.model[:n] {
		ratio := s.x[i] / y
		switch {
		case y == 0:
			slopes[i], curvatures[i] = 0, 0
		case beta == fit.KL:
			slopes[i], curvatures[i] = -s.weight[i]*ratio, s.weight[i]*ratio/y
		default:
			power := s.weight[i] * math.Pow(y, beta-1)
			slopes[i], curvatures[i] = power*(1-ratio), power/y*max(minCurvature, beta-1+(2-beta)*ratio)
		}
	}
	kernel.MulT(kernel.Vector(s.gradient), kernel.Vector(slopes), s.listed)
	weightedGram(s.hessian, s.scaled.ColRange(0, n), s.listed, curvatures)
	kernel.AddScaled(s.hessian, 1, s.q)
	for j := range s.w {
		s.gradient[j] += kernel.Inner(s.q.RowRange(j, j+1), kernel.Vector(s.w)) - s.c[j]
		s.hessian.Row(j)[j] *= 1 + damping // A row can have fewer cells than there are components.
	}
}
