package input

import (
	"math"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// weightsOfDeviations returns 1/σ² for each cell, and 0 where both σ and the cell are NaN.
func (r Request) weightsOfDeviations() (weights *pass.Matrix, err error) {
	const minDeviation, maxDeviation = 1e-70, 1e70 // Beyond these, sums of weighted squares leave the range of float64.
	x, deviations := r.Problem.X, r.Deviations.Like(&pass.Matrix{})
	deviations.Each(func(i, j int, sigma float64) {
		switch {
		case err != nil || sigma >= minDeviation && sigma <= maxDeviation || math.IsNaN(sigma) && math.IsNaN(x.At(i, j)):
		case sigma > 0 && !math.IsInf(sigma, 0):
			err = errkind.Errorf(errkind.ErrData, "nmfkit: StandardDeviations is %v at %s, too far from 1 to compute with: "+
				"express the data and its error bars in other units", sigma, r.Place(i, j))
		default:
			err = errkind.Errorf(errkind.ErrData, "nmfkit: StandardDeviations is %v at %s: an error bar must be finite and above 0; "+
				"give it at least the limit of detection, or set the data's cell to NaN and its error bar too", sigma, r.Place(i, j))
		}
	})
	if err = x.RowShard.Agree(err); err != nil {
		return nil, err
	}
	return deviations.Map(func(_, _ int, sigma float64) float64 {
		if math.IsNaN(sigma) {
			return 0
		}
		return 1 / (sigma * sigma)
	}), nil
}
