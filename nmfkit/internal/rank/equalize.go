package rank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// minResolvedShare is the least squared singular value, as a share of the largest, that
// can be told from zero through a Gram matrix.
const minResolvedShare = 1e-13

// An equalized table has noise of the same size in every row and column.
type equalized struct {
	table
	// rowScales and colScales hold what each row and each column was divided by.
	rowScales, colScales []float64
	spectrum             Spectrum
}

// equalize returns the distinct rows and columns of the table, with their noise made even.
// That replaces any weights of rows and columns. A table that is mostly gaps is not scaled,
// since its singular values would be those of the guesses that fill them.
func equalize(pl *pool, t table, mostlyGaps bool) equalized {
	noiselessRank := min(defaultMaxRank, t.shortSide()/2)
	t = t.distinct()
	t.rowWeights, t.colWeights = nil, nil
	e, filled := equalized{table: t, rowScales: linalg.Ones(len(t.rows)), colScales: linalg.Ones(len(t.cols))}, t.filled(pl)
	apply := func(rows, cols []float64) {
		divide(t.cells, rows, cols)
		divide(filled, rows, cols)
		floats.Mul(e.rowScales, rows)
		floats.Mul(e.colScales, cols)
		if t.hasErrorBars { // They shrink with their cells, so that the loss stays χ².
			for range 2 {
				divide(t.weights, linalg.Reciprocals(rows), linalg.Reciprocals(cols))
			}
		}
	}
	if mostlyGaps {
		e.spectrum = spectrumOf(filled, 0)
		return e
	}
	if t.hasErrorBars {
		apply(t.typicalDeviations())
	}
	e.spectrum = spectrumOf(filled, noiselessRank)
	if e.spectrum.Noiseless {
		return e
	}
	// A power spectrum can span more than a Gram matrix resolves, so its signal is evened first.
	const maxSpan = 1e5
	if e.spectrum.Values[0] > maxSpan {
		apply(even(filled.Clone()))
	}
	apply(equalizer(filled))
	e.spectrum = spectrumOf(filled, 0)
	return e
}

// divisors returns what each cell was divided by.
func (e equalized) divisors() kernel.Mat {
	return modelOf(fit.Factors{W: kernel.Vector(e.rowScales), H: kernel.Vector(e.colScales)})
}

// filled returns the cells, with the missing ones taken from a fit. A cell whose error bar is wide
// for its row and column is drawn toward that fit, until its noise is like that of the others.
func (t table) filled(pl *pool) kernel.Mat {
	cells, p := t.cells.Clone(), t.problem(fit.Frobenius)
	if p.Weights == nil {
		return cells
	}
	k := max(1, min(usualSweep, t.shortSide()/4))
	f, largest := pl.fit(p, pl.start(p, fit.NNDSVD, k, 0), quick).Factors, t.largest()
	var rows, cols []float64
	if t.hasErrorBars {
		rows, cols = t.typicalDeviations()
	}
	t.each(func(i, j int, x float64) {
		trust := 1.0
		if weight := t.weights.At(i, j); weight == 0 {
			trust = 0
		} else if t.hasErrorBars {
			trust = math.Sqrt(weight) * rows[i] * cols[j]
		}
		if trust < 1 {
			cells.Set(i, j, trust*x+(1-trust)*min(f.At(i, j), largest))
		}
	})
	return cells
}

// typicalDeviations returns a factor for each row and each column, whose products are the geometric
// means of the error bars.
func (t table) typicalDeviations() (rows, cols []float64) {
	meanOfRows := func(weights kernel.Mat, across []float64) []float64 {
		means := make([]float64, weights.Rows)
		for i := range means {
			sum, observed := 0.0, 0.0
			for j, weight := range weights.Row(i) {
				if weight > 0 {
					sum, observed = sum-math.Log(math.Sqrt(weight)*across[j]), observed+1
				}
			}
			means[i] = math.Exp(sum / max(observed, 1))
		}
		return means
	}
	cols = meanOfRows(t.weights.T(), linalg.Ones(len(t.rows)))
	return meanOfRows(t.weights, cols), cols
}

// equalizer returns the divisors of rows and columns that make uneven noise even:
// Landa and Kluger, "The Dyson Equalizer: Adaptive Noise Stabilization for Low-Rank
// Signal Detection and Recovery". Dividing by them changes neither the linear nor
// the non-negative rank.
func equalizer(x kernel.Mat) (rows, cols []float64) {
	if x.Rows > x.Cols {
		cols, rows = equalizer(x.T())
		return rows, cols
	}
	squares, u := linalg.Eigen(gramOf(x))
	eta2 := median(squares)
	rows, cols = make([]float64, x.Rows), linalg.Ones(x.Cols)
	if !(eta2 > minResolvedShare*squares[0]) {
		return linalg.Ones(x.Rows), cols // There is no noise to equalize.
	}
	// These are the diagonals of the two resolvents, times η.
	along := kernel.NewMat(x.Rows, x.Cols)
	kernel.Mul(along, u, x)
	for k, square := range squares {
		inverse := 1 / (max(square, 0) + eta2)
		for i, v := range u.Row(k) {
			rows[i] += eta2 * inverse * v * v
		}
		for j, v := range along.Row(k) {
			cols[j] -= inverse * v * v
		}
	}
	return deviations(rows), deviations(cols)
}

// deviations turns a resolvent's diagonal into relative sizes of the noise. A row or
// column with next to none must not come to outweigh all the others.
func deviations(diagonal []float64) []float64 {
	for i, g := range diagonal {
		diagonal[i] = math.Sqrt(max(1/max(g, minResolvedShare)-1, minResolvedShare))
	}
	typical := median(diagonal)
	for i, v := range diagonal {
		diagonal[i] = max(v/typical, 0.01)
	}
	return diagonal
}

func gramOf(x kernel.Mat) kernel.Mat {
	if x.Rows > x.Cols {
		x = x.T()
	}
	gram := kernel.NewMat(x.Rows, x.Rows)
	kernel.Gram(gram, x, x, false)
	return gram
}

// divide divides each cell by its row's and its column's divisor.
func divide(x kernel.Mat, rows, cols []float64) {
	kernel.ScaleColumns(x, x, linalg.Reciprocals(cols))
	for i, v := range rows {
		kernel.Scale(x.RowRange(i, i+1), 1/v)
	}
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}
