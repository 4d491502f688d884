package subspace

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// countScales returns the scales that counts would have, given their sums of squares.
// Their variance grows as their mean.
func countScales(sumsOfSquares []float64) []float64 {
	const minRelativeScale = 0.01
	return unitMeanSquare(apply(addFloor(sumsOfSquares, minRelativeScale), func(v float64) float64 { return math.Sqrt(math.Sqrt(v)) }))
}

// rescale takes new scales from the residuals of s, first for the columns and then for
// the rows, and returns the subspace under those.
func (t *table) rescale(s Subspace, floor float64) Subspace {
	if s.isExact() || s.IsDeficient() {
		return s
	}
	left, right := kernel.NewMat(t.k, t.x.Rows), kernel.NewMat(t.k, t.x.Cols)
	kernel.ScaleColumns(left, s.Rows.Vectors, s.Rows.Scales)
	kernel.ScaleColumns(right, s.Columns.Vectors, s.Columns.Scales)
	for a, value := range s.Values {
		floats.Scale(value, left.Row(a))
	}
	s.Columns.Scales = noiseScales(s.Columns, t.byColumn.residuals(right, left, residualWeights(s.Rows)), floor)
	s.Rows.Scales = noiseScales(s.Rows, t.byRow.residuals(left, right, residualWeights(s.Columns)), floor)
	return t.decompose(s.Rows.Scales, s.Columns.Scales, 1)
}

func residualWeights(s Side) []float64 {
	weights := s.Weights()
	floats.Mul(weights, s.leverageWeights())
	return weights
}

// noiseScales turns the sums of squared residuals of a side into its scales.
func noiseScales(s Side, residuals []float64, floor float64) []float64 {
	variances := s.leverageWeights()
	for i, observed := range s.Observed {
		if observed > 0 {
			variances[i] *= max(residuals[i], math.SmallestNonzeroFloat64) / observed
		} else {
			variances[i] = 0
		}
	}
	return unitMeanSquare(apply(addFloor(variances, floor), math.Sqrt))
}

// addFloor adds that multiple of the median of the positive values to each. Those that are
// zero, which belong to empty rows or columns, become the mean of the others.
func addFloor(values []float64, floor float64) []float64 {
	positive := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v <= 0 })
	slices.Sort(positive)
	n := len(positive)
	median, mean := (positive[(n-1)/2]+positive[n/2])/2, kernel.Sum(kernel.Vector(positive))/float64(n)
	return apply(values, func(v float64) float64 {
		if v <= 0 {
			v = mean
		}
		return v + floor*median + 1e-12*mean
	})
}

func unitMeanSquare(scales []float64) []float64 {
	floats.Scale(math.Sqrt(float64(len(scales)))/floats.Norm(scales, 2), scales)
	return scales
}
