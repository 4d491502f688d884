// Package robust makes cells that are far from the model count for less.
//
// A cell's score z is its residual in standard deviations. Up to MaxScore the loss is unchanged.
// Beyond, z² is replaced by MaxScore²·(1 + log(z²/MaxScore²)), so the cell has a weight of
// MaxScore²/z², and the further off it is, the less it pulls.
//
// A weight w on a cell x, at a model y, is bounded from above by a weight of 1 on the
// pseudo-observation y + w·(x − y), under any β-divergence. So each round of reweighting is an
// ordinary fit of a cleaned matrix, which is as sparse and as quick as the data itself.
package robust

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
)

// MaxScore is the most standard deviations by which a cell may miss and keep its full weight.
// Normal noise passes it once in 16,000 cells.
const MaxScore = 4

// Weight returns the weight of a cell with that squared score.
func Weight(squaredScore float64) float64 { return min(1, MaxScore*MaxScore/squaredScore) }

// Loss returns what stands for a squared score in the objective.
func Loss(squaredScore float64) float64 {
	if squaredScore <= MaxScore*MaxScore {
		return squaredScore
	}
	return MaxScore * MaxScore * (1 + math.Log(squaredScore/(MaxScore*MaxScore)))
}

// Deviance is twice the β-divergence of x from y: under the Frobenius loss, the squared residual.
func Deviance(x, y, beta float64) float64 {
	const minModelOverCell = 1e-30 // A model of zero would put the cell infinitely far off.
	if beta == fit.Frobenius {
		return (x - y) * (x - y)
	}
	if x == 0 {
		return 2 * math.Pow(y, beta) / beta
	}
	y = max(y, minModelOverCell*x)
	var divergence float64
	switch beta {
	case fit.KL:
		divergence = x*math.Log(x/y) - x + y
	case fit.ItakuraSaito:
		divergence = x/y - math.Log(x/y) - 1
	default:
		divergence = (math.Pow(x, beta) + (beta-1)*math.Pow(y, beta) - beta*x*math.Pow(y, beta-1)) / (beta * (beta - 1))
	}
	return 2 * max(divergence, 0)
}
