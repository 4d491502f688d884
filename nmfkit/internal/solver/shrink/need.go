package shrink

import (
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// IsMostlyGaps reports whether more than half of the cells are missing.
func IsMostlyGaps(p fit.Problem) bool {
	rows, cols := p.X.WholeDims()
	return 2*p.Observed() < float64(rows)*float64(cols)
}

// IsInflated reports whether the model puts a value in a gap that is far beyond the
// observed cells, and that they do not vouch for. They do if the fit is exact, and every
// component shows in them about as much as their number leads one to expect.
func IsInflated(p fit.Problem, f fit.Factors) bool {
	if p.Weights == nil || !exceeds(p, f, ceiling(p)) {
		return false
	}
	observed := p.Observed()
	if observed <= parameters(p, f.Rank()) || p.Residual(f, false, nil) > fit.MinGramShare*p.SumOfSquares {
		return true
	}
	const minOfExpected = 0.5
	rows, cols := p.X.WholeDims()
	complete := p
	complete.Weights = nil
	whole := complete.Masses(f)
	for j, seen := range p.Masses(f) {
		if seen < minOfExpected*whole[j]*observed/float64(rows)/float64(cols) {
			return true
		}
	}
	return false
}

// parameters counts the degrees of freedom of a model of rank k.
func parameters(p fit.Problem, k int) float64 {
	rows, cols := p.X.WholeDims()
	return float64(k*rows + (k-p.H.Fixed)*max(0, cols-k))
}

// ceiling returns the largest value that counts as near the data's scale.
func ceiling(p fit.Problem) float64 {
	const maxOverLargestCell = 2
	largest := 0.0
	p.X.Each(func(_, _ int, v float64) { largest = max(largest, v) })
	return maxOverLargestCell * slices.Max(p.X.RowShard.Each(largest))
}

// exceeds reports whether WH is above the limit in a gap. A bound on each row spares
// most of them the product.
func exceeds(p fit.Problem, f fit.Factors, limit float64) bool {
	peaks := make([]float64, f.Rank())
	for c := range peaks {
		peaks[c] = slices.Max(f.H.Row(c))
	}
	w, model, weights := make([]float64, f.Rank()), make([]float64, p.X.Cols), make([]float64, p.X.Cols)
	found := false
	for i := 0; i < p.X.Rows && !found; i++ {
		bound := 0.0
		for c, peak := range peaks {
			w[c] = f.W.At(c, i)
			bound += w[c] * peak
		}
		if bound <= limit {
			continue
		}
		kernel.Mul(kernel.Vector(model), kernel.Vector(w), f.H)
		p.Weights.ReadRow(weights, i)
		for j, weight := range weights {
			found = found || weight == 0 && model[j] > limit
		}
	}
	return p.X.RowShard.Any(found)
}
