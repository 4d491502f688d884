package uncertainty

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
	"github.com/nmfkit/nmfkit/nmfkit/internal/start"
)

// The purpose for which the job's generator is used.
const drawRowWeights = 0x626f6f74

// byRefitting follows Paatero, Eberly, Brown and Norris, "Methods for estimating uncertainty in factor
// analytic solutions": displacement shows the freedom to rotate, and the bootstrap shows the noise.
func byRefitting(job fit.Job, f fit.Factors, starts []fit.Factors) (*fit.Uncertainty, error) {
	u := fit.NewUncertainty(f)
	if err := displace(job, f, starts, u); err != nil {
		return nil, err
	}
	angles, squares, err := bootstrap(job, f)
	if err != nil {
		return nil, err
	}
	addAmountNoise(squares.W, job.Problem, f)
	p := job.Problem
	for j := p.H.Fixed; j < f.Rank(); j++ {
		if f.Rank() >= min(p.X.Rows, p.X.Cols) || kernel.Sum(f.W.RowRange(j, j+1)) == 0 {
			angles[j] = fit.MaxAngle // Any matrix fits exactly, or the component is in no sample.
		}
	}
	u.Widen(angles, squares)
	return u, nil
}

// displace stretches u to hold every model that fits about as well as f does. From each start the
// solver runs only until it is that good, so it stops at the edge of the set of such models.
func displace(job fit.Job, f fit.Factors, starts []fit.Factors, u *fit.Uncertainty) error {
	const (
		randomStarts  = 2
		maxIterations = 500
		// minExcess, as a share of the objective of an empty model, lets data with no noise have near-solutions too.
		minExcess = 1e-6
	)
	p, k := job.Problem, f.Rank()
	if p.H.Fixed == k {
		return nil
	}
	own, err := job.RunQuietly(hals.For(p, f.Clone()), fit.Limits{MaxIter: 1})
	if err != nil {
		return err
	}
	// The truth itself fits worse than the optimum, by about the model's share of the degrees of freedom.
	parameterShare := min(float64(k*(p.X.Rows+p.X.Cols-k))/p.Observed(), 1)
	target := own.Objective + parameterShare*math.Abs(own.Objective)
	if p.Beta == fit.Frobenius {
		target += minExcess * p.WeightedSumOfSquares / 2
	}

	starts = append(starts, towardsMean(f, 0.5), towardsMean(f, -0.5), towardsMean(f, -2))
	for seed := range uint64(randomStarts) {
		starts = append(starts, start.Make(p, fit.Random, k, job.Seed+seed+1))
	}
	for _, from := range starts {
		result, err := job.RunQuietly(&untilTarget{hals.For(p, prepared(p, from, f)), target}, fit.Limits{MaxIter: maxIterations, Tol: 1e-4})
		if err != nil {
			return err
		}
		if result.Objective > target {
			continue
		}
		other := alignedTo(f, result.Factors)
		u.Include(other)
		for j := range k {
			u.Angles[j] = max(u.Angles[j], linalg.Degrees(f.H.Row(j), other.H.Row(j)))
		}
	}
	return nil
}

// untilTarget ends a run as soon as its objective is low enough.
type untilTarget struct {
	fit.Solver
	target float64
}

func (s *untilTarget) Step() fit.Status {
	status := s.Solver.Step()
	status.Finished = status.Objective <= s.target
	return status
}

// towardsMean moves each component that share of the way to their mean direction. A positive
// share narrows the cone, and a negative one widens it.
func towardsMean(f fit.Factors, share float64) fit.Factors {
	unit, mean := linalg.UnitRows(f.H), make([]float64, f.H.Cols)
	for j := range unit.Rows {
		floats.AddScaled(mean, 1/float64(unit.Rows), unit.Row(j))
	}
	moved := f.Clone()
	for j := range unit.Rows {
		row := moved.H.Row(j)
		floats.Scale(1-share, row)
		floats.AddScaled(row, share*floats.Norm(f.H.Row(j), 2), mean)
	}
	moved.H.ClipNegatives()
	return moved
}

// prepared returns a copy of the start with the components in the order of f, and the known ones in place.
func prepared(p fit.Problem, from, f fit.Factors) fit.Factors {
	from = alignedTo(f, from)
	if p.Beta != fit.Frobenius {
		start.Lift(p, from)
	}
	from.H.RowRange(0, p.H.Fixed).Copy(f.H)
	return from
}

// alignedTo returns a copy of other, with the order and the row sums of f.
func alignedTo(f, other fit.Factors) fit.Factors {
	order, _ := linalg.Match(f.H, other.H)
	other = other.Pick(order)
	for j := range order {
		other.Rescale(j, sumRatio(other.H, f.H, j))
	}
	return other
}

// bootstrap refits f under random weights on the rows, as in Rubin, "The Bayesian Bootstrap", which
// copies no data. It returns the angles, and the squared half-widths of the bands.
func bootstrap(job fit.Job, f fit.Factors) (angles []float64, squares fit.Factors, err error) {
	const replicates, maxIterations = 12, 60
	const perReplicate = fit.NineInTen * fit.NineInTen / replicates
	p, random := job.Problem, job.Random(drawRowWeights)
	angles, squares = make([]float64, f.Rank()), fit.NewFactors(p.X, f.Rank())
	for n := 0; n < replicates && p.H.Fixed < f.Rank(); n++ {
		weights := make([]float64, p.X.Rows)
		for i := range weights {
			weights[i] = random.ExpFloat64() * fit.WeightAt(p.W.Weights, i)
		}
		job.Problem.W.Weights = weights
		job.Problem = job.Problem.Measured()
		result, err := job.RunQuietly(hals.For(job.Problem, prepared(p, f, f)), fit.Limits{MaxIter: maxIterations, Tol: 1e-4})
		if err != nil {
			return nil, squares, err
		}
		other := alignedTo(f, result.Factors)
		for j := range angles {
			angles[j] = math.Hypot(angles[j], math.Sqrt(perReplicate)*linalg.Degrees(f.H.Row(j), other.H.Row(j)))
		}
		addSquaredDifferences(squares.W, perReplicate, other.W, f.W)
		addSquaredDifferences(squares.H, perReplicate, other.H, f.H)
	}
	return angles, squares, nil
}

func addSquaredDifferences(dst kernel.Mat, scale float64, a, b kernel.Mat) {
	for j := range dst.Rows {
		sums, from := dst.Row(j), b.Row(j)
		for i, v := range a.Row(j) {
			sums[i] += scale * (v - from[i]) * (v - from[i])
		}
	}
}

// addAmountNoise adds the standard errors of each row's regression on H. The bootstrap cannot see
// those, since a row's own amounts do not depend on its weight.
func addAmountNoise(squares kernel.Mat, p fit.Problem, f fit.Factors) {
	residuals := make([]float64, p.X.Rows)
	p.Residual(f, false, residuals)
	observedShares, _ := p.ObservedShares()
	pseudoInverse := linalg.PseudoInverse(f.H)
	for j := range squares.Rows {
		gain, sums := floats.Dot(pseudoInverse.Row(j), pseudoInverse.Row(j)), squares.Row(j)
		for i, share := range observedShares {
			if share > 0 {
				variance := max(residuals[i], 0) / max(share*float64(p.X.Cols)-float64(f.Rank()), 1)
				sums[i] += fit.NineInTen * fit.NineInTen * variance * gain / share
			}
		}
	}
}
