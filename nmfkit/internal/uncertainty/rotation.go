package uncertainty

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// FreeAngle is the rotation, in degrees, that CanRotate tries.
const FreeAngle = 10

// CanRotate reports whether some component, after the first fixed, can turn by FreeAngle towards or
// away from another at almost no cost in error. It needs only the factors, and so is quick enough to ask
// whenever a model is shown. It misses rotations that move several components at once.
func CanRotate(f fit.Factors, fixed int, relativeError float64) bool {
	const (
		// A rotation may add this share of the squared error, or this share of the data's sum of squares.
		maxAddedError, maxAddedToExactFit = 0.01, 1e-7
		maxEntries                        = 4000
	)
	k := f.Rank()
	h, w := linalg.UnitRows(f.H), f.W.Clone()
	for j := range k {
		floats.Scale(floats.Norm(f.H.Row(j), 2), w.Row(j))
	}
	cosines, gram := kernel.NewMat(k, k), kernel.NewMat(k, k)
	kernel.Gram(cosines, h, h, false)
	kernel.Gram(gram, w, w, false)
	budget := kernel.Inner(cosines, gram) * max(maxAddedError*relativeError*relativeError, maxAddedToExactFit)
	// An entry that is clipped at zero costs only what the other components cannot make up.
	amountCosts, componentCosts := distinctSquares(cosines), distinctSquares(gram)
	turn := FreeAngle * math.Pi / 180
	for j := fixed; j < k; j++ {
		for l := range k {
			between := math.Acos(min(cosines.At(j, l), 1))
			if l == j || gram.At(j, j) == 0 || gram.At(l, l) == 0 {
				continue
			}
			// Adding α of component l to j takes α of j's amounts from l's. Subtracting it can only make j negative.
			if between > turn && amountCosts[l]*negativeSquares(w.Row(l), math.Sin(turn)/math.Sin(between-turn), w.Row(j), maxEntries) <= budget {
				return true
			}
			if componentCosts[j]*negativeSquares(h.Row(j), math.Sin(turn)/math.Sin(between+turn), h.Row(l), maxEntries) <= budget {
				return true
			}
		}
	}
	return false
}

// distinctSquares returns, from the Gram matrix of some vectors, each one's squared distance from the span of the others.
func distinctSquares(gram kernel.Mat) []float64 {
	inverse, squares := gram.Clone(), make([]float64, gram.Rows)
	for j := range squares {
		inverse.Row(j)[j] += 1e-12*gram.At(j, j) + math.SmallestNonzeroFloat32
	}
	linalg.Invert(inverse)
	for j := range squares {
		squares[j] = 1 / inverse.At(j, j)
	}
	return squares
}

// negativeSquares returns the sum of squares of the negative entries of a − α·b, from about that many evenly spaced ones.
func negativeSquares(a []float64, alpha float64, b []float64, entries int) (sum float64) {
	stride := max(len(a)/entries, 1)
	for i := 0; i < len(a); i += stride {
		if v := a[i] - alpha*b[i]; v < 0 {
			sum += v * v
		}
	}
	return sum * float64(stride)
}
