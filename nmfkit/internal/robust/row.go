package robust

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// A Row is the regression of one sample on known components.
type Row struct {
	// Weights holds each cell's own weight, which is 0 if the cell is to be left alone.
	Cells, Weights []float64
	Beta           float64
	// Deviation returns the standard deviation of a cell, where the model is at that level.
	Deviation func(cell int, level float64) float64
	// Solve returns the model of the cells, with their weights multiplied by the discounts.
	Solve func(discounts []float64) (model []float64)
	// Influential lists the cells that can draw the model onto themselves, as Influential finds them.
	Influential []int
}

// minSuspicious is the fewest discounted cells in a row that may be signs of an outlier that is not discounted.
const minSuspicious = 2

// Fit minimizes the robust loss of the row, from a first model of its cells, or from the plain
// solution if that is nil. It sets the discounts, and its last call of Solve is with those.
//
// An outlier in an influential cell has no residual, and makes the other cells look wrong instead.
// So if several do, it also starts from the fits that leave out the largest cells, or one influential cell.
func (r Row) Fit(discounts, first []float64) {
	without := func(isLeftOut func(cell int) bool) []float64 {
		trial := make([]float64, len(discounts))
		for j := range trial {
			if !isLeftOut(j) {
				trial[j] = 1
			}
		}
		return r.Solve(trial)
	}
	if first == nil {
		first = without(func(int) bool { return false })
	}
	least := r.reweight(discounts, first)
	if floats.Count(func(d float64) bool { return d < 1 }, discounts) < minSuspicious {
		return
	}
	trial := make([]float64, len(discounts))
	try := func(isLeftOut func(cell int) bool) {
		if loss := r.reweight(trial, without(isLeftOut)); loss < least-1 { // A smaller gain is the same minimum again.
			least = loss
			copy(discounts, trial)
		}
	}
	for j, x := range r.Cells {
		trial[j] = math.Abs(x)
	}
	large := MaxScore * spread(trial)
	try(func(j int) bool { return math.Abs(r.Cells[j]) > large })
	for _, cell := range r.Influential {
		if discounts[cell] == 1 && r.Weights[cell] > 0 {
			try(func(j int) bool { return j == cell })
		}
	}
	r.Solve(discounts)
}

// reweight solves the row again and again from that model, and returns twice the negative
// log-likelihood that it ends with. An outlier spoils the first model of every cell, so the scale
// begins as wide as the row's own residuals, and narrows from there.
func (r Row) reweight(discounts, model []float64) (loss float64) {
	const maxRounds, maxLastChange, minNarrowing = 60, 1e-4, 0.7
	scores, observed := make([]float64, len(discounts)), make([]float64, 0, len(discounts))
	widening := math.Inf(1)
	for round := range maxRounds {
		loss, observed = 0, observed[:0]
		clear(scores)
		for j, y := range model {
			if r.Weights[j] > 0 {
				deviation := r.Deviation(j, y)
				scores[j] = math.Sqrt(r.Weights[j]*Deviance(r.Cells[j], y, r.Beta)) / deviation
				loss += Loss(scores[j]*scores[j]) + 2*math.Log(deviation)
				observed = append(observed, scores[j])
			}
		}
		widening = max(1, min(spread(observed), minNarrowing*widening))
		for j, score := range scores {
			scores[j] = Weight(score / widening * score / widening)
		}
		if round > 0 && widening == 1 && floats.Distance(scores, discounts, math.Inf(1)) <= maxLastChange {
			break
		}
		copy(discounts, scores)
		model = r.Solve(discounts)
	}
	return loss
}

// Influential lists the few columns of h with the highest leverage, if that is high.
func Influential(h kernel.Mat) (columns []int) {
	const minLeverage, maxCount = 0.2, 10
	inverse, leverages := linalg.PseudoInverse(h), make([]float64, h.Cols)
	for j := range leverages {
		for c := range h.Rows {
			leverages[j] += inverse.At(c, j) * h.At(c, j)
		}
		if leverages[j] > minLeverage {
			columns = append(columns, j)
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(leverages[b], leverages[a]) })
	return columns[:min(len(columns), maxCount)]
}
