package son

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// proximalAverage is lines 5 to 7 of the paper's Algorithm 3: the weighted mean of v moved towards
// each other component, and of v moved towards zero where it is negative. As printed, the weights
// are in both the moves and the mean, so the distances in effect weigh λ²/σ.
func proximalAverage(s Setting, gamma float64) Rule {
	sigma := float64(s.Rank-1)*s.Lambda + gamma // The normalization of equation 10.
	weights, squaredNorms, mean := make([]float64, s.Rank), make([]float64, s.Rank), make([]float64, s.Features)
	return func(h kernel.Mat, j int, a float64, v []float64) {
		if j == 0 {
			for l := range h.Rows {
				squaredNorms[l] = floats.Dot(h.Row(l), h.Row(l))
			}
		}

		// Line 5: the proximal point of ‖· − h_l‖ lies a fraction of the way from v to h_l, and at most λ/a from v.
		// So the mean is a combination of v and the other rows, of which this finds the weights.
		kernel.MulT(kernel.Vector(weights), kernel.Vector(v), h)
		weightOfV, squaredNormOfV, maxMove, share := 0.0, floats.Dot(v, v), s.Lambda/a, s.Lambda/sigma
		for l, innerProduct := range weights {
			weights[l] = 0
			if l == j {
				continue
			}
			fraction, squaredDistance := 1.0, squaredNormOfV-2*innerProduct+squaredNorms[l]
			if squaredDistance+1e-12*squaredNormOfV > maxMove*maxMove {
				if squaredDistance < 1e-3*squaredNormOfV { // The difference has cancelled, and the move depends on it.
					squaredDistance = kernel.SquaredDistance(kernel.Vector(v), h.RowRange(l, l+1))
				}
				fraction = min(1, maxMove/math.Sqrt(squaredDistance))
			}
			weights[l] = fraction * share
			weightOfV += (1 - fraction) * share
		}

		// Line 6: the proximal point of the penalty on negative entries is median(v + γ/a, 0, v).
		maxRise, shareOfMedian := gamma/a, gamma/sigma
		for i, value := range v {
			median := value
			if value < 0 {
				median = min(value+maxRise, 0)
			}
			mean[i] = weightOfV*value + shareOfMedian*median
		}

		// Line 7.
		kernel.AddMul(kernel.Vector(mean), kernel.Vector(weights), h)
		copy(h.Row(j), mean)
		squaredNorms[j] = floats.Dot(mean, mean)
	}
}
