package rank

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// needsWideSpectrum reports whether components may lie below the sample's noise that far more data would show.
func (s *survey) needsWideSpectrum() bool {
	const minSizeRatio = 4
	p := s.pool.job.Problem
	isFarLarger := float64(p.X.Rows)*float64(p.X.Cols) >= minSizeRatio*float64(s.Rows*s.Cols)
	return s.Sampled && isFarLarger && s.isMostlyNoise() && p.Weights == nil && !p.IsWeighted() && len(s.Outliers) == 0
}

// wideSpectrum returns the leading singular values of far more rows and columns than a survey can
// fit, scaled as counts. They are in units of the largest that noise would have, and end with one
// that is not clearly above it, or one past the bound.
func wideSpectrum(pl *pool, bound int) []float64 {
	const maxStored, rounds, firstCount = 20_000_000, 3, 32
	x := pl.job.Problem.X
	if room := int(maxStored * float64(x.Rows) / float64(x.Stored())); room < x.Rows {
		x = rowsOf(x, linalg.Sample(pl.job.Random(forWideRows), x.Rows, max(room, min(x.Rows, maxShortSide))))
	}
	rowScales, colScales := meanScales(x)
	rowFactors, colFactors := linalg.Reciprocals(rowScales), linalg.Reciprocals(colScales)
	rowSquares, colSquares := sumsOfSquares(x, linalg.Squares(rowFactors), linalg.Squares(colFactors))
	rows, cols := float64(len(positive(rowSquares))), float64(len(positive(colSquares)))
	most := min(bound+1, int(min(rows, cols))/2)
	for count := min(firstCount, most); ; count = min(2*count, most) {
		pl.report("singular values", count, most+1)
		values := linalg.NewSubspaceIteration(x, count, pl.job.Seed, pl.job.Problem.Threads).Scaled(rowFactors, colFactors, rounds).Values
		left := kernel.Sum(kernel.Vector(rowSquares)) - floats.Dot(values, values)
		deviation := math.Sqrt(left / ((rows - float64(count)) * (cols - float64(count))))
		floats.Scale(1/(deviation*(math.Sqrt(rows)+math.Sqrt(cols))), values)
		pl.fail(pl.job.Err())
		if count == most || !(values[count-1] >= minClearSingularValue) || pl.failure() != nil {
			return values
		}
	}
}
