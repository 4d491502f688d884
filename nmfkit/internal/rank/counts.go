package rank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// countSizeOf returns the step of which all cells are whole multiples, or 0 if there is none.
// That is 1 for counts, and they are still known for counts in any other unit.
func countSizeOf(cells kernel.Mat) float64 {
	const maxValues, maxCount, tolerance = 5000, 1e7, 1e-6
	values := []float64{0}
	for i := 0; i < cells.Rows && len(values) < maxValues; i++ {
		values = append(values, cells.Row(i)...)
	}
	slices.Sort(values)
	values = slices.Compact(values)
	largest := values[len(values)-1]
	if values[0] < 0 || largest == 0 {
		return 0
	}
	size := largest
	for i, v := range values[1:] {
		size = min(size, v-values[i])
	}
	if largest > maxCount*size {
		return 0
	}
	size = largest / math.Round(largest/size) // A difference of two cells has fewer digits than they do.
	for i := range cells.Rows {
		if slices.ContainsFunc(cells.Row(i), func(v float64) bool { return v < 0 || math.Abs(v/size-math.Round(v/size)) > tolerance }) {
			return 0
		}
	}
	return size
}

// dispersions returns, by rank, the variance of the residual over that of the known noise: χ² for
// each degree of freedom. It is nil if the cells have no error bars and are not counts.
func dispersions(e equalized, fits *sweep) []float64 {
	if !e.hasErrorBars && e.countSize == 0 {
		return nil
	}
	curve, observed := undefined(fits.top()), e.observed()
	for k := 1; k <= fits.top() && e.parameters(k) < observed; k++ {
		chiSquare := 2 * fits.losses[k]
		if !e.hasErrorBars && fits.has(k) {
			chiSquare = e.poissonChiSquare(modelOf(fits.fits[k]))
		}
		curve[k] = chiSquare / float64(observed-e.parameters(k))
	}
	return curve
}

// poissonChiSquare is Pearson's χ². A cell's variance is taken halfway between its count and the
// model, since least squares can leave a model of zero beside a small count.
func (e equalized) poissonChiSquare(model kernel.Mat) (sum float64) {
	e.each(func(i, j int, x float64) {
		if mean := model.At(i, j); e.weights.At(i, j) > 0 && x+mean > 0 {
			sum += 2 * (x - mean) * (x - mean) / (x + mean) * e.rowScales[i] * e.colScales[j]
		}
	})
	return sum / e.countSize
}

// meanScales returns the roots of the mean magnitudes of the rows and columns, relative to that of
// all cells. Dividing by them, as correspondence analysis does, makes the noise of counts even, and
// keeps bright rows and columns of any data from outweighing the rest.
func meanScales(x *pass.Matrix) (rows, cols []float64) {
	// The floors keep a row or column that holds only background from being blown up.
	const minRowMean, minColumnMean = 0.05, 0.02
	rows, cols = make([]float64, x.Rows), make([]float64, x.Cols)
	x.Each(func(i, j int, v float64) {
		rows[i] += math.Abs(v)
		cols[j] += math.Abs(v)
	})
	toScales := func(sums []float64, floor float64) {
		mean := max(kernel.Sum(kernel.Vector(sums))/float64(len(sums)), math.SmallestNonzeroFloat64)
		for i, sum := range sums {
			sums[i] = math.Sqrt(max(sum/mean, floor))
		}
	}
	toScales(rows, minRowMean)
	toScales(cols, minColumnMean)
	return rows, cols
}

// svdErrors returns the relative error of the truncated SVD of x at each rank from 0 to top.
func svdErrors(x kernel.Mat, top int) []float64 {
	const rounds = 4
	svd := linalg.RandomizedSVD(pass.Dense(x), top, rounds, 0, 1)
	floats.Mul(svd.Values, svd.Values)
	total := kernel.Inner(x, x)
	errs, left := []float64{1}, total
	for _, square := range svd.Values {
		left = max(left-square, 0)
		errs = append(errs, math.Sqrt(left/total))
	}
	return errs
}
