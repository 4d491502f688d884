package linalg

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// General views m as gonum's BLAS takes it.
func General(m kernel.Mat) blas64.General {
	return blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.Stride, Data: m.Data}
}

// Dense views m as a gonum matrix.
func Dense(m kernel.Mat) *mat.Dense {
	var view mat.Dense
	view.SetRawMatrix(General(m))
	return &view
}

// View views a gonum matrix as the kernels take it.
func View(m mat.RawMatrixer) kernel.Mat {
	raw := m.RawMatrix()
	return kernel.Mat{Rows: raw.Rows, Cols: raw.Cols, Stride: raw.Stride, Data: raw.Data}
}

// Invert replaces a square matrix with its inverse, and returns ln |det| of what it was.
// That is not finite if there is no inverse, and m is then meaningless.
func Invert(m kernel.Mat) (logDeterminant float64) {
	pivots := make([]int, m.Rows)
	if !lapack64.Getrf(General(m), pivots) {
		return math.Inf(-1)
	}
	for j := range m.Rows {
		logDeterminant += math.Log(math.Abs(m.At(j, j)))
	}
	lapack64.Getri(General(m), pivots, make([]float64, m.Rows), m.Rows)
	return logDeterminant
}

// PseudoInverse returns (MMᵀ)⁻¹·M, whose product with a vector gives the least-squares
// coefficients on the rows of m. A tiny ridge keeps it finite where rows depend on each other.
func PseudoInverse(m kernel.Mat) kernel.Mat {
	const ridge = 1e-12
	gram, inverse := kernel.NewMat(m.Rows, m.Rows), kernel.NewMat(m.Rows, m.Cols)
	kernel.Gram(gram, m, m, false)
	for j := range m.Rows {
		if square := gram.At(j, j); square > 0 {
			gram.Set(j, j, square*(1+ridge))
		} else {
			gram.Set(j, j, 1)
		}
	}
	Invert(gram)
	kernel.Mul(inverse, gram, m)
	return inverse
}

// Degrees returns the angle between two vectors, which is 90° if either is zero. It keeps
// its digits near 0°, where the arc cosine does not.
func Degrees(a, b []float64) float64 {
	x, y := kernel.Vector(a).Clone(), kernel.Vector(b).Clone()
	if Normalize(x) == 0 || Normalize(y) == 0 {
		return 90
	}
	return 2 * math.Asin(min(math.Sqrt(kernel.SquaredDistance(x, y))/2, 1)) * 180 / math.Pi
}

// ColumnSquares returns the sum of squares of each column of m.
func ColumnSquares(m kernel.Mat) []float64 {
	squares := make([]float64, m.Cols)
	for j := range m.Rows {
		for i, v := range m.Row(j) {
			squares[i] += v * v
		}
	}
	return squares
}
