package unmix

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// minimize runs L-BFGS from zero, and returns the best point that it met. It ends when an iteration
// gains less than tol, or a default if that is nil.
//
// It drives gonum's line search itself: optimize.Minimize would hand each evaluation to another
// goroutine, which takes longer than most of them do.
func minimize(evaluate func(y, gradient []float64) float64, unknowns, maxIterations int, tol *float64) []float64 {
	const storedPairs, minGradient = 15, 1e-5
	maxEvaluations := 10 * maxIterations / 3
	minGain := 1e-7
	if tol != nil {
		minGain = *tol
	}
	at := &optimize.Location{X: make([]float64, unknowns), Gradient: make([]float64, unknowns)}
	best, evaluated := make([]float64, unknowns), make([]float64, unknowns)
	at.F = evaluate(at.X, at.Gradient)
	isStationary := func() bool { return !(floats.Norm(at.Gradient, math.Inf(1)) > minGradient) }
	if math.IsNaN(at.F) || isStationary() {
		return best
	}
	search := optimize.LinesearchMethod{
		NextDirectioner: &optimize.LBFGS{Store: storedPairs},
		Linesearcher:    &optimize.MoreThuente{DecreaseFactor: 1e-3},
	}
	least, previous := at.F, at.F
	operation, err := search.Init(at)
	for iterations, evaluations := 0, 0; err == nil && iterations < maxIterations && evaluations < maxEvaluations; {
		switch {
		case operation == optimize.MajorIteration:
			if previous-at.F <= minGain*max(math.Abs(at.F), 1) || isStationary() {
				return best
			}
			previous, iterations = at.F, iterations+1
		case !floats.Equal(at.X, evaluated):
			copy(evaluated, at.X)
			at.F, evaluations = evaluate(at.X, at.Gradient), evaluations+1
			if math.IsNaN(at.F) || math.IsInf(at.F, 0) || floats.HasNaN(at.Gradient) {
				return best
			}
			if at.F < least {
				least = at.F
				copy(best, at.X)
			}
		}
		operation, err = search.Iterate(at)
	}
	return best
}
