package rank

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// A componentFinder returns the rows of H for a table, given a model of that table to start from.
type componentFinder func(t table, start fit.Factors) kernel.Mat

// reproducibility splits the table into two random halves and finds the components in each. For
// each component of f it returns the silhouette: near 1 if the two halves agree on it far more
// closely than it resembles any other. It is NaN if a half has fewer members than components.
func reproducibility(pl *pool, t table, f fit.Factors, find componentFinder) []float64 {
	// With few rows to each component, the columns are split instead, and W is compared.
	const minRowsPerComponent = 4
	k := f.Rank()
	if len(t.rows) < minRowsPerComponent*k && len(t.cols) > len(t.rows) {
		t, f = t.transposed(), f.T()
	}
	if k < 2 || len(t.rows) < 2*k {
		return slices.Repeat([]float64{math.NaN()}, k)
	}
	_, colScales := meanScales(pass.Dense(t.cells))
	scaled := func(h kernel.Mat) kernel.Mat {
		h = h.Clone()
		divide(h, linalg.Ones(k), colScales)
		return h
	}
	order := pl.job.Random(forHalves).Perm(len(t.rows))
	size := min(len(t.rows)/2, maxHalfRows)
	found := make([]kernel.Mat, 2)
	pl.each(len(found), func(half int) {
		rows := slices.Sorted(slices.Values(order[half*size:][:size]))
		h := scaled(find(t.withRows(rows), fit.Factors{W: f.W.T().Pick(rows).T(), H: f.H.Clone()}))
		partner, _ := linalg.Match(scaled(f.H), h)
		found[half] = h.Pick(partner)
	})
	return silhouettes(found)
}

// silhouettes matches the components of two or more runs one to one, and returns
// each cluster's mean silhouette under the cosine distance. It needs two components.
func silhouettes(runs []kernel.Mat) []float64 {
	k, n := runs[0].Rows, float64(len(runs))
	aligned, sums := make([]kernel.Mat, len(runs)), runs[0]
	for range 3 {
		next := kernel.NewMat(k, sums.Cols)
		for i, run := range runs {
			partner, _ := linalg.Match(sums, run)
			aligned[i] = linalg.UnitRows(run.Pick(partner))
			kernel.AddScaled(next, 1, aligned[i])
		}
		sums = next
	}
	scores, cosines := make([]float64, k), kernel.NewMat(k, k)
	for _, run := range aligned {
		kernel.MulT(cosines, run, sums)
		for j := range k {
			within, between := max(n-cosines.At(j, j), 0)/(n-1), math.Inf(1)
			for l, sum := range cosines.Row(j) {
				if l != j {
					between = min(between, 1-sum/n)
				}
			}
			if between > 1e-12 { // Otherwise two components are the same, and score 0.
				scores[j] += (between - within) / max(between, within) / n
			}
		}
	}
	return scores
}
