// Package noise tests whether the residual of a fit is white noise: whether its
// largest singular value stays near the Marchenko–Pastur edge of a random matrix
// with the same sum of squares. The residual is never formed.
package noise

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// MinRoom is the fewest dimensions in which a residual can show whether it is noise.
const MinRoom = 4

// Residual describes R = X − WH.
type Residual struct {
	// Norm is the Frobenius norm of R, and Top its largest singular value, as shares of ‖X‖.
	Norm, Top float64
	// Rows and Cols are the dimensions that the fit leaves to R: those of X, less the rank.
	Rows, Cols int
}

// Measure describes the residual of f. The problem has no weights and no missing cells.
func Measure(p fit.Problem, f fit.Factors, seed uint64) Residual {
	rows, cols := p.X.WholeDims()
	r := Residual{Norm: p.RelativeError(f), Rows: rows - f.Rank(), Cols: cols - f.Rank()}
	r.Top = min(r.Norm, topSingularValue(p, f, seed)/math.Sqrt(p.SumOfSquares))
	return r
}

func (r Residual) rootDims() (a, b float64) {
	return math.Sqrt(float64(max(r.Rows, 1))), math.Sqrt(float64(max(r.Cols, 1)))
}

// Edge is what Top would be if R were white noise.
func (r Residual) Edge() float64 {
	a, b := r.rootDims()
	return r.Norm * (a + b) / (a * b)
}

// Ratio is Top over Edge, which is about 1 for white noise. It is NaN for a residual that
// is confined to a few dimensions, since no structure could stand out in that.
func (r Residual) Ratio() float64 {
	if min(r.Rows, r.Cols) < MinRoom {
		return math.NaN()
	}
	if r.Norm == 0 {
		return 0
	}
	return r.Top / r.Edge()
}

// Limit is the Ratio that noise seldom exceeds.
func (r Residual) Limit() float64 {
	const (
		// fitMargin allows for a fit that has not quite converged, and for tails heavier than Gaussian.
		fitMargin = 1.05
		// deviations is on the Tracy–Widom scale, on which the largest singular value of noise
		// strays from the edge. That scale is wider for a small matrix.
		deviations = 1.5
	)
	a, b := r.rootDims()
	return fitMargin + deviations*math.Cbrt(1/a+1/b)/(a+b)
}

// IsWhite reports whether the residual passes for white noise.
func (r Residual) IsWhite() bool { return r.Ratio() <= r.Limit() }

// topSingularValue runs the Lanczos method on RᵀR, with one pass over X for each step.
func topSingularValue(p fit.Problem, f fit.Factors, seed uint64) float64 {
	const maxSteps = 12 // Within 2% even at the edge of pure noise, where it is slowest.
	steps := min(maxSteps, p.X.Cols)
	basis, images := kernel.NewMat(steps, p.X.Cols), kernel.NewMat(steps, p.X.Cols)
	linalg.Uniform(basis.RowRange(0, 1), seed, 0, -1, 1)
	apply := normalOperator(p, f)
	for j := range steps {
		linalg.Orthonormalize(basis.RowRange(0, j+1), nil)
		apply(images.RowRange(j, j+1), basis.RowRange(j, j+1))
		if j+1 < steps {
			copy(basis.Row(j+1), images.Row(j))
			kernel.Scale(basis.RowRange(j+1, j+2), 1/p.SumOfSquares)
		}
	}
	projected := kernel.NewMat(steps, steps)
	kernel.Gram(projected, basis, images, false)
	return math.Sqrt(max(linalg.Eigenvalues(projected)[0], 0))
}

// normalOperator returns the function that sets the row dst to v·RᵀR.
func normalOperator(p fit.Problem, f fit.Factors) func(dst, v kernel.Mat) {
	walk := pass.New(p.X, p.Threads)
	product, scratch := walk.NewProduct(p.X, 1).Accumulating(), walk.NewScratch(1)
	along, back := kernel.NewMat(1, f.Rank()), walk.NewSum(1, f.Rank())
	visit := func(b *pass.Block) {
		image, cells := scratch.For(b), product.Operand(b)
		product.Project(b, image, cells)
		kernel.AddMul(image, along, b.Of(f.W))
		product.Accumulate(b, image, cells)
		kernel.ProductT(back.Part(b), image, b.Of(f.W), true, kernel.Mat{})
	}
	return func(dst, v kernel.Mat) {
		kernel.MulT(along, v, f.H)
		kernel.Scale(along, -1)
		product.SetRight(v)
		walk.Run(visit)
		kernel.Mul(dst, back.Total(), f.H)
		kernel.Scale(dst, -1)
		kernel.AddScaled(dst, 1, product.Total())
	}
}
