package project

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// FalseSelectionRate bounds the share of the samples in which noise alone gets some component selected.
const FalseSelectionRate = 0.02

// selectComponents replaces the row's solution on all components with one on those that its cells need.
//
// Around that solution the loss is a weighted sum of squares. A subset is judged by that sum, in
// units of the noise's variance, plus a cost for each component: the square of the critical value
// of a one-sided t test, corrected for the number of components tried.
func (s *rowSolver) selectComponents(i int) {
	search := s.linearize(i)
	selected := search.selected(s.w)
	for range 2 { // The variance is estimated once more from the selection, which has more degrees of freedom left.
		selected = search.improve(selected, search.costOfComponent(selected))
	}
	for _, j := range search.candidates {
		if !slices.Contains(selected, j) {
			s.known[j] = 0
		}
	}
	s.minimize(i)
}

// A subsetSearch is the least-squares problem of one row, on any subset of the components.
type subsetSearch struct {
	solver *quadraticSolver
	// The sum of squares at w is squares − 2·cᵀw + wᵀQw.
	q       kernel.Mat
	c       []float64
	squares float64
	cells   int
	// minVariance is 1 where the size of the noise is known, and otherwise only keeps rounding out.
	minVariance float64
	// known has the amounts that the user gave, and candidates lists the other components.
	known, trial, w []float64
	candidates      []int
}

// linearize states the sum of squares of row i, with each cell weighted by its variance at the solution.
func (s *rowSolver) linearize(i int) *subsetSearch {
	// The variance of a cell is taken at no less than minLevel of the row's mean.
	const minLevel, minRelativeVariance = 0.02, 1e-12
	k, levels, weights := len(s.w), s.model, s.slopes
	s.p.X.ReadRow(s.row, i)
	s.readWeights(weights, i, true)
	kernel.Mul(kernel.Vector(levels), kernel.Vector(s.w), s.h)
	residuals := floats.SubTo(s.curvatures, s.row, levels)
	floor := max(minLevel*kernel.Sum(kernel.Vector(levels))/float64(len(levels)), math.SmallestNonzeroFloat32)
	for j, level := range levels {
		levels[j] = max(level, floor)
	}
	power := fit.Frobenius - s.p.Beta
	if s.p.Beta == fit.Frobenius && s.p.WeightedX == s.p.X && s.p.H.Weights == nil {
		power = likeliestPower(residuals, levels, weights)
	}
	search := &subsetSearch{
		solver: s.quadratic, q: kernel.NewMat(k, k), c: make([]float64, k),
		known: slices.Clone(s.known), trial: make([]float64, k), w: make([]float64, k),
	}
	isCounts := power == 1 && !s.p.IsWeighted()
	for j, x := range s.row {
		if weights[j] > 0 {
			search.cells++
			weights[j] /= math.Pow(levels[j], power)
			isCounts = isCounts && x == math.Round(x)
		}
	}
	weightedGram(search.q, s.scaled, s.h, weights)
	weighted := floats.MulTo(s.curvatures, s.row, weights)
	kernel.MulT(kernel.Vector(search.c), kernel.Vector(weighted), s.h)
	search.squares = kernel.Inner(kernel.Vector(weighted), kernel.Vector(s.row))
	search.minVariance = minRelativeVariance * search.squares
	if isCounts || s.p.HasErrorBars {
		search.minVariance = 1
	}
	for j, v := range s.known {
		if math.IsNaN(v) {
			search.candidates = append(search.candidates, j)
		}
	}
	return search
}

// likeliestPower says whether the variance of the residuals is constant (0), grows as the level
// does, as for counts (1), or grows as its square (2).
func likeliestPower(residuals, levels, weights []float64) (likeliest float64) {
	least := math.Inf(1)
	for _, power := range []float64{0, 1, 2} {
		var count, squares, logs float64
		for j, weight := range weights {
			if weight > 0 {
				count, logs = count+1, logs+power*math.Log(levels[j])
				squares += weight * residuals[j] * residuals[j] / math.Pow(levels[j], power)
			}
		}
		if deviance := count*math.Log(squares) + logs; deviance < least {
			likeliest, least = power, deviance
		}
	}
	return likeliest
}

// selected lists the candidates that w has some of.
func (s *subsetSearch) selected(w []float64) []int {
	return slices.DeleteFunc(slices.Clone(s.candidates), func(j int) bool { return w[j] == 0 })
}

// sumOfSquares returns the least for a subset, or +Inf if its amounts cannot meet the constraint.
func (s *subsetSearch) sumOfSquares(subset []int) float64 {
	copy(s.trial, s.known)
	for _, j := range s.candidates {
		s.trial[j] = 0
	}
	for _, j := range subset {
		s.trial[j] = math.NaN()
	}
	if !s.solver.solve(s.w, s.trial, s.q, s.c) {
		return math.Inf(1)
	}
	sum := s.squares
	for j, v := range s.w {
		if v > 0 {
			sum += v * (floats.Dot(s.q.Row(j), s.w) - 2*s.c[j])
		}
	}
	return max(sum, 0)
}

// costOfComponent returns by how much a component must lower the sum of squares, with the variance
// that the subset leaves. Wallace's approximation turns the normal quantile into Student's.
func (s *subsetSearch) costOfComponent(subset []int) float64 {
	const maxCriticalSquare = 1e3
	z := mathext.NormalQuantile(1 - FalseSelectionRate/float64(max(len(s.candidates), 1)))
	freedom := float64(max(s.cells-len(subset), 1))
	variance := s.sumOfSquares(subset) / freedom
	if variance <= s.minVariance {
		return z * z * s.minVariance
	}
	if s.minVariance == 1 { // The residuals can only add to noise whose size is known.
		return z * z * variance
	}
	return min(freedom*math.Expm1(z*z/(freedom-0.5)), maxCriticalSquare) * variance
}

// improve removes, adds or exchanges one component at a time, for as long as that lowers the sum
// of squares plus the cost of the components. It tries the cheaper kinds of move first.
func (s *subsetSearch) improve(subset []int, cost float64) []int {
	score := func(subset []int) float64 { return s.sumOfSquares(subset) + cost*float64(len(subset)) }
	best, least := subset, score(subset)
	tie := 1e-6 * cost
	try := func(without, with int) {
		trial := slices.DeleteFunc(slices.Clone(subset), func(j int) bool { return j == without })
		if with >= 0 {
			trial = append(trial, with)
		}
		if value := score(trial); value < least-tie {
			best, least = trial, value
		}
	}
	for before := math.Inf(1); least < before; subset = best {
		before = least
		others := slices.DeleteFunc(slices.Clone(s.candidates), func(j int) bool { return slices.Contains(subset, j) })
		for _, j := range subset {
			try(j, -1)
		}
		if least < before {
			continue
		}
		for _, l := range others {
			try(-1, l)
		}
		if least < before {
			continue
		}
		for _, j := range subset {
			for _, l := range others {
				try(j, l)
			}
		}
	}
	return best
}
