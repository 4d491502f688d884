package son

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/simplex"
)

// pathStart returns the start of the path, with W on the simplex.
func pathStart(job fit.Job) fit.Factors {
	if !job.Chosen {
		return spreadSamples(job)
	}
	f := chosenStart(job)
	rows := f.W.T()
	for i := range rows.Rows {
		simplex.Project(rows.Row(i))
	}
	return fit.Factors{W: rows.T(), H: f.H}
}

// chosenStart returns the user's start. One that is only named has no scale of its
// own, and gets that at which the rows of W sum to 1 on average.
func chosenStart(job fit.Job) fit.Factors {
	f := job.Start(job.Bound)
	if mean := kernel.Sum(f.W) / float64(f.W.Cols); !job.Given && mean > 0 {
		kernel.Scale(f.W, 1/mean)
		kernel.Scale(f.H, mean)
	}
	return f
}

// spreadSamples picks samples as components by k-means++ seeding, and gives each
// sample to the nearest.
func spreadSamples(job fit.Job) fit.Factors {
	const purpose = 0x5eed
	p, random := job.Problem, job.Random(purpose)
	f, n := fit.NewFactors(p.X, job.Bound), p.X.Rows
	squaredNorms, innerProducts, nearest := make([]float64, n), kernel.NewMat(1, n), make([]int, n)
	p.Residual(fit.NewFactors(p.X, 1), false, squaredNorms)
	squaredDistances, rounding := make([]float64, n), 1e-12*p.SumOfSquares/float64(n)
	multiplier := pass.NewMultiplier(p.X, 1, p.Threads)
	for j := range job.Bound {
		pick := drawByWeight(squaredDistances, random.Float64())
		p.X.ReadRow(f.H.Row(j), pick)
		multiplier.Project(innerProducts, f.H.RowRange(j, j+1))
		for i, innerProduct := range innerProducts.Row(0) {
			squaredDistance := squaredNorms[i] - 2*innerProduct + squaredNorms[pick]
			if squaredDistance < rounding {
				squaredDistance = 0
			}
			if j == 0 || squaredDistance < squaredDistances[i]-rounding {
				squaredDistances[i], nearest[i] = squaredDistance, j
			}
		}
		for i, v := range f.H.Row(j) {
			f.H.Set(j, i, math.Max(v, 0))
		}
	}
	for i, j := range nearest {
		f.W.Set(j, i, 1)
	}
	return f
}

// drawByWeight turns u, uniform on [0, 1), into an index drawn in proportion to the
// weights, or evenly if all are zero.
func drawByWeight(weights []float64, u float64) int {
	left := u * kernel.Sum(kernel.Vector(weights))
	for i, weight := range weights {
		left -= weight
		if left < 0 {
			return i
		}
	}
	return int(u * float64(len(weights)))
}
