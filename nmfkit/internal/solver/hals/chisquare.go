package hals

import (
	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/start"
)

// chiSquareHeadStart is the number of iterations under KL that chiSquareStart counts for.
const chiSquareHeadStart = 70

// wantsChiSquareStart reports whether the job is a plain KL fit whose start is ours to choose.
func wantsChiSquareStart(job fit.Job) bool {
	const minCells = 1e6 // A smaller fit is quick as it is.
	p := job.Problem
	rows, cols := p.X.WholeDims()
	isLarge := float64(rows)*float64(cols) >= minCells
	return p.Beta == fit.KL && isLarge && isPlain(job)
}

// chiSquareStart improves the start by least squares, with each cell weighted by one over the sums of
// its row and its column. That approximates the KL loss, and its steps are cheaper and go much further.
func chiSquareStart(job fit.Job) (f fit.Factors, err error) {
	p, isApproximated := job.Problem, wantsApproximation(job)
	sums, ones := fit.NewFactors(p.X, 1), fit.NewFactors(p.X, 1)
	ones.W.Fill(1)
	ones.H.Fill(1)
	multiplier := pass.NewMultiplier(p.X, 1, p.Threads)
	multiplier.Project(sums.W, ones.H)
	sums.H.Copy(multiplier.Accumulate(ones.W))

	weighted := p
	weighted.Beta = fit.Frobenius
	weighted.W.Weights, weighted.H.Weights = inverseSums(sums.W, p.X.RowShard), inverseSums(sums.H, nil)
	job.Problem = weighted.Measured()
	if !isApproximated {
		f = job.Start(job.Rank)
	} else if f, err = fitApproximation(job); err != nil {
		return f, err
	}
	result, err := job.RunQuietly(New(job.Problem, f), startLimits)
	if err != nil {
		return f, err
	}
	start.Lift(p, result.Factors)
	return result.Factors, nil
}

// inverseSums returns 1/(s + 1) for each sum s, in units of their mean. The 1 keeps nearly empty rows
// or columns from outweighing the rest.
func inverseSums(sums kernel.Mat, shard *pass.Shard) []float64 {
	weights := sums.Row(0)
	floats.Scale(shard.Total(float64(len(weights)))/shard.Total(kernel.Sum(sums)), weights)
	for i, sum := range weights {
		weights[i] = 1 / (sum + 1)
	}
	return weights
}
