// Package subspace finds the signal subspace of a matrix whose noise differs from row
// to row and from column to column.
//
// It divides each row and each column by a noise scale, Y = X/(r·cᵀ), and takes the
// truncated SVD of Y. Y is never formed, so sparse and mapped data stay as they are.
package subspace

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// Subspace is Y ≈ Uᵀ·diag(Values)·V, where U and V are the Vectors of Rows and Columns.
type Subspace struct {
	Rows, Columns Side
	// Values holds the k leading singular values. The last are 0 if Y has a lower rank.
	Values []float64
	// NextValue is singular value k+1, and NextVector its vector over the columns.
	NextValue  float64
	NextVector []float64
	// SumOfSquares is ‖Y‖².
	SumOfSquares float64
	// Sigma is the root mean square of the noise in a cell of Y.
	Sigma float64
}

// Side describes the rows, or the columns.
type Side struct {
	// Vectors has an orthonormal row for each singular value.
	Vectors kernel.Mat
	// Scales holds each one's noise scale. Their mean square is 1.
	Scales []float64
	// Observed holds the share of each one's cells that are not missing, and 0 for one that is all zero.
	Observed []float64
	// Count is the number that are not all zero.
	Count int
}

// T returns the subspace of the transposed matrix, without NextVector.
func (s Subspace) T() Subspace {
	s.Rows, s.Columns, s.NextVector = s.Columns, s.Rows, nil
	return s
}

// Rank returns k.
func (s Subspace) Rank() int { return len(s.Values) }

// IsDeficient reports whether the matrix has fewer than k independent directions.
func (s Subspace) IsDeficient() bool { return s.Values[s.Rank()-1] == 0 }

// IsSaturated reports whether k is the length of the shorter side, which leaves no
// residual to tell the noise from.
func (s Subspace) IsSaturated() bool { return s.Rank() >= min(s.Rows.Count, s.Columns.Count) }

// Misfit returns how far the square of singular value k+1 exceeds what noise would give.
// It measures structure that k components leave out, such as their variation between samples.
func (s Subspace) Misfit() float64 {
	edge := s.noiseEdge()
	return max(s.NextValue*s.NextValue-edge*edge, 0)
}

// noiseEdge returns the largest singular value that the noise is expected to have.
func (s Subspace) noiseEdge() float64 {
	rows, cols := s.degreesOfFreedom()
	return s.Sigma * (math.Sqrt(rows) + math.Sqrt(cols))
}

// SquaredDistance returns how far a model of X is from the best approximation of rank k, both scaled as Y is.
func (s Subspace) SquaredDistance(f fit.Factors) float64 {
	k, w, h := s.Rank(), s.Rows.Whiten(f.W), s.Columns.Whiten(f.H)
	products := func(a, b kernel.Mat) kernel.Mat {
		c := kernel.NewMat(k, k)
		kernel.MulT(c, a, b)
		return c
	}
	onU := products(w, s.Rows.Vectors)
	kernel.ScaleColumns(onU, onU, s.Values)
	cross := kernel.Inner(onU, products(h, s.Columns.Vectors))
	return max(floats.Dot(s.Values, s.Values)-2*cross+kernel.Inner(products(w, w), products(h, h)), 0)
}

func (s Subspace) degreesOfFreedom() (rows, cols float64) {
	return float64(max(s.Rows.Count-s.Rank(), 1)), float64(max(s.Columns.Count-s.Rank(), 1))
}

// ResidualSquares returns the sum of squares of Y outside the subspace.
func (s Subspace) ResidualSquares() float64 {
	return max(s.SumOfSquares-floats.Dot(s.Values, s.Values), 0)
}

// isExact reports whether the residual is too near rounding error to learn the noise from.
func (s Subspace) isExact() bool { return s.ResidualSquares() < 1e-12*s.SumOfSquares }

// Find returns the subspace of rank k of the job's matrix. It ignores the loss and all
// weights. Missing cells are read from the model fill, which is not used if there are none.
func Find(job fit.Job, k int, fill fit.Factors) (Subspace, error) {
	const (
		// The floors are added to each noise variance, as multiples of the median one.
		mildFloor, fullFloor = 1.0, 0.1
		fullRounds           = 4
		finalIterations      = 3
	)
	t := newTable(job, k, fill)
	mild := t.decompose(linalg.Ones(t.x.Rows), linalg.Ones(t.x.Cols), 2)
	if mild.IsSaturated() || mild.IsDeficient() {
		return mild, job.Err()
	}
	mild = t.rescale(mild, mildFloor)
	full := t.decompose(countScales(t.rowSquares), countScales(t.columnSquares), 2)
	for range fullRounds {
		if err := job.Err(); err != nil {
			return Subspace{}, err
		}
		full = t.rescale(full, fullFloor)
	}
	chosen := full
	if full.IsDeficient() || scalesFollowMisfit(full, mild) {
		chosen = mild
	}
	return t.decompose(chosen.Rows.Scales, chosen.Columns.Scales, finalIterations), job.Err()
}

// scalesFollowMisfit reports whether the residual from which the full scales came is structure
// and not noise. Those scales would then magnify a faint background until it displaced a component.
func scalesFollowMisfit(full, mild Subspace) bool {
	const maxLeadingShare, maxGapLoss = 0.25, 1.5
	if full.isExact() {
		return false
	}
	k := full.Rank()
	rows, cols := full.degreesOfFreedom()
	noiseEdge := 1/math.Sqrt(rows) + 1/math.Sqrt(cols)
	leadingShare := full.NextValue*full.NextValue/full.ResidualSquares() - noiseEdge*noiseEdge
	return leadingShare > maxLeadingShare || mild.Values[k-1]*full.NextValue > maxGapLoss*full.Values[k-1]*mild.NextValue
}

// decompose returns the subspace under those scales, after that many more subspace iterations.
func (t *table) decompose(rowScales, columnScales []float64, iterations int) Subspace {
	// minNoise, as a share of the typical cell, keeps the noise of exact data positive.
	const minNoise = 1e-7
	t.report(t.done)
	t.done++
	k, rowFactors, columnFactors := t.k, linalg.Reciprocals(rowScales), linalg.Reciprocals(columnScales)
	svd := t.iteration.Scaled(rowFactors, columnFactors, iterations)
	s := Subspace{Rows: t.rows, Columns: t.columns, Values: svd.Values[:k], NextValue: svd.Values[k], NextVector: svd.V.Row(k)}
	s.Rows.Vectors, s.Rows.Scales = svd.U.RowRange(0, k), rowScales
	s.Columns.Vectors, s.Columns.Scales = svd.V.RowRange(0, k), columnScales
	if kernel.Sum(s.Rows.Vectors.RowRange(0, 1)) < 0 {
		floats.Scale(-1, svd.U.Row(0))
		floats.Scale(-1, svd.V.Row(0))
	}
	s.SumOfSquares = floats.Dot(t.byRow.weightedSquares(linalg.Squares(columnFactors)), linalg.Squares(rowFactors))
	rows, cols := s.degreesOfFreedom()
	cells := float64(s.Rows.Count) * float64(s.Columns.Count)
	s.Sigma = max(math.Sqrt(s.ResidualSquares()/(rows*cols*t.observed)), minNoise*math.Sqrt(s.SumOfSquares/cells))
	return s
}

// Whiten returns h with each column divided by its noise scale, which takes rows of X to rows of Y.
func (s Side) Whiten(h kernel.Mat) kernel.Mat {
	whitened := kernel.NewMat(h.Rows, h.Cols)
	kernel.ScaleColumns(whitened, h, linalg.Reciprocals(s.Scales))
	return whitened
}

// Weights returns the weight of each in a least-squares fit: one over its squared scale.
func (s Side) Weights() []float64 { return linalg.Squares(linalg.Reciprocals(s.Scales)) }

// leverageWeights returns the factor by which each one's squared residuals fall short of
// its noise, since the fit has bent towards it.
func (s Side) leverageWeights() []float64 {
	const minResidualShare = 0.05
	return apply(linalg.ColumnSquares(s.Vectors), func(leverage float64) float64 { return 1 / max(1-leverage, minResidualShare) })
}

func apply(values []float64, f func(float64) float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = f(v)
	}
	return out
}
