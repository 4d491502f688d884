package hals

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/start"
)

// isPlain reports whether the job has no weights, gaps, penalty or constraint, and leaves the start to us.
func isPlain(job fit.Job) bool {
	p := job.Problem
	return !job.Chosen && !p.IsWeighted() && p.Weights == nil && !p.IsPenalized() && !p.IsConstrained()
}

// wantsApproximation reports whether the run had best begin on a low-rank approximation of X. That pays where the
// cells far outnumber the entries of the factors. It is kept to data that is mostly zeros: without zeros, many
// models fit equally well, and another start would change the components and not only the time.
func wantsApproximation(job fit.Job) bool {
	const minNonZeros, minNonZerosPerEntry = 1e6, 4
	p := job.Problem
	rows, cols := p.X.WholeDims()
	cells := float64(rows) * float64(cols)
	least, most := max(minNonZeros, minNonZerosPerEntry*float64(rows+cols)*float64(job.Rank)), cells/2
	// By the Cauchy–Schwarz inequality there are no fewer non-zeros than this, which often spares counting them.
	fewest := p.Mean * cells / p.SumOfSquares * p.Mean * cells
	if !isPlain(job) || job.Given || job.Restart > 0 || max(least, fewest) > most {
		return false
	}
	count := p.NonZeros()
	return least <= count && count <= most
}

// fitApproximation returns NNDSVD, improved by iterations on the truncated SVD that it was made from. Those read
// no cell of X. Compare Atif, Qazi and Gillis, "Improved SVD-based initialization for nonnegative matrix factorization
// using low-rank correction". The problem may have positive weights on its rows and columns.
func fitApproximation(job fit.Job) (fit.Factors, error) {
	p := job.Problem
	rowFactors, columnFactors := roots(p.W.Weights), roots(p.H.Weights)
	svd := start.SVD(p, job.Rank, job.Seed, rowFactors, columnFactors)
	f := start.FromSVD(p, svd, job.Seed)
	for j, sigma := range svd.Values {
		floats.Scale(sigma, svd.V.Row(j))
	}
	// What the SVD leaves out is a constant in the objective. A little more keeps that from cancelling.
	squares := p.WeightedSumOfSquares * (1 + 1000*fit.MinGramShare)
	x := pass.Factored(p.X, svd.U, svd.V)
	job.Problem = fit.Problem{X: x, WeightedX: x, Beta: fit.Frobenius, Threads: p.Threads, SumOfSquares: squares, WeightedSumOfSquares: squares}
	result, err := job.RunQuietly(New(job.Problem, f), startLimits)
	if err != nil {
		return f, err
	}
	divideColumns(result.Factors.W, rowFactors)
	divideColumns(result.Factors.H, columnFactors)
	return result.Factors, nil
}

// roots returns the square root of each weight, or nil for nil.
func roots(weights []float64) (factors []float64) {
	for _, weight := range weights {
		factors = append(factors, math.Sqrt(weight))
	}
	return factors
}

func divideColumns(m kernel.Mat, divisors []float64) {
	for j := 0; divisors != nil && j < m.Rows; j++ {
		floats.Div(m.Row(j), divisors)
	}
}
