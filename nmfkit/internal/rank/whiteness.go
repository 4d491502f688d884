package rank

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/noise"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// residualOf describes the residual of a model, after evening out its rows and columns, so
// that independent noise of any kind passes the noise test, counts included. The first known
// components were not fitted. It also returns the share of the residual that clipping explains.
func residualOf(t table, f fit.Factors, known int, clip *clipping) (_ noise.Residual, clipped float64) {
	r := t.residual(f)
	top := topShare(r.Clone())
	if clip.couldExplain(top * top) {
		before := kernel.Inner(r, r)
		clip.remove(r, t, f)
		clipped = 1 - kernel.Inner(r, r)/before
		top = topShare(r)
	}
	return noise.Residual{Norm: 1, Top: top, Rows: t.cells.Rows - f.Rank() + known, Cols: t.cells.Cols - f.Rank()}, clipped
}

// topShare evens out r, and returns its largest singular value over its norm, or NaN if it is zero.
func topShare(r kernel.Mat) float64 {
	even(r)
	p := fit.NewProblem(pass.Dense(r), 1)
	if p.SumOfSquares == 0 {
		return math.NaN()
	}
	return noise.Measure(p, fit.NewFactors(p.X, 1), 0).Top
}

// even rescales rows and columns in turn until each has a mean square of 1, and
// returns their divisors.
func even(r kernel.Mat) (rows, cols []float64) {
	squares := r.Clone()
	multiply(squares, r)
	rows, cols = make([]float64, r.Rows), linalg.Ones(r.Cols)
	invert := func(sums []float64) {
		// A row or column that the fit has absorbed holds rounding, not noise.
		mean := kernel.Sum(kernel.Vector(sums)) / float64(len(sums))
		for i, v := range sums {
			sums[i] = 1 / max(v/mean, 1e-6)
		}
	}
	for range 10 {
		kernel.MulT(kernel.Vector(rows), kernel.Vector(cols), squares)
		invert(rows)
		kernel.Mul(kernel.Vector(cols), kernel.Vector(rows), squares)
		invert(cols)
	}
	for _, side := range [][]float64{rows, cols} {
		for i, v := range side {
			side[i] = 1 / math.Sqrt(v)
			if math.IsNaN(v) {
				side[i] = 1
			}
		}
	}
	divide(r, rows, cols)
	return rows, cols
}
